package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/lingergraph/linger/internal/format/fault"
)

// readingFlags are the flags that set the options for reading.
var readingFlags = map[fault.Option]string{
	fault.Format: "--format", fault.Columns: "--columns", fault.Encoding: "--encoding", fault.Delimiter: "--delimiter",
	fault.Header: "--header", fault.Decimal: "--decimal", fault.Sheet: "--sheet", fault.Weighted: "--weighted",
	fault.MinWeight: "--min-weight", fault.SkipBadRows: "--skip-bad-rows", fault.Missing: "--missing", fault.Split: "--split",
}

// adviser words the readers' remedies as flags.
type adviser struct {
	// unweighted is how this command is told to read no weights, if not by leaving out --weighted.
	unweighted string
}

// explain adds the remedies to an error from a reader.
func (a adviser) explain(err error) error {
	if bad, is := errors.AsType[*fault.OptionError](err); is {
		return usagef("invalid option %s: %s", readingFlags[bad.Option], bad.Reason)
	}
	if remedies := fault.RemediesOf(err); len(remedies) > 0 {
		return fmt.Errorf("%w%s", err, a.advice(remedies))
	}
	return err
}

// spell writes each note with its remedies.
func (a adviser) spell(notes ...fault.Note) []string {
	texts := make([]string, len(notes))
	for i, note := range notes {
		texts[i] = note.Text + a.advice(note.Remedies)
	}
	return texts
}

// advice is what follows a problem's text.
func (a adviser) advice(remedies []fault.Remedy) string {
	var text strings.Builder
	separator := "; "
	for _, remedy := range remedies {
		text.WriteString(separator + a.phrase(remedy))
		separator = ", or "
	}
	return text.String()
}

func (a adviser) phrase(remedy fault.Remedy) string {
	var flags []string
	for _, setting := range remedy.Settings {
		value := shellWord(setting.Value)
		if setting.Option == fault.Missing && value == "" {
			value = "''"
		}
		flags = append(flags, strings.TrimSpace(readingFlags[setting.Option]+" "+value))
	}
	given := strings.Join(flags, " ")
	switch {
	case remedy.Action == fault.SetOptions:
		return strings.TrimSpace("pass " + given + " " + remedy.Text)
	case remedy.Action == fault.PickValue:
		return remedy.Text + " with " + given
	case remedy.Action == fault.EditFile:
		return remedy.Text
	case remedy.Settings[0].Option == fault.Weighted && a.unweighted != "":
		return a.unweighted
	}
	return strings.TrimSpace("leave out " + given + " " + remedy.Text)
}

var plainShellWord = regexp.MustCompile(`^[\w,=.+/@:-]*$`)

// shellWord quotes a value, so that advice can be pasted whatever a file calls its columns.
func shellWord(value string) string {
	if plainShellWord.MatchString(value) {
		return value
	}
	return "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
}

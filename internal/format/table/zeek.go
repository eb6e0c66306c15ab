package table

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/textio"
)

var (
	zeekOpening = regexp.MustCompile(`^#separator (?:\\x([[:xdigit:]]{2})|(.))[ \t]*\n`)
	zeekFields  = []byte("#fields")
)

// IsZeek knows a log of Zeek's by its first line, or by that of its fields.
func IsZeek(s textio.Sample, _ bool) bool {
	return zeekOpening.Match(s.Head()) || bytes.HasPrefix(s.Text, []byte("#fields\t"))
}

// ReadZeek reads a log as an edge list. Its fields are never quoted, and every line with a # is about the log.
func ReadZeek(b *build.Builder, in *textio.Source) error {
	return read(b, in, func(s textio.Sample) *table {
		d := delimited.Dialect{Delimiter: '\t'}
		if match := zeekOpening.FindSubmatch(s.Text); match != nil && match[2] != nil {
			d.Delimiter = match[2][0]
		} else if match != nil {
			code, _ := strconv.ParseUint(string(match[1]), 16, 8) // two digits, as matched
			d.Delimiter = byte(code)
		}
		t := sampleTable(s, d)
		t.zeek = true
		return t
	})
}

func (t *table) zeekHeading() (heading, error) {
	i := slices.IndexFunc(t.comments, func(r delimited.Row) bool { return r.Field(0) == string(zeekFields) })
	if i < 0 {
		return heading{}, fault.New("the Zeek log has no #fields line").Try(fault.Set(fault.Format, "edgelist", "to read it as a plain table"))
	}
	header := t.comments[i]
	header.Fields = header.Fields[1:]
	return heading{header: header}, nil
}

package main

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/wholefile"
	"github.com/lingergraph/linger/shared/wire"
)

// outputFlags say where one report goes.
type outputFlags struct {
	json  bool
	paths []string
}

func addOutputFlags(flags *pflag.FlagSet) *outputFlags {
	o := &outputFlags{}
	flags.BoolVar(&o.json, "json", false, "print the report as JSON")
	flags.StringArrayVarP(&o.paths, "output", "o", nil, "also export to this `file`, by extension; may repeat")
	return o
}

// check finds before the work what would stop an export after it.
func (o *outputFlags) check(input string) error {
	for _, path := range o.paths {
		if filepath.Ext(path) != ".json" {
			return usagef("cannot export to %s: the extension must be .json", path)
		}
		if err := checkDestination(path, input); err != nil {
			return err
		}
	}
	return nil
}

func checkDestination(path, input string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return usagef("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	existing, err := os.Stat(path)
	if err != nil {
		return nil
	}
	if source, err := os.Stat(input); err == nil && os.SameFile(existing, source) {
		return usagef("cannot write %s: it is the input", path)
	} else if existing.IsDir() {
		return usagef("cannot write %s: it is a folder", path)
	}
	return nil
}

// write prints a report and exports it. The snapshot is needed only if there are paths.
func (o *outputFlags) write(c console, report *wire.Report, _ *pipeline.Snapshot) error {
	for _, path := range o.paths {
		if err := wholefile.Write(path, func(w io.Writer) error { return printJSON(w, report) }); err != nil {
			return err
		}
	}
	c.note(report.Notes...)
	if o.json {
		return printJSON(c.out, report)
	}
	return printReport(c.out, report)
}

// printJSON writes one line.
func printJSON[T any](w io.Writer, value *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/render"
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
	flags.StringArrayVarP(&o.paths, "output", "o", nil, "also export to this `file`; may repeat. The page: .html; the report: .json; each node's group: groups.csv;\n"+
		"the peaks' members: .csv; the curve: curve.csv, .svg, .png, .pdf; the network: .graphml, .gexf")
	return o
}

// groupsFile is the one export that is chosen by its whole name. Any longer name has always meant the members.
const groupsFile = "groups.csv"

func isGroupsFile(path string) bool { return strings.EqualFold(filepath.Base(path), groupsFile) }

// exporter writes the files whose names end in a certain way.
type exporter[T any] struct {
	ending string
	write  func(io.Writer, *T) error
}

// exporters are tried in order.
type exporters[T any] []exporter[T]

var reportExporters = exporters[render.Result]{
	{".html", render.ReportPage},
	{".json", func(w io.Writer, r *render.Result) error { return printJSON(w, r.Report) }},
	{groupsFile, render.GroupsCSV},
	{"curve.csv", render.CurveCSV},
	{".csv", render.MembersCSV},
	{".svg", render.CurveSVG},
	{".png", render.CurvePNG},
	{".pdf", render.CurvePDF},
	{".graphml", render.GraphML},
	{".gexf", render.GEXF},
}

// curveEndings are the exports that hold nothing without a curve.
var curveEndings = []string{"curve.csv", ".csv", ".svg", ".png", ".pdf"}

var timelineExporters = exporters[render.Timeline]{
	{".html", render.TimelinePage},
	{".json", printJSON[render.Timeline]},
	{"members.csv", render.TimelineMembersCSV},
	{".csv", render.EventsCSV},
}

func (list exporters[T]) find(path string) (exporter[T], error) {
	var endings []string
	for _, e := range list {
		if strings.HasSuffix(strings.ToLower(path), e.ending) && (e.ending != groupsFile || isGroupsFile(path)) {
			return e, nil
		}
		endings = append(endings, e.ending)
	}
	return exporter[T]{}, usagef("cannot export to %s: the name must end in one of %s", path, strings.Join(endings, ", "))
}

// check finds before the work what would stop an export after it.
func (list exporters[T]) check(paths []string, input string) error {
	for _, path := range paths {
		if _, err := list.find(path); err != nil {
			return err
		}
		if err := checkDestination(path, input); err != nil {
			return err
		}
	}
	return nil
}

// write goes on after a failure, since the work that is exported may have been long.
func (list exporters[T]) write(ctx context.Context, c console, paths []string, content *T) (failures error) {
	for _, path := range paths {
		e, err := list.find(path)
		if err == nil {
			err = c.writeOut(ctx, path, func(w io.Writer) error { return e.write(w, content) })
		}
		failures = errors.Join(failures, err)
	}
	return failures
}

func (o *outputFlags) check(input string) error { return reportExporters.check(o.paths, input) }

// checkAnswers refuses before the work to export an answer that is switched off.
func (o *outputFlags) checkAnswers(options wire.Options) error {
	for _, path := range o.paths {
		e, err := reportExporters.find(path)
		switch {
		case err != nil: // which check reports
		case options.Grouping == "off" && e.ending == groupsFile:
			return usagef("cannot export %s with --grouping off", path)
		case options.Curve == "off" && slices.Contains(curveEndings, e.ending):
			return usagef("cannot export %s with --curve off, since it holds the curve or its peaks: for the groups, use -o %s or -o report.html", path, groupsFile)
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

// write exports a report and prints it, even if an export fails. The snapshot is needed only if there are paths.
func (o *outputFlags) write(ctx context.Context, c console, report *wire.Report, snapshot *pipeline.Snapshot) (failures error) {
	if len(o.paths) > 0 {
		// First, or a reader that closes the pipe early would end the process before them.
		failures = reportExporters.write(ctx, c, o.paths, &render.Result{Report: report, Graph: snapshot.Whole})
	}
	c.note(report.Notes...)
	for _, path := range o.paths {
		if strings.HasSuffix(strings.ToLower(path), groupsFile) && !isGroupsFile(path) {
			c.note(path + " holds the members of the communities. For each node's group, name the file just " + groupsFile + ".")
		}
	}
	if o.json {
		return errors.Join(failures, printJSON(c.out, report))
	}
	return errors.Join(failures, printReport(c.out, report))
}

// printJSON writes one line.
func printJSON[T any](w io.Writer, value *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

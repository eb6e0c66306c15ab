// Linger finds the groups of a network in which a random walker lingers, and
// keeps finding them as the network changes. Run `linger --help`.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/words"
)

// version is set by `make build`.
var version string

// Exit statuses.
const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], console{os.Stdin, os.Stdout, os.Stderr}))
}

// console is where a command reads and writes: results go to out, all else to err.
type console struct {
	in       io.Reader
	out, err io.Writer
}

// usageError is a mistake in the command line, whatever the input holds.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func run(ctx context.Context, args []string, c console) int {
	root, began := newRoot(c), false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := refuseRepeats(cmd, args); err != nil {
			return err
		}
		if err := setFromEnvironment(cmd.Flags()); err != nil {
			return err
		}
		err := cmd.ValidateRequiredFlags()
		began = err == nil
		return err
	}
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	for line := range strings.Lines("linger: " + err.Error()) {
		fmt.Fprintln(c.err, words.Printable(strings.TrimRight(strings.ReplaceAll(line, "\t", "  "), "\n")))
	}
	if _, misused := errors.AsType[usageError](err); misused || !began {
		fmt.Fprintf(c.err, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitUsage
	}
	return exitFailed
}

func newRoot(c console) *cobra.Command {
	root := &cobra.Command{
		Use:   "linger",
		Short: "Find cohesive groups in networks that change",
		Long: `Linger puts every node of a network in a group, and follows the groups as the
network changes. It also finds, for every size k, the connected set of k nodes
that keeps the largest share of its edges inside. The peaks of that curve are
the network's most cohesive communities.

Settings can also come from the environment: --max-k as LINGER_MAX_K.`,
		Example: `  linger analyze network.csv                 # one file, nothing else running
  linger serve                               # evolving networks, with a dashboard
  tail -f edges.log | linger feed --graph live --window 1h -
  linger watch --graph live`,
		Version: buildVersion(), SilenceUsage: true, SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return inPlainWords(err) })
	root.SetIn(c.in)
	root.SetOut(c.out)
	root.SetErr(c.err)
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"On a file", []*cobra.Command{analyzeCommand(c), inspectCommand(c), replayCommand(c), modelCommand(c), generateCommand(c)}},
		{"Running Linger", []*cobra.Command{serveCommand(c), serviceCommand(c)}},
		{"Using a running Linger", []*cobra.Command{feedCommand(c), watchCommand(c), lookupCommand(c), reportCommand(c), graphsCommand(c)}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, cmd := range group.commands {
			cmd.GroupID, cmd.Flags().SortFlags = group.title, false
			completeChoices(cmd)
			root.AddCommand(cmd)
		}
	}
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

// oneFile is the argument rule of the commands that read a network.
func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one FILE, or - for standard input", cmd.Name())
	}
	return nil
}

// graphByFlag is the argument rule of the commands that read a graph's results.
func graphByFlag(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("%s takes no argument: name a graph with --graph %s", cmd.Name(), args[0])
	}
	return nil
}

// untilStopped is the result of a command that runs until it is told to stop, which is no failure.
func untilStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// interruptibly returns when ctx ends, leaving behind work that knows no context.
func interruptibly(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

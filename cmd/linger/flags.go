package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/shared/wire"
)

// natsVariables are those that the nats command reads. Linger's own come first.
var natsVariables = map[string]string{
	"server": "NATS_URL", "creds": "NATS_CREDS", "nkey": "NATS_NKEY", "user": "NATS_USER", "password": "NATS_PASSWORD",
	"token": "NATS_TOKEN", "tlscert": "NATS_CERT", "tlskey": "NATS_KEY", "tlsca": "NATS_CA",
}

// commandLineOnly are the flags that would overwrite or remove something, or do
// another job, wherever a forgotten variable reached.
var commandLineOnly = []string{"delete", "replace", "remove", "set", "clock", "from", "output", "truth", "help", "version"}

// setFromEnvironment runs after parsing, so that --help never shows a secret as a default.
func setFromEnvironment(flags *pflag.FlagSet) (err error) {
	isClient := flags.Lookup("server") != nil
	flags.VisitAll(func(flag *pflag.Flag) {
		name := "LINGER_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if os.Getenv(name) == "" && isClient {
			name = natsVariables[flag.Name]
		}
		if value := os.Getenv(name); value != "" && !flag.Changed && !slices.Contains(commandLineOnly, flag.Name) {
			if cause := flags.Set(flag.Name, value); cause != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", name, inPlainWords(cause)))
			}
		}
	})
	return err
}

// refuseRepeats goes through the command line again, for a flag whose second value has replaced its first.
func refuseRepeats(cmd *cobra.Command, args []string) error {
	if cmd.DisableFlagParsing { // the shell is asking for completions
		return nil
	}
	again := pflag.NewFlagSet("", pflag.ContinueOnError)
	again.SetOutput(io.Discard)
	again.AddFlagSet(cmd.Flags())
	given := map[string]string{}
	return again.ParseAll(args, func(flag *pflag.Flag, value string) error {
		if first, repeated := given[flag.Name]; repeated && first != value && !addsUp(flag, first, value) {
			return fmt.Errorf("--%s is given twice, but takes one value; keep the one that you mean", flag.Name)
		}
		given[flag.Name] = value
		return nil
	})
}

// addsUp says whether a flag's second value extends its first.
func addsUp(flag *pflag.Flag, first, second string) bool {
	if flag.Name == "columns" { // unless each of the two is a whole list
		isList := func(value string) bool { return strings.Contains(value, ",") && !strings.Contains(value, "=") }
		return !isList(first) || !isList(second)
	}
	switch flag.Value.(type) {
	case pflag.SliceValue, *sizesFlag:
		return true
	}
	return false
}

// inPlainWords rewords a number's parse error, which names a Go function.
func inPlainWords(err error) error {
	cause, is := errors.AsType[*strconv.NumError](err)
	invalid, ofFlag := errors.AsType[*pflag.InvalidValueError](err)
	if !is || !ofFlag {
		return err
	}
	expected := map[string]string{"ParseUint": "a whole number, 0 or more", "ParseFloat": "a number", "ParseBool": "true or false"}[cause.Func]
	if errors.Is(cause, strconv.ErrRange) {
		expected = "a smaller number"
	}
	return fmt.Errorf("invalid argument %q for --%s: it must be %s", invalid.GetValue(), invalid.GetFlag().Name, cmp.Or(expected, "a whole number"))
}

// copyGiven sets, in a second set of the same flags, those that the command line gave.
func copyGiven(from, to *pflag.FlagSet) (err error) {
	from.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			err = errors.Join(err, to.Set(flag.Name, flag.Value.String()))
		}
	})
	return err
}

func completeChoices(cmd *cobra.Command) {
	for name, choices := range map[string][]string{
		"pick": {"top", "first", "median", "all"}, "method": {"best", "rs", "rsi", "rsvns", "crr"},
		"exact": {"auto", "on", "off"}, "model": {"compact", "p1"}, "format": format.Names(),
		"grouping": {"best", "nap", "modularity", "off"}, "curve": {"on", "off"},
		"family": {"sparse", "paper"}, "only": {"reports", "events"}, "results": {"msgpack", "json"},
		"header": {"yes", "no"}, "decimal": {"point", "comma"}, "delimiter": {"comma", "semicolon", "tab", "space"},
		"log-level": {"debug", "info", "warn", "error"}, "log-format": {"text", "json"},
	} {
		// This fails for a command without the flag.
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
	}
}

// durationFlag reads days and weeks too.
type durationFlag wire.Duration

func (d *durationFlag) Type() string { return "duration" }

func (d *durationFlag) String() string {
	if *d == 0 {
		return "0"
	}
	return wire.Duration(*d).String()
}

func (d *durationFlag) Set(text string) error {
	parsed, err := wire.ParseDuration(text)
	if *d = durationFlag(parsed); err == nil && parsed < 0 {
		return errors.New("it must not be negative")
	}
	return err
}

// sizesFlag is a list of sizes. The flag may repeat, and an empty list clears it.
type sizesFlag struct {
	sizes *[]int
	given bool
}

func (s *sizesFlag) Type() string { return "sizes" }

func (s *sizesFlag) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(*s.sizes), "[]"), " ", ",")
}

func (s *sizesFlag) Set(text string) error {
	if !s.given {
		*s.sizes, s.given = nil, true
	}
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		size, err := strconv.Atoi(field)
		if err != nil {
			return fmt.Errorf("%q is not a whole number", field)
		}
		*s.sizes = append(*s.sizes, size)
	}
	return nil
}

// optionalFlag is a number for which 0 is not the default.
type optionalFlag struct{ value **int }

func (o optionalFlag) Type() string { return "int" }

func (o optionalFlag) String() string {
	if *o.value == nil {
		return ""
	}
	return strconv.Itoa(**o.value)
}

func (o optionalFlag) Set(text string) error {
	number, err := strconv.Atoi(text)
	*o.value = &number
	return err
}

// bytesFlag reads sizes such as 500MB or 2GiB.
type bytesFlag int64

func (b *bytesFlag) Type() string   { return "bytes" }
func (b *bytesFlag) String() string { return strconv.FormatInt(int64(*b), 10) }

func (b *bytesFlag) Set(text string) error {
	number, base := strings.TrimSuffix(strings.ToUpper(text), "B"), 1000.0
	if rest, binary := strings.CutSuffix(number, "I"); binary {
		number, base = rest, 1024
	}
	power := 0
	if number != "" {
		if power = 1 + strings.IndexByte("KMGT", number[len(number)-1]); power > 0 {
			number = number[:len(number)-1]
		}
	}
	amount, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if amount *= math.Pow(base, float64(power)); err != nil || !(amount >= 0 && amount < 1<<62) {
		return errors.New("it must be a size such as 500MB or 2GiB")
	}
	*b = bytesFlag(amount)
	return nil
}

package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"linger": main}) }

func TestScripts(t *testing.T) {
	cache, err := os.UserCacheDir()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"), RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("KARATE", testgraph.KaratePath())
			env.Setenv("XDG_CACHE_HOME", cache) // or every script would compile HiGHS
			// So that no script can reach a server that it did not start.
			env.Setenv("NATS_URL", "nats://[invalid")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"deployment": startDeployment, "status": checkStatus},
	})
}

// startDeployment runs the services for the rest of a script, and points NATS_URL at them.
func startDeployment(ts *testscript.TestScript, _ bool, _ []string) {
	h, err := host.Embed(context.Background(), broker.Config{Listen: "127.0.0.1:0"}, host.Config{Services: host.Analysts})
	ts.Check(err)
	ts.Defer(func() { _ = h.Close() })
	ts.Setenv("NATS_URL", h.NATSURL)
}

// checkStatus is `status N COMMAND...`.
func checkStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := "0"
	if exit, is := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); is {
		got = strconv.Itoa(exit.ExitCode())
	}
	if got != args[0] {
		ts.Fatalf("%s exited with %s, want %s", strings.Join(args[1:], " "), got, args[0])
	}
}

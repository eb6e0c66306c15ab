// Package testproc runs real linger and NATS processes on loopback, for tests and benchmarks.
package testproc

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
)

// natsConfig, in the environment, turns the test binary into a NATS server.
const natsConfig = "TESTPROC_NATS_CONFIG"

// Binary is the linger command, built by [Main].
var Binary string

// Main is the TestMain of a package that uses this one.
func Main(m *testing.M) {
	run := func() error { return buildAndRun(m) }
	if config := os.Getenv(natsConfig); config != "" {
		run = func() error { return serveNATS(config) }
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	dir, err := os.MkdirTemp("", "linger-test-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	Binary = filepath.Join(dir, "linger")
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", Binary, "./cmd/linger")
	if build.Dir, build.Stderr = testgraph.Root(), os.Stderr; build.Run() != nil {
		return fmt.Errorf("%s failed", build)
	}
	m.Run() // the testing package exits with its result
	return nil
}

func serveNATS(config string) error {
	options, err := server.ProcessConfigFile(config)
	if err != nil {
		return err
	}
	nats, err := server.NewServer(options)
	if err != nil {
		return err
	}
	nats.ConfigureLogger()
	nats.Start()
	nats.WaitForShutdown()
	return nil
}

// Process is a child that ends with its test.
type Process struct {
	tb     testing.TB
	args   []string
	env    []string
	cmd    *exec.Cmd
	exited chan struct{}

	mu     sync.Mutex
	output bytes.Buffer
	// run is where the output of the latest start begins.
	run int
}

// Start runs a program with some more variables, and without the user's own settings for Linger and NATS.
func Start(tb testing.TB, env []string, args ...string) *Process {
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "LINGER_") || strings.HasPrefix(v, "NATS_") })
	p := &Process{tb: tb, args: args, env: append(inherited, env...)}
	p.Restart()
	tb.Cleanup(func() {
		if p.Kill(); tb.Failed() {
			output := p.Output()
			tb.Logf("%v:\n%s", args[1:], output[max(0, len(output)-3000):])
		}
	})
	return p
}

// Linger starts the linger command.
func Linger(tb testing.TB, env []string, args ...string) *Process {
	return Start(tb, env, append([]string{Binary}, args...)...)
}

// NATS starts a NATS server from a configuration file.
func NATS(tb testing.TB, env []string, config string) *Process {
	if other := testhost.OtherServer(); other != "" {
		return Start(tb, env, other, "--config", config)
	}
	return Start(tb, append(env, natsConfig+"="+config), os.Args[0])
}

// PlainNATS starts a server with JetStream and returns its URL. More holds
// further settings for JetStream, and after a line break for the server.
func PlainNATS(tb testing.TB, address, more string) string {
	jetStream, rest, _ := strings.Cut(more, "\n")
	ConfiguredNATS(tb, "listen: %q\njetstream {\nstore_dir: %q\n%s\n}\n%s", address, tb.TempDir(), jetStream, rest)
	return "nats://" + address
}

// ConfiguredNATS starts a server from the text of its configuration, and waits until it is ready.
func ConfiguredNATS(tb testing.TB, format string, values ...any) *Process {
	config := filepath.Join(tb.TempDir(), "nats.conf")
	testhost.Must(tb, os.WriteFile(config, fmt.Appendf(nil, format, values...), 0o600))
	p := NATS(tb, nil, config)
	p.Await("Server is ready")
	return p
}

// Restart starts a process again after it has ended.
func (p *Process) Restart() {
	p.run = len(p.Output())
	cmd, exited := exec.Command(p.args[0], p.args[1:]...), make(chan struct{})
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = p.env, p, p, testhost.DieWithParent()
	testhost.Must(p.tb, cmd.Start())
	p.cmd, p.exited = cmd, exited
	go func() {
		defer close(exited)
		_ = cmd.Wait() // ExitCode has the outcome
	}()
}

// Write collects the process's output.
func (p *Process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(data)
}

// Output is all that the process has printed, over all its starts.
func (p *Process) Output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

// Await returns the first match, with its groups, in the output of the latest start.
func (p *Process) Await(pattern string) (match []string) {
	p.tb.Helper()
	wanted := regexp.MustCompile(pattern)
	testhost.Eventually(p.tb, fmt.Sprintf("%v prints %s", p.args[1:], pattern), func() bool {
		running := p.Running()
		if match = wanted.FindStringSubmatch(p.Output()[p.run:]); match == nil && !running {
			p.tb.Fatalf("%v ended without printing %s", p.args[1:], pattern)
		}
		return match != nil
	})
	return match
}

// Ready waits for a service, and returns a field of the line in which it says so, such as "nats" or "http".
func (p *Process) Ready(field string) string {
	p.tb.Helper()
	return p.Await(`msg(?:=ready |":"ready").*?` + field + `(?:=|":")([^\s"]+)[\s"]`)[1]
}

// ID is the process's number.
func (p *Process) ID() int { return p.cmd.Process.Pid }

// Running reports whether the process has not ended.
func (p *Process) Running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// Signal sends a signal to a running process.
func (p *Process) Signal(signal os.Signal) { testhost.Must(p.tb, p.cmd.Process.Signal(signal)) }

// Kill sends SIGKILL, and waits for the end.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // fails if it has ended already
	<-p.exited
}

// ExitCode waits for the process to end by itself.
func (p *Process) ExitCode() int {
	p.tb.Helper()
	testhost.Eventually(p.tb, fmt.Sprint(p.args[1:], " ends"), func() bool { return !p.Running() })
	return p.cmd.ProcessState.ExitCode()
}

// FreeAddresses are distinct loopback addresses that were free a moment ago. They lie
// below the ports that the system hands out, so none is taken while its process is down.
func FreeAddresses(tb testing.TB, count int) (addresses []string) {
	const lowest, ports = 12_000, 20_000
	for tries := 0; len(addresses) < count; tries++ {
		listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", lowest+rand.IntN(ports)))
		if err == nil {
			defer listener.Close()
			addresses = append(addresses, listener.Addr().String())
		} else if tries > 100+count {
			tb.Fatal(err)
		}
	}
	return addresses
}

// Connect observes a deployment through any number of restarts.
func Connect(tb testing.TB, url string, options ...nats.Option) testhost.Observer {
	tb.Helper()
	conn, err := nats.Connect(url, append(options, nats.MaxReconnects(-1), nats.ReconnectWait(50*time.Millisecond),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))...)
	testhost.Must(tb, err)
	tb.Cleanup(conn.Close)
	b, err := bus.New(conn, bus.Config{Patience: testhost.Deadline})
	testhost.Must(tb, err)
	return testhost.Observe(tb, b)
}

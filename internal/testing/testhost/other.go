package testhost

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/host"
)

// OtherServer is the nats-server program that $TEST_NATS_SERVER names, if any.
// Tests then use it in place of the built-in one, except those of serve's own store.
func OtherServer() string { return os.Getenv("TEST_NATS_SERVER") }

// onOtherServer stands in for [host.Embed].
func onOtherServer(tb testing.TB) func(context.Context, broker.Config, host.Config) (*host.Host, error) {
	dir := tb.TempDir()
	server := exec.Command(OtherServer(), "--jetstream", "--store_dir", dir, "--addr", "127.0.0.1", "--port", "-1", "--ports_file_dir", dir)
	server.SysProcAttr = DieWithParent()
	Must(tb, server.Start())
	tb.Cleanup(func() {
		_ = server.Process.Kill() // fails if it has ended already
		_ = server.Wait()
	})

	var ports struct{ Nats []string }
	Eventually(tb, "NATS has written down its port", func() bool {
		files, _ := filepath.Glob(filepath.Join(dir, "*.ports"))
		if len(files) == 0 {
			return false
		}
		text, err := os.ReadFile(files[0])
		return err == nil && json.Unmarshal(text, &ports) == nil && len(ports.Nats) > 0
	})
	conn, err := nats.Connect(ports.Nats[0])
	Must(tb, err)
	tb.Cleanup(conn.Close)

	return func(ctx context.Context, _ broker.Config, config host.Config) (*host.Host, error) {
		h, err := host.Start(ctx, conn, config)
		if err == nil {
			h.NATSURL = ports.Nats[0]
		}
		return h, err
	}
}

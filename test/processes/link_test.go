//go:build unix

package processes_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/Shopify/toxiproxy/v2"
	"github.com/rs/zerolog"

	"github.com/lingergraph/linger/internal/testing/testproc"
)

// The directions of a link.
var (
	requests = []string{"upstream"}
	answers  = []string{"downstream"}
	bothWays = []string{"upstream", "downstream"}
)

// wires are proxies on loopback that fail together, such as all those of one process.
type wires struct {
	t       *testing.T
	proxies []*toxiproxy.Proxy
}

// wireTo makes a proxy to each address.
func wireTo(t *testing.T, addresses ...string) wires {
	w, server := wires{t: t}, toxiproxy.NewServer(toxiproxy.NewMetricsContainer(nil), zerolog.Nop())
	for i, listen := range testproc.FreeAddresses(t, len(addresses)) {
		proxy := toxiproxy.NewProxy(server, listen, listen, addresses[i])
		must(t, proxy.Start())
		t.Cleanup(proxy.Stop)
		w.proxies = append(w.proxies, proxy)
	}
	return w
}

func (w wires) urls() string {
	var urls []string
	for _, proxy := range w.proxies {
		urls = append(urls, "nats://"+proxy.Listen)
	}
	return strings.Join(urls, ",")
}

// cut closes the connections, and refuses new ones.
func (w wires) cut() {
	for _, proxy := range w.proxies {
		proxy.Stop()
	}
}

// blackhole drops all data and tells neither end. Mending it closes the connections.
func (w wires) blackhole(directions []string) { w.poison("timeout", directions, `{"timeout": 0}`) }

func (w wires) delay(directions []string, by time.Duration) {
	w.poison("latency", directions, fmt.Sprintf(`{"latency": %d, "jitter": %d}`, by.Milliseconds(), by.Milliseconds()/2))
}

func (w wires) poison(toxic string, directions []string, attributes string) {
	for _, proxy := range w.proxies {
		for _, direction := range directions {
			_, err := proxy.Toxics.AddToxicJson(strings.NewReader(fmt.Sprintf(`{"type": %q, "stream": %q, "attributes": %s}`, toxic, direction, attributes)))
			must(w.t, err)
		}
	}
}

func (w wires) mend() {
	for _, proxy := range w.proxies {
		proxy.Toxics.ResetToxics(w.t.Context())
		if !proxy.Enabled {
			must(w.t, proxy.Start())
		}
	}
}

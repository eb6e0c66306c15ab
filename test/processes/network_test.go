//go:build unix

package processes_test

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
)

// network is one NATS server, or a cluster whose nodes reach each other only through proxies.
type network struct {
	t     *testing.T
	nodes []*node
}

type node struct {
	*testproc.Process
	name, address string
	// routes are those from this node and those to it.
	routes wires
}

func startNetwork(t *testing.T, size int) *network {
	n, free := &network{t: t}, testproc.FreeAddresses(t, 2*size)
	for i := range size {
		n.nodes = append(n.nodes, &node{name: fmt.Sprint("nats-", i), address: free[i], routes: wires{t: t}})
	}
	for i, from := range n.nodes {
		var routes []string
		for j, to := range n.nodes {
			if i != j {
				route := wireTo(t, free[size+j])
				routes = append(routes, fmt.Sprintf("%q", route.urls()))
				from.routes.proxies = append(from.routes.proxies, route.proxies...)
				to.routes.proxies = append(to.routes.proxies, route.proxies...)
			}
		}
		config := fmt.Sprintf("server_name: %q\nlisten: %q\njetstream { store_dir: %q }\n", from.name, from.address, t.TempDir())
		if size > 1 {
			config += fmt.Sprintf("cluster { name: test, listen: %q, advertise: %q, no_advertise: true, routes: [%s] }",
				free[size+i], deadEnd(t), strings.Join(routes, ", "))
		}
		from.Process = testproc.ConfiguredNATS(t, "%s", config)
	}
	return n
}

// deadEnd hangs up on every caller. Nodes advertise one, or their peers would find a way around the proxies.
func deadEnd(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			conn.Close()
		}
	}()
	return listener.Addr().String()
}

func (n *network) addresses() (addresses []string) {
	for _, node := range n.nodes {
		addresses = append(addresses, node.address)
	}
	return addresses
}

// wire gives a client its own way to every node.
func (n *network) wire() wires { return wireTo(n.t, n.addresses()...) }

// connect is a client that, like the linger command, leaves a node without a quorum.
func connect(t *testing.T, urls string) testhost.Observer {
	observer := testproc.Connect(t, urls)
	go observer.Bus.StayWithQuorum(t.Context())
	return observer
}

// awaitCopies returns once every copy of every stream is current, so that any one node can be spared.
func awaitCopies(t *testing.T, admin testhost.Observer, copies int) {
	t.Helper()
	for _, stream := range bus.Streams {
		testhost.Eventually(t, fmt.Sprintf("%s has %d current copies", stream, copies), func() bool {
			info, err := admin.Bus.Info(t.Context(), stream)
			if err != nil || info.Cluster == nil || info.Cluster.Leader == "" {
				return err == nil && copies == 1
			}
			current := 1
			for _, peer := range info.Cluster.Replicas {
				if peer.Current {
					current++
				}
			}
			return current == copies
		})
	}
}

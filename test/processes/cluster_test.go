//go:build unix

package processes_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"go.yaml.in/yaml/v3"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testproc"
)

var deployDir = filepath.Join(testgraph.Root(), "deploy")

// container is what a Compose service or a Kubernetes pod would run.
type container struct {
	name string
	args []string
	env  map[string]string
}

func (c container) isNATS() bool { return c.args[0] == "--config" }

// password begins with a digit, which NATS would misread unless it is quoted.
func password(user string) string { return "1secret" + strings.ToLower(user) }

func login(user string) []nats.Option {
	return []nats.Option{nats.UserInfo(user, password(user)), nats.CustomInboxPrefix("_INBOX_" + user)}
}

func composeContainers(t *testing.T) (containers []container) {
	text, err := os.ReadFile(filepath.Join(deployDir, "compose.yaml"))
	must(t, err)
	var compose struct {
		Name     string
		Services map[string]struct {
			Image, Restart          string
			Build                   struct{ Context, Dockerfile string }
			Command, Volumes, Ports []string
			Environment             map[string]string
			StopGracePeriod         string `yaml:"stop_grace_period"`
		}
		Volumes    map[string]struct{}
		Extensions map[string]any `yaml:",inline"`
	}
	decoder := yaml.NewDecoder(strings.NewReader(regexp.MustCompile(`\$\{(\w+)_PASSWORD:\?\}`).ReplaceAllStringFunc(string(text),
		func(variable string) string { return password(variable[2:strings.Index(variable, "_")]) })))
	decoder.KnownFields(true)
	must(t, decoder.Decode(&compose))

	for _, name := range slices.Sorted(maps.Keys(compose.Services)) {
		s := compose.Services[name]
		if _, err := os.Stat(filepath.Join(deployDir, s.Build.Context, s.Build.Dockerfile)); s.Image == "" && (err != nil || s.Build.Dockerfile == "") {
			t.Errorf("%s has neither an image nor a Dockerfile", name)
		}
		for _, volume := range s.Volumes {
			source, _, _ := strings.Cut(volume, ":")
			_, declared := compose.Volumes[source]
			if _, err := os.Stat(filepath.Join(deployDir, source)); !declared && err != nil {
				t.Errorf("%s mounts %s, which is not there", name, source)
			}
		}
		if slices.ContainsFunc(s.Ports, func(port string) bool { return !strings.HasPrefix(port, "127.0.0.1:") || name == "improve" }) {
			t.Errorf("%s publishes %v: beyond loopback, or so that it cannot be scaled", name, s.Ports)
		}
		containers = append(containers, container{name, s.Command, s.Environment})
	}
	return containers
}

// topology is containers run as plain processes, with every address moved to loopback.
type topology struct {
	url       string
	processes map[string]*testproc.Process
	monitors  []string
}

func runAsProcesses(t *testing.T, containers []container) topology {
	top, free := topology{processes: map[string]*testproc.Process{}}, testproc.FreeAddresses(t, 9)
	addresses := map[string]string{}
	var urls []string
	for _, c := range containers {
		if c.isNATS() {
			for _, port := range []string{":4222", ":6222", ":8222"} {
				addresses[c.name+port], free = free[0], free[1:]
			}
			urls, top.monitors = append(urls, addresses[c.name+":4222"]), append(top.monitors, addresses[c.name+":8222"])
		}
	}
	hostAndPort := regexp.MustCompile(`[\w.-]+:\d{4}\b`)
	for _, c := range containers {
		env := slices.Clone(hasty)
		for name, value := range c.env {
			env = append(env, name+"="+hostAndPort.ReplaceAllStringFunc(strings.Replace(value, "/data", t.TempDir(), 1), func(address string) string {
				if address == "0.0.0.0:8080" {
					return "127.0.0.1:0"
				}
				moved := addresses[strings.NewReplacer("0.0.0.0", c.name, ".nats:", ":").Replace(address)]
				if moved == "" {
					t.Fatalf("%s names %s, which no container serves", c.name, address)
				}
				return moved
			}))
		}
		if c.isNATS() {
			top.processes[c.name] = testproc.NATS(t, env, strings.Replace(c.args[1], "/etc/linger", filepath.Join(deployDir, "nats"), 1))
		} else {
			top.processes[c.name] = testproc.Linger(t, env, c.args...)
		}
	}
	for _, c := range containers {
		if !c.isNATS() {
			if status, body := get(t, top.processes[c.name].Ready("http")+"/healthz", nil); status != http.StatusOK {
				t.Errorf("%s is not healthy: %s", c.name, body)
			}
		}
	}
	top.url = strings.Join(urls, ",")
	return top
}

func TestTheComposeTopologySurvivesTheLossOfALeader(t *testing.T) {
	containers := composeContainers(t)
	scaled := containers[slices.IndexFunc(containers, func(c container) bool { return c.name == "improve" })]
	scaled.name = "improve-2"
	top := runAsProcesses(t, append(containers, scaled))
	admin := testproc.Connect(t, top.url, nats.UserInfo("linger", password("service")))
	l := startLoad(t, testproc.Connect(t, top.url, login("producer")...), testproc.Connect(t, top.url, login("consumer")...))

	l.progress()
	awaitCopies(t, admin, 3)
	log, err := admin.Bus.Info(t.Context(), bus.Input)
	must(t, err)
	leader := top.processes[log.Cluster.Leader]
	l.moment()
	leader.Kill()
	l.moment()
	l.progress()
	leader.Restart()
	l.progress()
	l.check(admin)
}

// queueIsMonitored reports whether NATS's monitoring shows a consumer where KEDA looks for it.
func queueIsMonitored(t *testing.T, monitor, account, stream, consumer string) bool {
	_, body := get(t, fmt.Sprintf("http://%s/jsz?acc=%s&consumers=true&config=true", monitor, account), nil)
	var jsz struct {
		Accounts []struct {
			Name    string
			Streams []struct {
				Name      string
				Consumers []struct{ Name string } `json:"consumer_detail"`
			} `json:"stream_detail"`
		} `json:"account_details"`
	}
	must(t, json.Unmarshal([]byte(body), &jsz))
	for _, a := range jsz.Accounts {
		for _, s := range a.Streams {
			if a.Name == account && s.Name == stream && slices.Contains(s.Consumers, struct{ Name string }{consumer}) {
				return true
			}
		}
	}
	return false
}

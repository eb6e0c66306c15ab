// Package test holds the rules of the project's layout.
package test

import (
	"os/exec"
	"strings"
	"testing"
)

const module = "github.com/lingergraph/linger/"

// serviceOf is "" for a package outside the services.
func serviceOf(path string) string {
	if rest, inside := strings.CutPrefix(path, module+"services/"); inside {
		return strings.Split(rest, "/")[0]
	}
	return ""
}

func TestOnlyTheHostKnowsTheServicesAndNoAlgorithmKnowsNATS(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", "{{.ImportPath}} {{join .Deps \" \"}}", module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	services := 0
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		name, service := strings.TrimPrefix(paths[0], module), serviceOf(paths[0])
		mayAssemble := strings.HasPrefix(name, "cmd/") || strings.HasPrefix(name, "deploy/") || strings.HasPrefix(name, "examples/") ||
			name == "internal/host" || name == "internal/testing/testhost" || name == "internal/testing/testproc"
		if name == "services/"+service {
			services++
		}
		for _, dependency := range paths[1:] {
			if other := serviceOf(dependency); other != "" && other != service && !mayAssemble {
				t.Errorf("%s depends on %s", name, dependency)
			}
			if service != "" && strings.Contains(name, "/internal/") && dependency == "github.com/nats-io/nats.go" {
				t.Errorf("%s depends on NATS", name)
			}
		}
	}
	if services < 5 {
		t.Errorf("only %d services were checked", services)
	}
}

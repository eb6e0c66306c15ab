//go:build unix

package processes_test

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"go.yaml.in/yaml/v3"

	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

type manifest struct {
	Kind     string
	Metadata struct{ Name string }
	Spec     struct {
		Replicas int
		Selector struct {
			App         string
			MatchLabels map[string]string `yaml:"matchLabels"`
		}
		Template struct {
			Metadata struct{ Labels map[string]string }
			Spec     struct{ Containers []podContainer }
		}
		ScaleTargetRef struct{ Name string } `yaml:"scaleTargetRef"`
		Triggers       []struct{ Metadata map[string]string }
	}
}

type podContainer struct {
	Name string
	Args []string
	Env  []struct {
		Name, Value string
		ValueFrom   struct {
			SecretKeyRef struct{ Key string }       `yaml:"secretKeyRef"`
			FieldRef     struct{ FieldPath string } `yaml:"fieldRef"`
		} `yaml:"valueFrom"`
	}
}

func readYAML[T any](t *testing.T, name string) (documents []T) {
	file, err := os.Open(filepath.Join(deployDir, name))
	must(t, err)
	defer file.Close()
	for decoder := yaml.NewDecoder(file); ; {
		var document T
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return documents
		}
		must(t, err)
		documents = append(documents, document)
	}
}

// inPod resolves a container's environment as the kubelet would.
func (c podContainer) inPod(name string) container {
	env := map[string]string{}
	for _, v := range c.Env {
		switch {
		case v.ValueFrom.SecretKeyRef.Key != "":
			env[v.Name] = password(v.ValueFrom.SecretKeyRef.Key)
		case v.Value == "":
			env[v.Name] = name
		default:
			env[v.Name] = regexp.MustCompile(`\$\(\w+\)`).ReplaceAllStringFunc(v.Value, func(ref string) string { return env[ref[2:len(ref)-1]] })
		}
	}
	return container{name, c.Args, env}
}

func TestTheKubernetesManifestsRunAndKEDAWouldFindItsQueue(t *testing.T) {
	kustomization := readYAML[struct {
		Resources []string
		Patches   []struct{ Path string }
	}](t, "kustomization.yaml")[0]
	common := readYAML[manifest](t, kustomization.Patches[0].Path)[0].Spec.Template.Spec.Containers[0]

	var containers []container
	var selected []string
	var scaler manifest
	workloads := map[string]manifest{}
	for _, resource := range kustomization.Resources {
		for _, m := range readYAML[manifest](t, resource) {
			switch name, pod := m.Metadata.Name, m.Spec.Template; m.Kind {
			case "Deployment", "StatefulSet":
				if workloads[name] = m; !maps.Equal(m.Spec.Selector.MatchLabels, pod.Metadata.Labels) || pod.Metadata.Labels["app"] != name {
					t.Errorf("%s does not select its own pods", name)
				}
				c := pod.Spec.Containers[0]
				if m.Kind == "Deployment" && c.Name == common.Name {
					c.Env = common.Env
					containers = append(containers, c.inPod(name))
				}
				for i := 0; m.Kind == "StatefulSet" && i < m.Spec.Replicas; i++ {
					containers = append(containers, c.inPod(fmt.Sprint(name, "-", i)))
				}
			case "Service":
				selected = append(selected, m.Spec.Selector.App)
			case "ScaledObject":
				scaler, selected = m, append(selected, m.Spec.ScaleTargetRef.Name)
			}
		}
	}
	for _, name := range slices.Concat(selected, host.Analysts, []string{host.Web}) {
		if _, exists := workloads[name]; !exists {
			t.Errorf("nothing runs %q", name)
		}
	}

	top := runAsProcesses(t, containers)
	admin := testproc.Connect(t, top.url, nats.UserInfo("linger", password("service")))
	if report := admin.Analyze("karate", testhost.Load(testgraph.Karate(t), wire.Options{})); report.Communities[0].Status != wire.Optimal {
		t.Errorf("karate: %+v", report.Communities[0])
	}
	trigger := scaler.Spec.Triggers[0].Metadata
	if !queueIsMonitored(t, top.monitors[0], trigger["account"], trigger["stream"], trigger["consumer"]) {
		t.Errorf("NATS shows no queue as %v", trigger)
	}
}

func TestTheDockerfileBuildsWithTheModulesGoAndWhatMakeMakes(t *testing.T) {
	read := func(path ...string) string {
		text, err := os.ReadFile(filepath.Join(path...))
		must(t, err)
		return string(text)
	}
	dockerfile, makefile := read(deployDir, "Dockerfile"), read(testgraph.Root(), "Makefile")
	goVersion := regexp.MustCompile(`(?m)^go (\d+\.\d+)`).FindStringSubmatch(read(testgraph.Root(), "go.mod"))[1]
	target := regexp.MustCompile(` make (\w+)`).FindStringSubmatch(dockerfile)[1]
	product := regexp.MustCompile(`COPY --from=build /src/(\S+)`).FindStringSubmatch(dockerfile)[1]
	if !strings.Contains(dockerfile, "FROM golang:"+goVersion+"-") {
		t.Errorf("the Dockerfile does not use Go %s", goVersion)
	}
	if !regexp.MustCompile(`(?m)^` + target + `:.*\n\t.* -o ` + product + ` `).MatchString(makefile) {
		t.Errorf("make %s does not write %s", target, product)
	}
}

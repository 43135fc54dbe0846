//go:build unix

package main

import (
	"cmp"
	"crypto/x509"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"

	"github.com/arcmill/arcmill/internal/testkit/realencoder"
	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

func (s site) readDeployment(name string, into any) {
	s.Helper()
	content, err := os.ReadFile(filepath.Join("../../deployments", name))
	s.check(err)
	s.check(yaml.Unmarshal(content, into))
}

// service returns a service of the Compose file, and its number of replicas.
func (s site) service(name string) (container, int) {
	var compose struct {
		Services map[string]struct {
			Command, Volumes []string
			Environment      map[string]string
			Deploy           struct{ Replicas int }
		}
	}
	s.readDeployment("compose.yaml", &compose)
	service := compose.Services[name]
	c := container{args: service.Command, env: service.Environment, mounts: map[string]string{}}
	for _, mount := range service.Volumes {
		fields := strings.Split(mount, ":")
		c.mounts[fields[1]] = fields[0]
	}
	return c, service.Deploy.Replicas
}

// workload is the spec of a Deployment or a Job, or of a CronJob that holds a Job's.
type workload struct {
	Replicas, Completions int
	Job                   *struct{ Spec workload } `yaml:"jobTemplate"`
	Template              struct {
		Spec struct{ Containers []podContainer }
	}
	Failures struct {
		Rules []struct {
			Action string
			Exit   struct{ Values []int } `yaml:"onExitCodes"`
		}
	} `yaml:"podFailurePolicy"`
}

type podContainer struct {
	Args   []string
	Env    []struct{ Name, Value string }
	Mounts []struct {
		Name string
		Path string `yaml:"mountPath"`
	} `yaml:"volumeMounts"`
	Security struct {
		ReadOnly bool `yaml:"readOnlyRootFilesystem"`
	} `yaml:"securityContext"`
	Startup   podProbe `yaml:"startupProbe"`
	Liveness  podProbe `yaml:"livenessProbe"`
	Readiness podProbe `yaml:"readinessProbe"`
}

type podProbe struct {
	Get struct{ Path string } `yaml:"httpGet"`
}

func (s site) workload(name string) (workload, podContainer) {
	var resource struct{ Spec workload }
	s.readDeployment("kubernetes/"+name, &resource)
	if resource.Spec.Job != nil {
		resource.Spec = resource.Spec.Job.Spec
	}
	return resource.Spec, resource.Spec.Template.Spec.Containers[0]
}

// container is that of the pod with an index in its Job.
func (p podContainer) container(index int) container {
	c := container{env: map[string]string{}, mounts: map[string]string{}, readOnly: p.Security.ReadOnly}
	for _, arg := range p.Args {
		c.args = append(c.args, strings.ReplaceAll(arg, "$(JOB_COMPLETION_INDEX)", strconv.Itoa(index)))
	}
	for _, variable := range p.Env {
		c.env[variable.Name] = variable.Value
	}
	for _, mount := range p.Mounts {
		c.mounts[mount.Path] = mount.Name
	}
	return c
}

// put places a copy of a file in a volume.
func (s site) put(volume, name, from string) {
	s.Helper()
	content, err := os.ReadFile(from)
	s.check(err)
	s.check(os.WriteFile(filepath.Join(s.volume(volume), name), content, 0o644))
}

func TestTheComposeWorkersParseTheTopicAndAreCompacted(t *testing.T) {
	s := newSite(t)
	s.serve(s.service("worker"))
	compact, _ := s.service("compact")
	s.run(compact)
	s.wantEachMessageOnce(compact)
}

func TestTheKubernetesStreamFeedsTheNightlyJobs(t *testing.T) {
	if testing.Short() {
		t.Skip("starts many processes")
	}
	s := newSite(t)
	stream, pod := s.workload("stream.yaml")
	s.serve(pod.container(0), stream.Replicas, pod.Startup.Get.Path, pod.Liveness.Get.Path, pod.Readiness.Get.Path, "/metrics")

	_, pod = s.workload("compact.yaml")
	s.run(pod.container(0))
	s.wantEachMessageOnce(pod.container(0))

	s.put("models", "current.model", "../../model/english.model")
	nightly, pod := s.workload("nightly.yaml")
	for index := range nightly.Completions {
		s.run(pod.container(index))
	}
	s.wantEachMessageOnce(pod.container(0))
	out := s.outputOf(pod.container(0))
	newest := s.run(container{args: []string{"info", out, "--newest"}})
	model, found := strings.CutPrefix(strings.TrimSpace(newest), out+"/model=")
	if !found {
		t.Fatalf("the newest complete partition is %q", newest)
	}

	_, pod = s.workload("facts.yaml")
	s.run(pod.container(0))
	facts := strings.Replace(s.outputOf(pod.container(0)), "{model}", model, 1)
	if report := s.run(container{args: []string{"info", facts}}); !strings.Contains(report, "complete since") || !strings.Contains(report, "  facts  ") {
		t.Errorf("got %s", report)
	}
}

func TestAStreamIsAliveButNotReadyWhileItsEncoderDownloads(t *testing.T) {
	s, hub, asked := newSite(t), tinyencoder.Serve(t), make(chan struct{}, 1)
	hub.SetFault(func(_ http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
		asked <- struct{}{}
		<-r.Context().Done()
	})
	_, pod := s.workload("stream.yaml")
	c := pod.container(0)
	c.args, s.env["HF_HUB_OFFLINE"] = append(c.args, "--model=english-best"), ""
	worker := s.command(c)
	address := s.startListening(worker)
	defer func() { _, _ = worker.Process.Kill(), worker.Wait() }()
	s.waitUntil("the download", func() bool { return len(asked) > 0 })
	for probe, want := range map[podProbe]int{pod.Startup: http.StatusOK, pod.Liveness: http.StatusOK, pod.Readiness: http.StatusServiceUnavailable} {
		response, err := http.Get("http://" + address + probe.Get.Path)
		s.check(err)
		if s.check(response.Body.Close()); response.StatusCode != want {
			t.Errorf("%q answers %s", probe.Get.Path, response.Status)
		}
	}
}

func TestARejectCostsTheNightlyJobNoRetry(t *testing.T) {
	s := site{T: t}
	nightly, _ := s.workload("nightly.yaml")
	ignored := false
	for _, rule := range nightly.Failures.Rules {
		ignored = ignored || rule.Action == "Ignore" && slices.Contains(rule.Exit.Values, exitRejected)
	}
	// Kubernetes starts such a pod again without a limit, so the second must not report the same rejects.
	corpus := filepath.Join(t.TempDir(), "corpus.jsonl")
	s.check(os.WriteFile(corpus, []byte(`{"text": "She left."}`+"\nbroken\n"), 0o644))
	args := []string{"parse", corpus, "--out", t.TempDir(), "--shard=0/1", "--model=english-fast"}
	if first, second := run(t, "", args...), run(t, "", args...); !ignored || first.status != exitRejected || second.status != exitDone {
		t.Errorf("ignored: %v; the first pod ends with %+v, the second with %+v", ignored, first, second)
	}
}

func newImageSite(t *testing.T) site {
	if deployedImage == "" {
		t.Skip("needs the image: run .ci/steps/image")
	}
	return newSite(t)
}

func TestTheImageHasADefaultCommandAndRootCertificates(t *testing.T) {
	s := newImageSite(t)
	if got := s.run(container{}); !strings.Contains(got, "Usage:") {
		t.Errorf("got %q", got)
	}
	_, root := s.unpack()
	certificates, err := os.ReadFile(root + "/etc/ssl/certs/ca-certificates.crt") // the first place where Go looks
	if !x509.NewCertPool().AppendCertsFromPEM(certificates) {
		t.Errorf("no root certificates: %v", err)
	}
}

func TestTheImageWorksForAnyUser(t *testing.T) {
	s := newImageSite(t)
	s.put("corpus", "news.txt", "../../examples/corpus/news.txt")
	// A Compose volume takes its mode from the image, uploads to S3 wait in /tmp, and an encoder is downloaded to HF_HOME.
	_, home, _ := strings.Cut(s.buildah("inspect", "--format", "{{range .OCIv1.Config.Env}}{{println .}}{{end}}", deployedImage), "HF_HOME=")
	for _, user := range []string{"", "1234"} {
		for _, out := range []string{"parsed", "s3://corpus/by-" + user, strings.Fields(home)[0] + "/hub"} {
			s.run(container{args: []string{"parse", "/corpus", "--out=" + out}, mounts: map[string]string{"/corpus": "corpus"}, user: user})
		}
	}
}

func TestTheImageRunsTheBestModelFromAFolderOfTheEncoder(t *testing.T) {
	s := newImageSite(t)
	// This process may fill the cache that other tests use. The containers stay offline.
	cache := cmp.Or(os.Getenv("HF_HUB_CACHE"), cmp.Or(os.Getenv("HF_HOME"), os.Getenv("HOME")+"/.cache/huggingface")+"/hub")
	t.Setenv("HF_HUB_CACHE", cache)
	t.Setenv("HF_HUB_OFFLINE", "")
	encoder := realencoder.Open(t, realencoder.RoBERTa).Reference
	for name := range encoder.SHA256 {
		found, err := filepath.Glob(filepath.Join(cache, "models--FacebookAI--roberta-base/snapshots/*", name))
		s.check(err)
		s.put("./roberta-base", name, found[0])
	}
	worker, _ := s.service("worker")
	s.serve(worker, 1)
	best, _ := s.service("best")
	s.run(best)
	s.wantEachMessageOnce(best)
}

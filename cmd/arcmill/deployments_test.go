//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"go.yaml.in/yaml/v3"

	"github.com/arcmill/arcmill/sources"
)

const deployedMessages = 12

type podTemplate struct {
	Spec struct {
		Containers []struct {
			Args      []string
			Liveness  podProbe `yaml:"livenessProbe"`
			Readiness podProbe `yaml:"readinessProbe"`
		}
	}
}

type podProbe struct {
	Get struct{ Path string } `yaml:"httpGet"`
}

func readDeployment(t *testing.T, name string, into any) {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("../../deployments", name))
	if err == nil {
		err = yaml.Unmarshal(content, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// site stands in for the hosts and volumes that the deployments name.
type site struct{ places []string }

func newSite(t *testing.T) site {
	t.Helper()
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(4, "documents"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(cluster.Close)
	producer, err := kgo.NewClient(kgo.SeedBrokers(cluster.ListenAddrs()...), kgo.DefaultProduceTopic("documents"))
	if err != nil {
		t.Fatal(err)
	}
	defer producer.Close()
	var messages []*kgo.Record
	for i := range deployedMessages {
		messages = append(messages, kgo.KeyStringRecord(fmt.Sprintf("%02d", i), "She left early."))
	}
	objects := s3mem.New()
	if err := errors.Join(producer.ProduceSync(t.Context(), messages...).FirstErr(), objects.CreateBucket("corpus")); err != nil {
		t.Fatal(err)
	}
	s3 := httptest.NewServer(gofakes3.New(objects).Server())
	t.Cleanup(s3.Close)
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL_S3": s3.URL, "AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_REGION": "us-east-1",
		"ARCMILL_PART_AGE": "100ms",
	} {
		t.Setenv(name, value)
	}
	return site{[]string{
		"broker:9092", cluster.ListenAddrs()[0],
		"=:9090", "=127.0.0.1:0",
		"/data", t.TempDir(),
		"/models/current.model", "../../model/english.model",
	}}
}

func (s site) local(args []string, morePlaces ...string) []string {
	replacer := strings.NewReplacer(slices.Concat(s.places, morePlaces)...)
	args = slices.Clone(args)
	for i := range args {
		args[i] = replacer.Replace(args[i])
	}
	return args
}

func outFlag(args []string) string {
	return strings.TrimPrefix(args[slices.IndexFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--out=") })], "--out=")
}

// runReplicas runs a stream's command line until every message is in its output, and stops it as a supervisor would.
func runReplicas(t *testing.T, replicas int, args []string, probes ...string) {
	t.Helper()
	var workers []*exec.Cmd
	for range replicas {
		worker := process(t, args...)
		address := startListening(t, worker)
		for _, path := range probes {
			waitUntil(t, path, func() bool {
				response, err := http.Get("http://" + address + path)
				return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
			})
		}
		workers = append(workers, worker)
	}
	waitUntil(t, "the rows", func() bool { return len(docIDs(t, outFlag(args))) >= deployedMessages })
	for _, worker := range workers {
		if err := errors.Join(worker.Process.Signal(syscall.SIGTERM), worker.Wait()); err != nil {
			t.Errorf("after SIGTERM: %v", err)
		}
	}
	wantEachMessageOnce(t, outFlag(args))
}

// startListening returns the address that the worker logs.
func startListening(t *testing.T, worker *exec.Cmd) string {
	t.Helper()
	log, err := worker.StderrPipe()
	if err == nil {
		err = worker.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	listening := regexp.MustCompile(`listening.*(127\.0\.0\.1:\d+)`)
	for lines := bufio.NewScanner(log); lines.Scan(); t.Log(lines.Text()) {
		if found := listening.FindStringSubmatch(lines.Text()); found != nil {
			go func() { _, _ = io.Copy(io.Discard, log) }() // a full pipe would block the worker
			return found[1]
		}
	}
	t.Fatalf("%q ended without listening: %v", worker.Args, worker.Wait())
	return ""
}

func waitUntil(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// docIDs is empty for a folder that does not exist yet.
func docIDs(t *testing.T, out string) []string {
	var ids []string
	for row, err := range sources.Rows(t.Context(), out) {
		if err != nil {
			return nil
		}
		ids = append(ids, row.DocID)
	}
	return ids
}

func wantEachMessageOnce(t *testing.T, out string) {
	t.Helper()
	ids := docIDs(t, out)
	if len(ids) != deployedMessages || len(slices.Compact(slices.Sorted(slices.Values(ids)))) != deployedMessages {
		t.Errorf("%s holds the messages %q, want %d, once each", out, ids, deployedMessages)
	}
}

func TestTheComposeWorkersParseTheTopic(t *testing.T) {
	var compose struct {
		Services struct {
			Worker struct {
				Command []string
				Deploy  struct{ Replicas int }
			}
		}
	}
	readDeployment(t, "compose.yaml", &compose)
	worker := compose.Services.Worker
	runReplicas(t, worker.Deploy.Replicas, newSite(t).local(worker.Command))
}

func TestTheKubernetesStreamFeedsTheNightlyJob(t *testing.T) {
	var stream struct {
		Spec struct {
			Replicas int
			Template podTemplate
		}
	}
	var nightly struct {
		Spec struct {
			Job struct {
				Spec struct {
					Completions int
					Template    podTemplate
				}
			} `yaml:"jobTemplate"`
		}
	}
	readDeployment(t, "kubernetes/stream.yaml", &stream)
	readDeployment(t, "kubernetes/nightly.yaml", &nightly)
	cluster, pod, job := newSite(t), stream.Spec.Template.Spec.Containers[0], nightly.Spec.Job.Spec
	runReplicas(t, stream.Spec.Replicas, cluster.local(pod.Args), pod.Liveness.Get.Path, pod.Readiness.Get.Path, "/metrics")

	args := job.Template.Spec.Containers[0].Args
	for index := range job.Completions {
		mustRun(t, "", cluster.local(args, "$(JOB_COMPLETION_INDEX)", strconv.Itoa(index))...)
	}
	wantEachMessageOnce(t, outFlag(args))
	if newest := mustRun(t, "", "info", outFlag(args), "--newest"); !strings.HasPrefix(newest, outFlag(args)+"/model=") {
		t.Errorf("the newest complete partition is %q", newest)
	}
}

func TestTheImageHasAWorkingDefaultCommand(t *testing.T) {
	dockerfile, err := os.ReadFile("../../deployments/Dockerfile")
	if err != nil {
		t.Fatal(err)
	}
	_, command, _ := strings.Cut(string(dockerfile), "\nCMD ")
	var args []string
	if err := yaml.Unmarshal([]byte(command), &args); err != nil || len(args) == 0 {
		t.Fatalf("CMD %s: %v", command, err)
	}
	if got := mustRun(t, "", args...); !strings.Contains(got, "Usage:") {
		t.Errorf("got %q", got)
	}
}

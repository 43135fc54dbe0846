//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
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

	"github.com/arcmill/arcmill/sources"
)

// deployedImage is the image that .ci/steps/image has built with buildah. Without one, containers are plain processes.
var deployedImage = os.Getenv("DEPLOYED_IMAGE")

const deployedMessages = 12

// container is what a deployment file says of one.
type container struct {
	args []string
	env  map[string]string
	// mounts has the name of the volume at each path.
	mounts   map[string]string
	readOnly bool
	// user overrides the image's.
	user string
}

// site stands in for the hosts and volumes that the deployments name, on loopback.
type site struct {
	*testing.T
	broker  string
	env     map[string]string
	volumes map[string]string
}

func (s site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func newSite(t *testing.T) site {
	s := site{T: t, volumes: map[string]string{}}
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(4, "documents"))
	s.check(err)
	t.Cleanup(cluster.Close)
	s.broker = cluster.ListenAddrs()[0]
	producer, err := kgo.NewClient(kgo.SeedBrokers(s.broker), kgo.DefaultProduceTopic("documents"))
	s.check(err)
	defer producer.Close()
	var messages []*kgo.Record
	for i := range deployedMessages {
		messages = append(messages, kgo.KeyStringRecord(fmt.Sprintf("%02d", i), "She left early."))
	}
	objects := s3mem.New()
	s.check(errors.Join(producer.ProduceSync(t.Context(), messages...).FirstErr(), objects.CreateBucket("corpus")))
	s3 := httptest.NewServer(gofakes3.New(objects).Server())
	t.Cleanup(s3.Close)
	s.env = map[string]string{
		"AWS_ENDPOINT_URL_S3": s3.URL, "AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_REGION": "us-east-1",
		"ARCMILL_PART_AGE": "100ms", "HF_HUB_OFFLINE": "1",
	}
	for name, value := range s.env {
		t.Setenv(name, value)
	}
	return s
}

// volume is the folder behind a volume. Any user may write there, as in an emptyDir.
func (s site) volume(name string) string {
	if s.volumes[name] == "" {
		s.volumes[name] = s.TempDir()
		s.check(os.Chmod(s.volumes[name], 0o777))
	}
	return s.volumes[name]
}

// outside is where a location in a container lies on this machine.
func (s site) outside(c container, location string) string {
	for path, name := range c.mounts {
		if rest, inside := strings.CutPrefix(location+"/", path+"/"); inside {
			return filepath.Join(s.volume(name), rest)
		}
	}
	return location
}

// command prepares to run a container, with the site's broker and a free port for those that it names.
func (s site) command(c container) *exec.Cmd {
	hosts := strings.NewReplacer("broker:9092", s.broker, "=:9090", "=127.0.0.1:0")
	c.args = slices.Clone(c.args)
	for i := range c.args {
		c.args[i] = hosts.Replace(c.args[i])
	}
	env := map[string]string{}
	maps.Copy(env, c.env)
	maps.Copy(env, s.env)
	if c.env = env; deployedImage != "" {
		return s.inImage(c)
	}
	for i, arg := range c.args {
		value := strings.IndexByte(arg, '=') + 1
		c.args[i] = arg[:value] + s.outside(c, arg[value:])
	}
	cmd := process(s.T, c.args...)
	for name, value := range c.env {
		cmd.Env = append(cmd.Env, name+"="+s.outside(c, value))
	}
	return cmd
}

func (s site) buildah(args ...string) string {
	s.Helper()
	cmd := exec.Command("buildah", args...)
	cmd.Stderr = os.Stderr
	printed, err := cmd.Output()
	s.check(err)
	return strings.TrimSpace(string(printed))
}

// unpack makes a container of the image, and returns its name and the folder with its files.
func (s site) unpack() (name, root string) {
	name = s.buildah("from", "--pull-never", deployedImage)
	s.Cleanup(func() { s.buildah("rm", name) })
	return name, s.buildah("mount", name)
}

// inImage does what a container engine would. buildah itself applies the image's user, folder and variables.
func (s site) inImage(c container) *exec.Cmd {
	name, root := s.unpack()
	var image struct {
		OCIv1 struct {
			Config struct{ Entrypoint, Cmd []string }
		}
	}
	s.check(json.Unmarshal([]byte(s.buildah("inspect", name)), &image))
	if c.args == nil {
		c.args = image.OCIv1.Config.Cmd
	}
	if c.readOnly { // buildah has no such option, but for a user other than root this comes to the same
		s.check(exec.Command("chmod", "-R", "a-w", root).Run())
	}
	args := []string{"run", "--network=host"}
	if c.user != "" {
		args = append(args, "--user="+c.user)
	}
	for path, volume := range c.mounts {
		args = append(args, "--volume="+s.volume(volume)+":"+path)
	}
	for variable, value := range c.env {
		args = append(args, "--env="+variable+"="+value)
	}
	cmd := exec.CommandContext(s.Context(), "buildah", slices.Concat(args, []string{name, "--"}, image.OCIv1.Config.Entrypoint, c.args)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // on which buildah kills what it runs
	return cmd
}

// run runs a container to its end, and returns its standard output.
func (s site) run(c container) string {
	s.Helper()
	cmd, log := s.command(c), &bytes.Buffer{}
	cmd.Stderr = log
	printed, err := cmd.Output()
	if err != nil {
		s.Fatalf("%q: %v\n%s", c.args, err, log)
	}
	return string(printed)
}

// serve runs a stream until every message is in its output, and stops it as a supervisor would.
func (s site) serve(c container, replicas int, probes ...string) {
	s.Helper()
	var workers []*exec.Cmd
	for range replicas {
		worker := s.command(c)
		address := s.startListening(worker)
		for _, path := range probes {
			s.waitUntil(path, func() bool {
				response, err := http.Get("http://" + address + path)
				return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
			})
		}
		workers = append(workers, worker)
	}
	s.waitUntil("the rows", func() bool { return len(s.docIDs(c)) >= deployedMessages })
	for _, worker := range workers {
		if err := errors.Join(syscall.Kill(innermost(worker.Process.Pid), syscall.SIGTERM), worker.Wait()); err != nil {
			s.Errorf("after SIGTERM: %v", err)
		}
	}
	s.wantEachMessageOnce(c)
}

// innermost follows a process down to the arcmill that it runs, because buildah would turn a signal into a kill.
func innermost(pid int) int {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list) // a thread that has just ended has none
		if child, err := strconv.Atoi(strings.TrimSpace(string(children))); err == nil {
			return innermost(child)
		}
	}
	return pid
}

// startListening returns the address that the worker logs.
func (s site) startListening(worker *exec.Cmd) string {
	s.Helper()
	log, err := worker.StderrPipe()
	s.check(err)
	s.check(worker.Start())
	listening := regexp.MustCompile(`listening.*(127\.0\.0\.1:\d+)`)
	for lines := bufio.NewScanner(log); lines.Scan(); s.Log(lines.Text()) {
		if found := listening.FindStringSubmatch(lines.Text()); found != nil {
			go func() { _, _ = io.Copy(io.Discard, log) }() // a full pipe would block the worker
			return found[1]
		}
	}
	s.Fatalf("%q ended without listening: %v", worker.Args, worker.Wait())
	return ""
}

func (s site) waitUntil(what string, holds func() bool) {
	s.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (s site) outputOf(c container) string {
	flag := slices.IndexFunc(c.args, func(arg string) bool { return strings.HasPrefix(arg, "--out=") })
	return s.outside(c, strings.TrimPrefix(c.args[flag], "--out="))
}

// docIDs is empty for an output that does not exist yet.
func (s site) docIDs(c container) (ids []string) {
	for row, err := range sources.Rows(s.Context(), s.outputOf(c)) {
		if err != nil {
			return nil
		}
		ids = append(ids, row.DocID)
	}
	return ids
}

func (s site) wantEachMessageOnce(c container) {
	s.Helper()
	ids := s.docIDs(c)
	if len(ids) != deployedMessages || len(slices.Compact(slices.Sorted(slices.Values(ids)))) != deployedMessages {
		s.Errorf("%s holds the messages %q, want %d, once each", s.outputOf(c), ids, deployedMessages)
	}
}

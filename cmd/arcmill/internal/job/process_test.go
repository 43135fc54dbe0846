//go:build unix

package job

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
)

// childVariable holds an order in JSON, which makes the test binary do that job instead of the tests.
const childVariable = "TEST_BINARY_RUNS_JOB"

type order struct {
	Job   Job
	Pause time.Duration
	// FullDisk makes each write past 20 KB of a file fail.
	FullDisk bool
	Links    bool
}

func TestMain(m *testing.M) {
	var o order
	if json.Unmarshal([]byte(os.Getenv(childVariable)), &o) != nil {
		os.Exit(m.Run())
	}
	if o.FullDisk {
		must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 20 << 10, Max: 20 << 10}))
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	o.Job.Stages = []pipeline.Stage{pipetest.Stage{Pause: o.Pause, Links: o.Links}}
	fmt.Fprintln(os.Stderr, "started")
	if err := runLogged(ctx, o.Job, os.Stderr); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

type child struct {
	*exec.Cmd
	log *logBuffer
	// lines has a value for each line of the log.
	lines chan struct{}
	ended chan struct{}
}

func (c child) Write(line []byte) (int, error) {
	select {
	case c.lines <- struct{}{}:
	default:
	}
	return c.log.Write(line)
}

func spawn(t *testing.T, o order) child {
	o.Job.Stages = nil
	c := child{exec.CommandContext(t.Context(), must(os.Executable())), &logBuffer{}, make(chan struct{}, 100), make(chan struct{})}
	c.Env, c.Stderr = append(os.Environ(), childVariable+"="+string(must(json.Marshal(o)))), c
	must(0, c.Start())
	go func() {
		_ = c.Wait() // ProcessState has the outcome
		close(c.ended)
	}()
	t.Cleanup(func() { <-c.ended })
	return c
}

func (c child) signal(signal syscall.Signal) { must(0, c.Process.Signal(signal)) }

func (c child) mustSucceed(t *testing.T) {
	t.Helper()
	if <-c.ended; !c.ProcessState.Success() {
		t.Fatalf("%s after\n%s", c.ProcessState, c.log)
	}
}

// killFiftyTimes kills runs a few lines into their log, so that they make headway on a machine of any speed.
// Whenever the work gets done it checks the output and starts afresh.
func killFiftyTimes(t *testing.T, j Job, check func()) {
	random, readable := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for kills := 0; kills < 50; {
		c := spawn(t, order{Job: j, Pause: 2 * time.Millisecond, Links: true})
		for range 1 + random.IntN(5) {
			select {
			case <-c.lines:
			case <-c.ended:
			}
		}
		time.Sleep(time.Duration(random.IntN(8000)) * time.Microsecond)
		_ = c.Process.Kill() // it may have ended
		if <-c.ended; c.ProcessState.Exited() {
			c.mustSucceed(t)
			check()
			must(0, os.RemoveAll(j.Out))
			clear(readable)
			continue
		}
		kills++
		for _, part := range glob(j, "*.parquet") {
			if !readable[part] {
				must(0, must(reading.Check(t.Context(), part, false, j.Store)).Err())
				readable[part] = true
			}
		}
	}
	mustRun(t, j)
	check()
	if drafts := glob(j, ".*"); len(drafts) > 0 {
		t.Errorf("left behind: %q", drafts)
	}
}

func TestFiftyKillsOfARunOnFiles(t *testing.T) {
	slow(t)
	t.Parallel()
	j := linking(newJob(t.TempDir(), makeCorpus(t.TempDir())))
	want := undisturbed(t, j)
	killFiftyTimes(t, j, func() {
		wantRows(t, j, want)
		wantRejects(t, j, corpusRejects)
	})
}

func TestFiftyKillsOfARunOnKafka(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newCluster(t, 3)
	c.fill(3, 60)
	c.say(c.producer(), "oversized "+strings.Repeat("x", 400_000))
	c.fill(3, 60)
	j := linking(c.job())
	j.Kafka.MaxMessage = 300_000
	want := undisturbed(t, j)
	killFiftyTimes(t, j, func() {
		wantRows(t, j, want)
		wantRejects(t, j, 1)
	})
}

func TestConsumersJoinLeaveAndOneFreezesPastItsSession(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newCluster(t, 6)
	j := inGroup(c.job())
	j.Kafka.MaxMessage = 300_000
	member := stream(j)
	members := func(count int) {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		must(c.WaitGroupStable(ctx, "readers", count))
	}
	sentences := c.fill(6, 30)
	first := spawn(t, order{Job: member})
	members(1)
	second := spawn(t, order{Job: member})
	sentences += c.fill(6, 30)
	members(2)

	// The third holds its rows for good, so it has uncommitted ones when it freezes.
	member.Limits = output.Limits{Age: time.Hour}
	frozen := spawn(t, order{Job: member})
	members(3)
	eventually(t, "the third to read", frozen.log.has("reading"))
	for partition := range int32(6) {
		c.send(c.producer(), &kgo.Record{Partition: partition, Value: make([]byte, 400_000)})
	}
	sentences += c.fill(6, 30)
	eventually(t, "the third to hold a reject", frozen.log.has("rejected"))
	frozen.signal(syscall.SIGSTOP)
	eventually(t, "the others to take over", func() bool { return sentencesOf(t, j) >= sentences })

	frozen.signal(syscall.SIGCONT)
	eventually(t, "the third to lose its commit", frozen.log.has("another writer committed this part first"))
	c.fill(6, 30)
	for _, leaving := range []child{first, second, frozen} {
		leaving.signal(syscall.SIGTERM)
		leaving.mustSucceed(t)
	}
	mustRun(t, j)
	j.Kafka.Group = ""
	wantRows(t, j, undisturbed(t, j))
	wantRejects(t, j, 6)
}

func TestADrainTakesOverFromAMemberThatIsKilled(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newCluster(t, 4)
	c.fill(4, 20)
	j := inGroup(c.job())
	stuck := spawn(t, order{Job: j, Pause: time.Hour})
	eventually(t, "the first to read", stuck.log.has("reading"))
	must(0, stuck.Process.Kill())
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, c.job()))
}

func TestAFullDiskHarmsNothingCommitted(t *testing.T) {
	slow(t)
	t.Parallel()
	corpus := t.TempDir()
	j := newJob(t.TempDir(), corpus)
	writeFile(corpus+"/first.txt", "Committed before")
	mustRun(t, j)
	var noise strings.Builder
	for range 10_000 {
		fmt.Fprintln(&noise, rand.Uint64())
	}
	writeFile(corpus+"/second.txt", noise.String())
	j.Limits.Size = 0
	c := spawn(t, order{Job: j, FullDisk: true})
	<-c.ended
	if log := c.log.String(); c.ProcessState.ExitCode() != 1 || !strings.Contains(log, "cannot write to "+partitionOf(j)) || !strings.Contains(log, "file too large") {
		t.Fatalf("%s after\n%s", c.ProcessState, log)
	}
	if report := reportOf(t, j); report.Sentences != 1 || report.Complete || len(report.Faults)+len(glob(j, ".*")) > 0 {
		t.Errorf("got %+v and the drafts %q", report, glob(j, ".*"))
	}
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, j))
}

package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// patience only bounds a run that would otherwise hang.
const patience = 10 * time.Minute

// run is a process of arcmill.
type run struct {
	*exec.Cmd
	mutex sync.Mutex
	log   bytes.Buffer
	// steps has a value for each line that it logs.
	steps chan struct{}
	ended chan struct{}
}

func (r *run) Write(text []byte) (int, error) {
	select {
	case r.steps <- struct{}{}:
	default:
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.log.Write(text)
}

// start runs a command line. The S3 server and its made-up credentials are all that the process is told of.
func (e *episode) start(command ...string) *run {
	ctx, cancel := context.WithTimeout(e.ctx, patience)
	r := &run{Cmd: exec.CommandContext(ctx, command[0], command[1:]...), steps: make(chan struct{}, 100), ended: make(chan struct{})}
	r.Dir, r.Stderr, r.Stdout = e.folder, r, r
	r.Env = []string{
		"PATH=" + os.Getenv("PATH"), "TMPDIR=" + e.folder, "HOME=" + e.folder,
		"AWS_ENDPOINT_URL=" + e.s3.URL, "AWS_ACCESS_KEY_ID=key", "AWS_SECRET_ACCESS_KEY=secret", "AWS_REGION=us-east-1",
	}
	e.runs++
	e.note("$ %s", strings.Join(command, " "))
	must(0, r.Start())
	go func() {
		_ = r.Wait() // ProcessState has the outcome
		cancel()
		close(r.ended)
	}()
	return r
}

// finish waits for a run, and returns its log. No fault excuses a panic, or a claim that the output is damaged.
func (e *episode) finish(r *run) (log string, succeeded bool) {
	const done, usageOrPanic, doneWithRejects = 0, 2, 3
	<-r.ended
	log, status := r.log.String(), r.ProcessState.ExitCode()
	e.note("%s%s", log, r.ProcessState)
	if status == usageOrPanic || strings.Contains(log, "cannot be continued") || strings.Contains(log, "damaged:") ||
		!e.harmed && strings.Contains(log, "is not sound") {
		e.fail("a run ended badly")
	}
	return log, status == done || status == doneWithRejects
}

// calm runs a command that has to succeed. It may first lose to the last upload of a process that was stopped.
func (e *episode) calm(command ...string) {
	log, succeeded := e.finish(e.start(command...))
	if !succeeded && strings.Contains(log, "another run is writing") {
		_, succeeded = e.finish(e.start(command...))
	}
	if !succeeded {
		e.fail("a run without a fault failed")
	}
}

// refused runs a command that has to fail with those words.
func (e *episode) refused(words string, command ...string) {
	if log, succeeded := e.finish(e.start(command...)); succeeded || !strings.Contains(log, words) {
		e.fail("a run did not fail with %q", words)
	}
}

// signalMidway sends a signal shortly after one of a run's first lines or writes to S3. It reports false if the run had ended.
func (e *episode) signalMidway(r *run, signal os.Signal) bool {
	steps, pause := 1+e.random.IntN(3), time.Duration(e.random.IntN(1500))*time.Microsecond
	defer e.s3.watchWrites(r.steps)()
	for range steps {
		select {
		case <-r.steps:
		case <-r.ended:
		}
	}
	time.Sleep(pause)
	return r.Process.Signal(signal) == nil
}

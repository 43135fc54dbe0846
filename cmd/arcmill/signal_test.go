//go:build unix

package main

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestASecondInterruptEndsACommandThatIsStuck(t *testing.T) {
	// Reading a model from a pipe that stays open never returns, whatever the context says.
	pipe := filepath.Join(t.TempDir(), "model")
	cmd := process(t, "show", "Hello", "--model", pipe)
	if err := errors.Join(syscall.Mkfifo(pipe, 0o600), cmd.Start()); err != nil {
		t.Fatal(err)
	}
	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // waits for the reader, so the signal handler is in place
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = writer.Close() }()
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for range 600 {
		_ = cmd.Process.Signal(os.Interrupt) // it fails once the process has ended
		select {
		case err := <-ended:
			if cmd.ProcessState.ExitCode() != exitFailed {
				t.Errorf("got %v, want exit status 1", err)
			}
			return
		case <-time.After(100 * time.Millisecond):
		}
	}
	t.Error("the process is still running")
}

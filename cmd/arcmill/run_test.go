package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// asCommand makes the test binary act as arcmill, so that tests of signals and pipes need no second build.
const asCommand = "TEST_BINARY_IS_ARCMILL"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

// outcome is what a user sees of one run.
type outcome struct {
	stdout, stderr string
	status         int
}

// run runs a command line in this process.
func run(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	return runRoot(t, newRoot(commands()...), stdin, args...)
}

// mustRun is run for a command line that has to succeed. It returns standard output.
func mustRun(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	got := run(t, stdin, args...)
	if got.status != exitDone {
		t.Fatalf("arcmill %q: exit status %d\n%s", args, got.status, got.stderr)
	}
	return got.stdout
}

func runRoot(t *testing.T, root *cobra.Command, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	status := execute(t.Context(), root, args)
	return outcome{stdout.String(), stderr.String(), status}
}

// process prepares a command line as a process of its own, which is killed when the test ends.
func process(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	return cmd
}

package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitUsage    = 2
	exitRejected = 3
)

// usageError is a fault in the command line, not in the data.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errRejected ends a run that finished but set some records aside.
var errRejected = errors.New("some records were rejected")

// execute runs one command line, reports its error and returns the exit status.
func execute(ctx context.Context, root *cobra.Command, args []string) int {
	addBuiltIns(root)
	// Cobra's errors have no type, but whatever fails before a command starts is a fault in the command line.
	started := false
	for _, cmd := range root.Commands() {
		onStart(cmd, func() { started = true })
	}
	root.SetArgs(append([]string{}, args...)) // nil would make cobra read os.Args
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil, isClosedOutput(err):
		return exitDone
	case !started, errors.As(err, new(usageError)):
		root.PrintErrf("arcmill: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitUsage
	case errors.Is(err, errRejected):
		root.PrintErrln("arcmill:", err)
		return exitRejected
	case ctx.Err() != nil && err.Error() == ctx.Err().Error():
		root.PrintErrln("arcmill: interrupted")
		return exitFailed
	}
	root.PrintErrln("arcmill:", err)
	return exitFailed
}

func onStart(cmd *cobra.Command, notify func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			notify()
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onStart(child, notify)
	}
}

// isClosedOutput reports whether the reader of standard output went away, as head does.
// A broken connection to a broker or a store is a real failure.
func isClosedOutput(err error) bool {
	const windowsBrokenPipe, windowsPipeClosing = syscall.Errno(109), syscall.Errno(232)
	var failed *fs.PathError
	if !errors.As(err, &failed) || failed.Path != os.Stdout.Name() {
		return false
	}
	if runtime.GOOS == "windows" {
		return errors.Is(failed, windowsBrokenPipe) || errors.Is(failed, windowsPipeClosing)
	}
	return errors.Is(failed, syscall.EPIPE)
}

// Command arcmill parses text into dependency graphs with traces.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

const (
	exitFailed   = 1
	exitUsage    = 2
	exitRejected = 3
)

// usageError is a fault in the command line, not in the data.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errRejected ends a run that finished but set some records aside.
var errRejected = errors.New("some records were rejected")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	root := &cobra.Command{Use: "arcmill", SilenceErrors: true, SilenceUsage: true}
	root.AddCommand(commands()...)
	err := root.ExecuteContext(ctx)
	stop()
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "arcmill:", err)
	switch {
	case errors.As(err, new(usageError)):
		os.Exit(exitUsage)
	case errors.Is(err, errRejected):
		os.Exit(exitRejected)
	}
	os.Exit(exitFailed)
}

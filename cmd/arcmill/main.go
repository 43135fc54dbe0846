// Command arcmill parses text into dependency graphs with traces.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	// A closed pipe becomes a write error, so that a command still cleans up, and a lost log reader ends no run.
	signal.Ignore(syscall.SIGPIPE)
	os.Exit(execute(untilSignalled(), newRoot(commands()...), os.Args[1:]))
}

// untilSignalled ends at the first Ctrl-C or SIGTERM. A Ctrl-C after that ends the process at once.
// A second SIGTERM does not, because supervisors such as timeout send it to both the process and its group.
func untilSignalled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		for received := range signals {
			if received == os.Interrupt {
				os.Exit(exitFailed)
			}
		}
	}()
	return ctx
}

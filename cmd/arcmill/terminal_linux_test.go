package main

import (
	"io"
	"os"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// onTerminal runs a command line whose standard output is a pseudo-terminal, and returns what the terminal got.
func onTerminal(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skipf("there are no pseudo-terminals: %v", err)
	}
	defer func() { _ = screen.Close() }()
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	terminal, err := os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_WRONLY|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	shown := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(screen) // closing the terminal ends the read with an error
		shown <- text
	}()
	root := newRoot(commands()...)
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(terminal)
	root.SetErr(io.Discard)
	if status, err := execute(t.Context(), root, args), terminal.Close(); status != exitDone || err != nil {
		t.Fatalf("arcmill %q: exit status %d, %v", args, status, err)
	}
	return string(<-shown)
}

func TestControlCharactersReachAPipeButNoTerminal(t *testing.T) {
	const steering = "\x1b[2J\u009b31m\x7f\u202e"
	rows, text := jsonLines(t, acmeRow("Acme"+steering)), "Acme"+steering+" sold glue."
	for _, c := range []struct{ stdin, args string }{
		{rows, "facts - --to=csv"}, {rows, "facts - --to=jsonl"}, {rows, "match {} - --to=csv"}, {rows, "match {} - --to=jsonl"},
		{text, "parse - --model=english-fast --to=jsonl"},
	} {
		args := strings.Fields(c.args)
		if got := onTerminal(t, c.stdin, args...); strings.ContainsAny(got, "\x1b\u009b\x7f\u202e") || !strings.Contains(got, `\u009b`) {
			t.Errorf("%s: the terminal got %q", c.args, got)
		}
		if got := mustRun(t, c.stdin, args...); !strings.Contains(got, "\u009b31m\x7f\u202e") {
			t.Errorf("%s: the pipe got %q", c.args, got)
		}
	}
}

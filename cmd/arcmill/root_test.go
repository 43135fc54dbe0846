package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/spf13/cobra"
)

// sampleRoot has one command, which prints its flags and returns result.
func sampleRoot(result error) *cobra.Command {
	var (
		models    modelFlags
		textField string
	)
	cmd := &cobra.Command{
		Use:  "sample INPUT",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.Printf("%q %v %d %v %s", models.paths, models.weights, models.beam, models.keepTags, textField)
			return result
		},
	}
	models.register(cmd)
	cmd.Flags().StringVar(&textField, "text-field", "text", "")
	return newRoot(cmd)
}

func TestFaultsInTheCommandLineExitWithTwoAndSayWhatWasMeant(t *testing.T) {
	for line, want := range map[string]string{
		"smaple x":                `unknown command "smaple"; did you mean sample?`,
		"smaple x --beam 2":       `unknown command "smaple"; did you mean sample?`,
		"main.go":                 "put parse before it",
		"help smaple":             "did you mean sample?",
		"completion zhs":          "did you mean zsh?",
		"version":                 "did you mean --version?",
		"--verison":               "did you mean --version?",
		"sample":                  "Run 'arcmill sample --help'",
		"sample x --baem 2":       "did you mean --beam?",
		"sample x -beam=2":        "did you mean --beam?",
		"sample x --text_field a": "did you mean --text-field?",
		"sample x --text a":       "did you mean --text-field?",
		"sample x --quux":         "unknown flag: --quux\n",
		"sample x --beam wide":    `invalid argument "wide"`,
		"sample x --beam":         "needs an argument",
	} {
		got := runRoot(t, sampleRoot(nil), "", strings.Fields(line)...)
		if got.status != exitUsage || !strings.Contains(got.stderr, want) || got.stdout != "" {
			t.Errorf("arcmill %s: got %+v, want status 2 and %q", line, got, want)
		}
	}
}

func TestExitStatusFollowsTheError(t *testing.T) {
	for _, c := range []struct {
		result error
		status int
	}{
		{nil, exitDone},
		{errors.New("disk full"), exitFailed},
		{fmt.Errorf("flags: %w", usagef("no such format")), exitUsage},
		{fmt.Errorf("%w: 2 of 9", errRejected), exitRejected},
		{&net.OpError{Op: "write", Err: syscall.EPIPE}, exitFailed},
	} {
		got := runRoot(t, sampleRoot(c.result), "", "sample", "x")
		if got.status != c.status || c.result != nil && !strings.Contains(got.stderr, c.result.Error()) {
			t.Errorf("after %v: got %+v, want status %d and the error", c.result, got, c.status)
		}
	}
}

func TestVariablesFillTheFlagsThatTheCommandLineLeavesOut(t *testing.T) {
	t.Setenv("ARCMILL_MODEL", `a.model,"b,c.model"`)
	t.Setenv("ARCMILL_WEIGHTS", "1,2")
	t.Setenv("ARCMILL_BEAM", "4")
	t.Setenv("ARCMILL_KEEP_TAGS", "true")
	t.Setenv("ARCMILL_TEXT_FIELD", "")
	t.Setenv("ARCMILL_HELP", "true")
	for line, want := range map[string]string{
		"sample x":                    `["a.model" "b,c.model"] [1 2] 4 true text`,
		"sample x --model d --beam 1": `["d"] [1 2] 1 true text`,
	} {
		if got := runRoot(t, sampleRoot(nil), "", strings.Fields(line)...); got.stdout != want {
			t.Errorf("arcmill %s: got %+v, want %s", line, got, want)
		}
	}
	t.Setenv("ARCMILL_BEAM", "wide")
	if got := runRoot(t, sampleRoot(nil), "", "sample", "x"); got.status != exitUsage || !strings.Contains(got.stderr, "ARCMILL_BEAM") {
		t.Errorf("a bad variable: got %+v, want status 2 and its name", got)
	}
}

func TestVersionHelpAndCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"":                       "Available Commands:",
		"--version":              "arcmill version " + release,
		"help sample":            "--text-field",
		"completion bash":        "__start_arcmill",
		"__complete sam":         "sample",
		"__complete sample --be": "--beam",
	} {
		if got := runRoot(t, sampleRoot(nil), "", strings.Fields(line)...); got.status != exitDone || !strings.Contains(got.stdout, want) {
			t.Errorf("arcmill %s: got %+v, want %q", line, got, want)
		}
	}
}

func TestEveryCommandHasASummaryAndAnExample(t *testing.T) {
	for _, cmd := range commands() {
		if cmd.Short == "" || !strings.Contains(cmd.Example, "arcmill "+cmd.Name()) {
			t.Errorf("%s needs Short and Example", cmd.Name())
		}
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err = errors.Join(err, reader.Close()); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"completion bash", "parse ../../examples/corpus", "show Hello"} {
		var stderr strings.Builder
		cmd := process(t, strings.Fields(line)...)
		cmd.Stdout, cmd.Stderr = writer, &stderr
		if err := cmd.Run(); err != nil || stderr.Len() > 0 {
			t.Errorf("arcmill %s: got %v and %q, want a silent success", line, err, stderr.String())
		}
	}
	if err := writer.Close(); err != nil {
		t.Error(err)
	}
}

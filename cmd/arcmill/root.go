package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is the version that --version reports.
const release = "0.1.0"

func newRoot(children ...*cobra.Command) *cobra.Command {
	root := &cobra.Command{
		Use:   "arcmill",
		Short: "Parse text into dependency graphs with traces",
		Long: `arcmill parses text from files or Kafka into dependency graphs with traces, and writes
Parquet, CoNLL-U or JSON Lines. An English model is built in.

Each flag can also come from a variable: --text-field from ARCMILL_TEXT_FIELD.
Exit status: 0 done, 1 failed, 2 wrong usage, 3 done but some records were rejected.`,
		Example: `  arcmill parse corpus/ --out parsed
  echo "She left to buy milk." | arcmill parse -
  arcmill show "It is difficult to guess what she wants to buy."`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          refuseUnknownCommand,
		RunE:          showHelp,
	}
	root.SuggestionsMinimumDistance = 2
	root.SetFlagErrorFunc(explainFlagError)
	for _, child := range children {
		readEnvironmentFirst(child)
		root.AddCommand(child)
	}
	return root
}

func showHelp(cmd *cobra.Command, _ []string) error { return cmd.Help() }

// addBuiltIns adds cobra's help and completion commands, which on their own succeed with any argument.
// It runs once the output is chosen, because the completion command keeps the writer that it finds.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "completion":
			cmd.Args, cmd.RunE, cmd.SuggestionsMinimumDistance = refuseUnknownCommand, showHelp, 2
		case "help":
			cmd.Args = func(_ *cobra.Command, topic []string) error {
				found, rest, err := root.Find(topic)
				if err != nil {
					return err
				}
				return refuseUnknownCommand(found, rest)
			}
		}
	}
}

func version() string {
	revision := ""
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "vcs.revision" {
				revision = fmt.Sprintf("commit %.12s, ", setting.Value)
			}
		}
	}
	return fmt.Sprintf("%s (%s%s, %s/%s)", release, revision, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

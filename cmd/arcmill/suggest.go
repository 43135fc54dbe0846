package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// refuseUnknownCommand checks the arguments of a command that only groups others.
func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	if cmd.Flags().Lookup(args[0]) != nil {
		return fmt.Errorf("unknown command %q; did you mean --%[1]s?", args[0])
	}
	if _, err := os.Stat(args[0]); err == nil && !cmd.HasParent() {
		return fmt.Errorf("unknown command %q; to parse it, put parse before it", args[0])
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// explainFlagError adds the nearest flag to the error about an unknown one.
func explainFlagError(cmd *cobra.Command, err error) error {
	// In "arcmill prase --out x" the fault is the command, not the flag.
	if cmd.HasSubCommands() && cmd.Flags().NArg() > 0 {
		return refuseUnknownCommand(cmd, cmd.Flags().Args())
	}
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" { // a long name after one dash
		typed, _, _ = strings.Cut(letters, "=")
	}
	if near := nearestFlag(cmd.Flags(), typed); near != "" {
		return fmt.Errorf("%w; did you mean --%s?", err, near)
	}
	return err
}

// nearestFlag finds the flag that is a few slips away from typed, or that starts as it does.
func nearestFlag(flags *pflag.FlagSet, typed string) string {
	typed = strings.ToLower(typed)
	nearest, least := "", 0
	flags.VisitAll(func(flag *pflag.Flag) {
		distance := levenshtein.ComputeDistance(typed, flag.Name)
		near := distance <= min(2, len(typed)-1) ||
			strings.HasPrefix(flag.Name, typed) || strings.HasPrefix(typed, flag.Name)
		if near && !flag.Hidden && (nearest == "" || distance < least) {
			nearest, least = flag.Name, distance
		}
	})
	return nearest
}

// offer gives shell completion the values of a flag.
func offer(cmd *cobra.Command, flag string, values ...string) {
	// It fails only for a flag that does not exist, and then there is nothing to complete.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

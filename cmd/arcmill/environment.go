package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// readEnvironmentFirst makes a command fill its flags from ARCMILL_* variables before any check looks at them.
func readEnvironmentFirst(cmd *cobra.Command) {
	checkArgs := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if err := readEnvironment(cmd.Flags()); err != nil || checkArgs == nil {
			return err
		}
		return checkArgs(cmd, args)
	}
}

// readEnvironment sets each flag that the command line left out. An empty variable counts as unset.
func readEnvironment(flags *pflag.FlagSet) error {
	var faults []error
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "ARCMILL_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		value := os.Getenv(variable)
		if value == "" || flag.Changed || flag.Name == "help" {
			return
		}
		if err := setFlag(flags, flag, value); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", variable, err))
		}
	})
	return errors.Join(faults...)
}

// setFlag reads the values of a repeatable flag as one CSV row, so that a path with a comma can be quoted.
func setFlag(flags *pflag.FlagSet, flag *pflag.Flag, value string) error {
	if flag.Value.Type() != "stringArray" {
		return flags.Set(flag.Name, value)
	}
	values, err := csv.NewReader(strings.NewReader(value)).Read()
	for _, one := range values {
		err = errors.Join(err, flags.Set(flag.Name, one))
	}
	return err
}

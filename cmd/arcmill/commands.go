package main

import "github.com/spf13/cobra"

func commands() []*cobra.Command {
	return []*cobra.Command{
		parseCommand(),
		factsCommand(),
		matchCommand(),
		infoCommand(),
		compactCommand(),
		evalCommand(),
		convertCommand(),
		showCommand(),
		diffCommand(),
		trainCommand(),
		adaptCommand(),
		serveCommand(),
	}
}

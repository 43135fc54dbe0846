package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/extract"
)

type matchFlags struct {
	queryFlags
	tree bool
}

func matchCommand() *cobra.Command {
	var f matchFlags
	cmd := &cobra.Command{
		Use:   "match PATTERN PARSED",
		Short: "Find a Semgrex pattern in parsed sentences",
		Long: `Find a pattern in the graphs of parsed sentences. The language is Semgrex:

  {lemma:buy;tag:/VB.*/}=verb   a named word, by its word, lemma, upos, tag, feats or entity
  A >obj B    A <obj B          B is A's object; A is B's object
  A >> B      A << B            a chain of arcs leads from A to B; from B to A
  A . B       A .. B            B comes straight after A; anywhere after A
  A !>obj B   A ?>obj B         A has no such object; A may have one
  A [>obj B | >obl C]           either
  A >obj (B >det C)             without the brackets, >det would start from A too

A sentence on which the pattern takes over 1,000,000 steps or has over 10,000 matches is
skipped with a warning, and the exit status is then 3.

` + parsedHelp,
		Example: `  arcmill match '{lemma:acquire} >nsubj {entity:ORG}=buyer >obj {}=target' parsed
  arcmill match '{upos:VERB}=verb >/obl:.*/ {}=oblique' parsed --min-confidence 0.8 --to jsonl
  arcmill match '{}=noun >acl:relcl {}=clause' parsed --tree --out relatives`,
		Args: cobra.ExactArgs(2),
		RunE: f.run,
	}
	f.register(cmd, "follow only the arcs whose confidence is at least this `number`")
	cmd.Flags().BoolVar(&f.tree, "tree", false, "follow the basic tree, and not the graph")
	return cmd
}

func (f *matchFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.complete(cmd, args[1]); err != nil {
		return err
	}
	pattern, err := extract.Compile(args[0], extract.PatternOptions{Tree: f.tree, MinConfidence: f.minConfidence})
	if err != nil {
		return usageError{err}
	}
	totals, err := query.Matches(pattern).Run(cmd.Context(), f.Options)
	if err != nil {
		return err
	}
	if slices.Contains(pattern.Columns(), "entities") && !totals.SawEntities && totals.Sentences > 0 {
		f.Warn("The pattern asks for entities, but no row has any. If an older model or version wrote the rows, parse again into a new folder.")
	}
	return f.conclude(totals, "matches")
}

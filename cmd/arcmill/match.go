package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/extract"
)

type matchFlags struct {
	queryFlags
	tree  bool
	rules string
}

func matchCommand() *cobra.Command {
	var f matchFlags
	cmd := &cobra.Command{
		Use:   "match {PATTERN | --rules FILE} PARSED",
		Short: "Find a Semgrex pattern, or a file of them, in parsed sentences",
		Long: `Find a pattern in the graphs of parsed sentences. The language is Semgrex:

  {lemma:buy;tag:/VB.*/}=verb   a named word, by its word, lemma, upos, tag, feats or entity
  A >obj B    A <obj B          B is A's object; A is B's object
  A >> B      A << B            a chain of arcs leads from A to B; from B to A
  A . B       A .. B            B comes straight after A; anywhere after A
  A !>obj B   A ?>obj B         A has no such object; A may have one
  A [>obj B | >obl C]           either
  A >obj (B >det C)             without the brackets, >det would start from A too

A file of rules runs many patterns in one pass, and they can use its lists:

  lists:
    buy: [buy, acquire, purchase]
    firms: {file: firms.txt}    # a word or a name of several words on each line
  rules:
    acquisition: '{lemma:@buy} >/nsubj.*/ {name:@firms}=buyer >obj {}=target'

A sentence on which a pattern takes over 1,000,000 steps or has over 10,000 matches is
skipped with a warning, and the exit status is then 3.

` + parsedHelp,
		Example: `  arcmill match '{lemma:acquire} >nsubj {entity:ORG}=buyer >obj {}=target' parsed
  arcmill match '{upos:VERB}=verb >/obl:.*/ {}=oblique' parsed --min-confidence 0.8 --to jsonl
  arcmill match '{}=noun >acl:relcl {}=clause' parsed --tree --out relatives
  arcmill match --rules rules.yaml parsed --out hits`,
		Args: cobra.RangeArgs(1, 2),
		RunE: f.run,
	}
	f.register(cmd, "follow only the arcs whose confidence is at least this `number`")
	cmd.Flags().BoolVar(&f.tree, "tree", false, "follow the basic tree, and not the graph")
	cmd.Flags().StringVar(&f.rules, "rules", "", "run the named patterns of this YAML `file`, in place of PATTERN")
	return cmd
}

func (f *matchFlags) run(cmd *cobra.Command, args []string) error {
	if f.rules != "" && len(args) == 2 {
		return usagef("give either a PATTERN or --rules, and then PARSED")
	} else if f.rules == "" && len(args) == 1 {
		return usagef("give a PATTERN or --rules FILE, and then PARSED")
	}
	if err := f.complete(cmd, args[len(args)-1]); err != nil {
		return err
	}
	settings := map[string]string{"version of the rules": strconv.Itoa(extract.RulesVersion)}
	if f.tree {
		settings["tree"] = "true"
	}
	if f.minConfidence > 0 {
		settings["min-confidence"] = strconv.FormatFloat(float64(f.minConfidence), 'g', -1, 32)
	}
	matcher, err := f.compile(args[0], settings)
	if err != nil {
		return usageError{err}
	}
	matches, hints := query.Matches(matcher, settings)
	totals, err := matches.Run(cmd.Context(), f.Options)
	if err != nil {
		return err
	}
	if totals.Sentences > 0 {
		for _, line := range hints.Lines() {
			f.Warn(line)
		}
	}
	return f.conclude(totals, "matches")
}

// compile reads the rules, or else the pattern, and adds to the settings what tells them from others.
func (f *matchFlags) compile(pattern string, settings map[string]string) (query.Matcher, error) {
	options := extract.PatternOptions{Tree: f.tree, MinConfidence: f.minConfidence}
	if f.rules == "" {
		settings["the pattern"] = pattern
		return extract.Compile(pattern, options)
	}
	rules, err := extract.ReadRules(f.rules, options)
	if err == nil {
		settings["the rules' digest"] = rules.Digest()
	}
	return rules, err
}

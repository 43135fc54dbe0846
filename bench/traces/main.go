// Command traces measures trace detection and antecedent recovery, and rewrites their tables in the docs.
//
//	go run ./bench/traces [flags] [default] [paper] [tagger]
//
// Run it from the top of the checkout. Without arguments it makes all three tables.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/arcmill/arcmill/model"
)

// bench holds the settings of a run.
type bench struct {
	corpora, split, checkpoints, models string
}

var tables = map[string]func(*bench, context.Context) (string, error){
	"default": (*bench).builtInModels,
	"paper":   (*bench).paperComparisons,
	"tagger":  (*bench).featureGroups,
}

// pages says where each table stands.
var pages = map[string]string{"default": "traces.md", "paper": "papers.md", "tagger": "papers.md"}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "traces:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	var b bench
	flag.StringVar(&b.corpora, "corpora", cmp.Or(os.Getenv("ARCMILL_CORPORA"), "../shared/data"), "folder that holds penn-masc and penn-craft")
	flag.StringVar(&b.split, "split", "test", "part of the corpora to score on")
	flag.StringVar(&b.checkpoints, "checkpoints", filepath.Join(os.TempDir(), "arcmill-bench-traces"), "folder that keeps finished training")
	flag.StringVar(&b.models, "models", strings.Join(model.Names(), ","), "names or files of the models for the table \"default\"")
	docs := flag.String("docs", "docs", "folder of the pages whose tables to rewrite; empty only prints them")
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"default", "paper", "tagger"}
	}
	for _, name := range names {
		if tables[name] == nil {
			return fmt.Errorf("there is no table %q; choose from default, paper and tagger", name)
		}
		table, err := tables[name](&b, ctx)
		if err != nil {
			return err
		}
		if fmt.Println(table); *docs != "" {
			if err := rewrite(filepath.Join(*docs, pages[name]), name, table); err != nil {
				return err
			}
		}
	}
	return nil
}

// rewrite replaces what stands between a table's two markers.
func rewrite(page, name, table string) error {
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	start, end := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, _ := strings.Cut(string(text), start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s has no place for the table between %q and %q", page, start, end)
	}
	return os.WriteFile(page, []byte(before+start+table+end+after), 0o644)
}

// table builds a Markdown table.
type table struct{ strings.Builder }

func newTable(headings ...string) *table {
	t := new(table)
	t.row(headings...)
	t.WriteString("|---" + strings.Repeat("|--:", len(headings)-1) + "|\n")
	return t
}

func (t *table) row(cells ...string) { t.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

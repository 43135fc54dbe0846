// Command expand makes Penn trees from a file of patterns. The file's opening comment describes its format.
//
//	go run ./model/data/expand model/data/links/*.txt > model/data/links/links.mrg
package main

import (
	"bufio"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
)

func main() {
	g := grammar{tables: map[string]*table{}, random: rand.New(rand.NewPCG(1, 0))}
	for _, path := range os.Args[1:] {
		text, err := os.ReadFile(path)
		if err != nil {
			log.Fatal(err)
		}
		g.read(string(text))
	}
	out := bufio.NewWriter(os.Stdout)
	for _, tree := range g.trees() {
		_, _ = fmt.Fprintln(out, tree) // Flush reports a failure
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}

type table struct {
	columns []string
	rows    [][]string
	// deck holds the rows not yet drawn. Drawing without replacement uses every row equally often.
	deck []int
}

type grammar struct {
	tables map[string]*table
	random *rand.Rand
	// drawn gives the row of each table that the present sentence uses.
	drawn map[string][]string
}

func (g *grammar) read(text string) {
	var current *table
	for line := range strings.Lines(text) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			names := strings.Fields(strings.Trim(line, "[]"))
			current = &table{columns: names[1:]}
			g.tables[names[0]] = current
		default:
			for row := range strings.SplitSeq(line, " ; ") {
				cells := strings.Split(row, "|")
				if current == nil || len(cells) != max(len(current.columns), 1) {
					log.Fatalf("the row %q does not fit the columns of its table", row)
				}
				current.rows = append(current.rows, cells)
			}
		}
	}
}

func (g *grammar) table(name string) *table {
	if g.tables[name] == nil {
		log.Fatalf("there is no table %q", name)
	}
	return g.tables[name]
}

// trees expands each row of the table "sentence" as often as it asks, and leaves out repeats.
func (g *grammar) trees() (trees []string) {
	seen := map[string]bool{}
	for _, row := range g.table("sentence").rows {
		count, err := strconv.Atoi(strings.TrimSpace(row[0]))
		if err != nil {
			log.Fatal(err)
		}
		for range count {
			g.drawn = map[string][]string{}
			if tree := g.bracket(g.expand(row[1])); !seen[tree] {
				seen[tree], trees = true, append(trees, tree)
			}
		}
	}
	return trees
}

var spacedBrackets = strings.NewReplacer("(", " (", ")", " ) ")

// expand returns the words and brackets of a pattern.
func (g *grammar) expand(pattern string) (tokens []string) {
	for token := range strings.FieldsSeq(spacedBrackets.Replace(pattern)) {
		switch verb, form, inflected := strings.Cut(token, "+"); {
		case inflected:
			form, subject, _ := strings.Cut(form, "~")
			words := g.expand(verb) // a particle may follow
			tokens = append(append(tokens, g.inflect(words[0], form, isPlural(g.expand(subject)))), words[1:]...)
		case token[0] == '$':
			tokens = append(tokens, g.expand(g.cell(token[1:]))...)
		default:
			tokens = append(tokens, token)
		}
	}
	return tokens
}

func (g *grammar) cell(reference string) string {
	name, column, _ := strings.Cut(reference, ".")
	t := g.table(strings.TrimSuffix(name, "'"))
	if g.drawn[name] == nil {
		if len(t.deck) == 0 {
			t.deck = g.random.Perm(len(t.rows))
		}
		g.drawn[name], t.deck = t.rows[t.deck[0]], t.deck[1:]
	}
	for i, c := range t.columns {
		if c == column {
			return g.drawn[name][i]
		}
	}
	if column != "" {
		log.Fatalf("the table %q has no column %q", name, column)
	}
	return g.drawn[name][0]
}

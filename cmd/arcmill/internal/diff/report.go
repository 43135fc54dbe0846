package diff

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/arcmill/arcmill/internal/base/printable"
)

// Report says how two parses differ. Its JSON form is what diff --json prints.
type Report struct {
	// Old and New say where the parses are. The caller sets them.
	Old string `json:"old"`
	New string `json:"new"`
	// Matched counts the sentences that both parses have, and Changed those of them whose analysis differs.
	Matched int64     `json:"matched"`
	Changed int64     `json:"changed"`
	OnlyOld Unmatched `json:"only_old"`
	OnlyNew Unmatched `json:"only_new"`
	// Layers cover the matched sentences.
	Layers []Layer `json:"layers"`
}

// Unmatched are the sentences of one parse that the other lacks, or cuts elsewhere.
type Unmatched struct {
	Sentences int64     `json:"sentences"`
	Examples  []Example `json:"examples,omitempty"`
}

// Counts say how many tags, arcs, traces or entities each parse has, and how many of them the other lacks.
type Counts struct {
	Old     int64 `json:"old"`
	New     int64 `json:"new"`
	Removed int64 `json:"removed"`
	Added   int64 `json:"added"`
}

// Layer is one kind of annotation, with the labels that changed, the most changed first.
type Layer struct {
	Name string `json:"name"`
	Counts
	Labels []Label `json:"labels"`
}

// Label is a tag, a relation or a type of trace or entity. A layer that is not broken down has one, with no name.
type Label struct {
	Name string `json:"name"`
	Counts
	Examples []Example `json:"examples,omitempty"`
}

// Place identifies a row.
type Place struct {
	Source string `json:"source"`
	DocID  string `json:"doc_id"`
	Index  int64  `json:"sent_index"`
}

// Example is a sentence, with what changed at one of its words.
type Example struct {
	key key
	Place
	Text    string   `json:"text"`
	Removed []string `json:"removed,omitempty"`
	Added   []string `json:"added,omitempty"`
}

func (c *Counts) add(other Counts) {
	c.Old, c.New, c.Removed, c.Added = c.Old+other.Old, c.New+other.New, c.Removed+other.Removed, c.Added+other.Added
}

// WriteText prints the report with at most top labels for each layer.
func (r *Report) WriteText(w io.Writer, top int) error {
	var out printer
	out.printf("Old: %s\nNew: %s\n", printable.Line(r.Old), printable.Line(r.New))
	out.printf("Sentences in both parses: %d\nOf these, changed: %d\n", r.Matched, r.Changed)
	for side, only := range []Unmatched{oldSide: r.OnlyOld, newSide: r.OnlyNew} {
		if only.Sentences > 0 {
			out.printf("Only in the %s parse: %d\n", sideNames[side], only.Sentences)
			out.examples(only.Examples)
		}
	}
	if r.Matched == 0 && r.OnlyOld.Sentences > 0 && r.OnlyNew.Sentences > 0 {
		out.printf("If the corpus was moved or renamed between the parses, try --ignore-source.\n")
	}
	if r.Changed > 0 {
		out.heading("layer")
		for _, layer := range r.Layers {
			out.counts(layer.Name, layer.Counts)
		}
	}
	for _, layer := range r.Layers {
		if len(layer.Labels) > 0 && top > 0 {
			out.labels(layer, top)
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

type printer struct{ strings.Builder }

func (p *printer) printf(format string, args ...any) { fmt.Fprintf(&p.Builder, format, args...) }

func (p *printer) heading(name string) {
	p.printf("\n%-14s %12s %12s %11s %11s %10s\n", name, "old", "new", "removed", "added", "agreement")
}

// counts gives the agreement as an F-score, rounded down so that 100 means no change.
func (p *printer) counts(name string, c Counts) {
	hundredths := int64(10000)
	if c.Old+c.New > 0 {
		hundredths = 20000 * (c.Old - c.Removed) / (c.Old + c.New)
	}
	p.printf("%-14s %12d %12d %11d %11d %9.2f%%\n", printable.Line(name), c.Old, c.New, c.Removed, c.Added, float64(hundredths)/100)
}

func (p *printer) labels(layer Layer, top int) {
	p.heading(layer.Name)
	for _, label := range layer.Labels[:min(top, len(layer.Labels))] {
		p.counts(cmp.Or(label.Name, "all"), label.Counts)
		p.examples(label.Examples)
	}
	if more := len(layer.Labels) - top; more > 0 {
		p.printf("and %d more (see --top)\n", more)
	}
}

func (p *printer) examples(examples []Example) {
	const width = 160
	for _, e := range examples {
		p.printf("    %s, sentence %d: %s\n", printable.Line(e.DocID), e.Index, printable.Short(e.Text, width))
		for _, removed := range e.Removed {
			p.printf("      - %s\n", printable.Short(removed, width))
		}
		for _, added := range e.Added {
			p.printf("      + %s\n", printable.Short(added, width))
		}
	}
}

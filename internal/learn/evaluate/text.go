package evaluate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/learn/metric"
)

type line struct {
	name string
	metric.Count
}

// Text lays the report out as tables. byLabel adds a line for each label and trace type.
func (r *Report) Text(byLabel bool) string {
	var out strings.Builder
	if r.Model != "" {
		fmt.Fprintf(&out, "Model %s\n\n", r.Model)
	}
	var ud []line
	for _, name := range r.udOrder {
		ud = append(ud, line{name, r.UD[name]})
	}
	if ud != nil {
		writeTable(&out, "Shared task", ud)
	}
	writeArcs(&out, "Tree", r.Tree, byLabel)
	writeArcs(&out, "Graph", r.Graph, byLabel)
	if t := r.Traces; t != nil {
		writeTable(&out, "Traces", []line{{"detection", t.Detection}, {"antecedent", t.Antecedent}, {"bound only", t.BoundOnly}})
		if byLabel {
			writeTable(&out, "Detection by type", commonestFirst(t.DetectionByType))
			writeTable(&out, "Antecedent by type", commonestFirst(t.ByType))
		}
	}
	if e := r.Entities; e != nil {
		writeTable(&out, "Entities", append([]line{{"all", e.All}}, commonestFirst(e.ByType)...))
	}
	if r.Links != nil {
		r.Links.write(&out)
	}
	if r.ModelLabelled {
		out.WriteString("The gold side is model-labelled, so these figures measure agreement and not accuracy.\n")
	}
	for _, note := range r.Notes {
		out.WriteString(printable.Line(note) + "\n")
	}
	return strings.TrimRight(out.String(), "\n") + "\n"
}

func writeArcs(out *strings.Builder, title string, a *metric.ArcScores, byLabel bool) {
	if a == nil {
		return
	}
	lines := []line{{"labelled", a.Labelled}, {"unlabelled", a.Unlabelled}}
	if a.BeyondTree.Gold > 0 {
		lines = append(lines, line{"beyond the tree", a.BeyondTree})
	}
	writeTable(out, title, append(lines, line{"exact match", a.Exact}, line{"exact, unlabelled", a.ExactUnlabelled}))
	if byLabel {
		writeTable(out, title+" by label", commonestFirst(a.ByLabel))
	}
}

func commonestFirst(counts map[string]metric.Count) []line {
	var lines []line
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		lines = append(lines, line{printable.Line(name), counts[name]})
	}
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(b.Gold, a.Gold) })
	return lines
}

func writeTable(out *strings.Builder, title string, lines []line) {
	writeHeader(out, title)
	for _, l := range lines {
		writeLine(out, l.name, l.Count, l.Gold)
	}
	out.WriteByte('\n')
}

func writeHeader(out *strings.Builder, title string) {
	fmt.Fprintf(out, "%-24s %9s %7s %7s %8s\n", title, "precision", "recall", "F", "gold")
}

type scored interface {
	P() float64
	R() float64
	F() float64
}

func writeLine(out *strings.Builder, name string, s scored, gold int) {
	fmt.Fprintf(out, "  %-22s %9.2f %7.2f %7.2f %8d\n", name, s.P(), s.R(), s.F(), gold)
}

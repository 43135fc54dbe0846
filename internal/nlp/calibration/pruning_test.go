package calibration

import (
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func TestPruningDropsOnlyDoubtfulArcsThatTheGraphCanSpare(t *testing.T) {
	data, _ := (&Pruning{Least: 0.35}).MarshalBinary()
	pruning, err := UnmarshalPruning(data)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name       string
		confidence float32
		// change turns the arc of the tree above a word into another.
		change map[int]sentence.Arc
		kept   bool
	}{
		{name: "doubtful", confidence: 0.3},
		{name: "likely", confidence: 0.4, kept: true},
		{name: "the role of a relative pronoun", confidence: 0.3, change: map[int]sentence.Arc{3: rowtest.Arc(1, 3, "ref")}, kept: true},
		{name: "below a gap in the tree", confidence: 0.3, change: map[int]sentence.Arc{2: rowtest.Arc(1, 2, "acl")}, kept: true},
	} {
		row := rowtest.Tree("Otters/NOUN/2/nsubj try/VERB/0/root to/PART/4/mark swim/VERB/2/xcomp")
		for word, arc := range c.change {
			row.Arcs[word-1] = arc
		}
		row.Arcs = append(row.Arcs, rowtest.Arc(4, 1, "nsubj:xsubj"))
		for i := range row.Arcs {
			row.Arcs[i].Confidence = c.confidence
		}
		want := slices.Clone(row.Arcs)
		if !c.kept {
			want = want[:4]
		}
		if pruning.Apply(&row); !slices.Equal(row.Arcs, want) {
			t.Errorf("%s: got %v, want %v", c.name, row.Arcs, want)
		}
	}
}

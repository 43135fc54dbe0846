package tracetrain

import (
	"maps"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
)

func gerundSamples(folder, brackets, trace string, count int) (samples []Sample) {
	text := "We/PRP/2/nsubj won/VBD/0/root by/IN/4/mark " + trace + " cheating/VBG/2/advcl"
	for range count {
		gold, parsed := &treebank.Sentence{Sentence: *tracetest.Parse(text), Brackets: brackets}, tagged(text)
		gold.Source = folder + "/trees.mrg"
		samples = append(samples, Sample{Gold: gold, Parsed: parsed, Guesses: guessesOf(parsed.Traces)})
	}
	return samples
}

func TestALargeSparingCorpusDoesNotTakeAwayLinks(t *testing.T) {
	samples := append(gerundSamples("sparing", "*T*-1", "<PRO-NP>", 500), gerundSamples("penn", "*-1", "<NP-NP:0-1>", 20)...)
	want := map[string]antecedent.Convention{"sparing": antecedent.Sparing, "penn": antecedent.Penn, "craft": antecedent.Craft}
	if got := conventionsOf(append(gerundSamples("craft", "*", "<PRO-NP>", 60), samples...)); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	// The tagger has followed the larger corpus.
	s := tagged("We/PRP/2/nsubj won/VBD/0/root by/IN/4/mark <PRO-NP> cheating/VBG/2/advcl")
	if resolveTagged(Antecedents(samples, nil, 1).NewResolver(), s); tracetest.Links(s) != "*cheating nsubj:xsubj We" {
		t.Errorf("got %q with %q", tracetest.Show(s), tracetest.Links(s))
	}
}

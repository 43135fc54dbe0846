package parser

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/sentence"
)

func TestExamplesSurviveTheRoundTrip(t *testing.T) {
	gold := treebank(examples)
	for _, sys := range systems {
		for _, o := range []Options{{}, {Backward: true}, {Direct: true}} {
			o.System = sys.name
			sc := learn(t, gold, o)
			for i, s := range gold {
				got := sc.RoundTrip(s)
				checkValid(t, &got, true)
				if !slices.Equal(got.Tokens, s.Tokens) || sys.graphs && written(&got) != examples[i] {
					t.Errorf("%+v:\ngot  %s\nwant %s", o, written(&got), examples[i])
				}
			}
		}
	}
}

func TestUnseenSentences(t *testing.T) {
	sc := learn(t, treebank(examples), Options{})
	for _, c := range []struct{ name, gold, want string }{
		{"a new preposition is copied", "Go/0:root Über/3:case Rome/1:obl/1:obl:x", "Go/0:root Über/3:case Rome/1:obl/1:obl:über"},
		{"an invalid one is not", "Go/0:root 4/3:case Rome/1:obl/1:obl:for", "Go/0:root 4/3:case Rome/1:obl"},
		{"an unknown subtype is dropped", "Go/0:root home/1:obl:npmod", "Go/0:root home/1:obl"},
		{"a word under an empty node gets its tree arc", "Go/0:root home/1:obl/", "Go/0:root home/1:obl"},
	} {
		if got := sc.RoundTrip(annotated(c.gold)); written(&got) != c.want {
			t.Errorf("%s: got %s", c.name, written(&got))
		}
	}
}

func TestGraphsWithoutATree(t *testing.T) {
	gold := treebank([]string{
		"the/0:/ cat/0:/1:BV|3:ARG1|6:ARG1 sat/0:/0:root and/0:/ then/0:/ slept/0:/0:root|3:and|5:ARG1",
		"no/0:/ top/0:/1:BV",
	})
	for _, sys := range systems {
		sc := learn(t, gold, Options{System: sys.name})
		for _, s := range gold {
			got := sc.RoundTrip(s)
			checkValid(t, &got, false)
			if sys.graphs && !slices.EqualFunc(got.Arcs, s.Arcs, func(a, b sentence.Arc) bool { return compareArcs(a, b) == 0 }) {
				t.Errorf("%s: got %s", sys.name, written(&got))
			}
		}
	}
	got := learn(t, gold, Options{System: "standard"}).RoundTrip(gold[0])
	if cat := got.Tokens[1]; cat.Head != 1 || cat.Deprel != "BV" {
		t.Errorf("a tree system should keep the nearest head: %s", written(&got))
	}
}

func TestFurtherRootsStayInTheGraph(t *testing.T) {
	gold := annotated("Stop/0:root !/1:punct Go/0:root")
	got := learn(t, []*sentence.Sentence{gold}, Options{}).RoundTrip(gold)
	if want := "Stop/0:root !/1:punct Go/1:dep/0:root"; written(&got) != want {
		t.Errorf("got %s, want %s", written(&got), want)
	}
}

// Paths have at most four steps, which any graph of five words fits.
func TestLiftingAndReversalLoseNothingOnSmallGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		gold, o := drawGraph(t, 5, false, true), drawOptions(t)
		o.System = rapid.SampledFrom([]string{"dag", "dag-eager"}).Draw(t, "system")
		if got := learn(t, []*sentence.Sentence{gold}, o).RoundTrip(gold); written(&got) != written(gold) {
			t.Fatalf("got  %s\nwant %s", written(&got), written(gold))
		}
	})
}

func TestAnyGoldSentenceGivesAValidDerivation(t *testing.T) {
	eachSystem(t, func(t *rapid.T, _ *system, o Options) {
		n := rapid.IntRange(0, 9).Draw(t, "words")
		word, relation := rapid.Int32Range(-1, int32(n)+1), rapid.SampledFrom([]string{"", "root", "nsubj", "obl:of", "conj", "new"})
		broken := new(sentence.Sentence)
		for range n {
			broken.Tokens = append(broken.Tokens, sentence.Token{Form: "of", Head: word.Draw(t, "head"), Deprel: relation.Draw(t, "deprel")})
			broken.Arcs = append(broken.Arcs, sentence.Arc{Head: word.Draw(t, "from"), Dependent: word.Draw(t, "to"), Label: relation.Draw(t, "label")})
		}
		gold := treebank(examples)
		if rapid.Bool().Draw(t, "seen") {
			gold = append(gold, broken)
		}
		o.MaxMoves = rapid.IntRange(0, 30).Draw(t, "moves")
		sc := learn(t, gold, o)
		for _, s := range []*sentence.Sentence{broken, drawGraph(t, 9, false, true)} {
			got := sc.RoundTrip(s)
			checkValid(t, &got, sc.connected)
		}
	})
}

package parser

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/sentence"
)

func eachSystem(t *testing.T, test func(t *rapid.T, sys *system, o Options)) {
	for _, sys := range systems {
		t.Run(sys.name, rapid.MakeCheck(func(t *rapid.T) {
			o := drawOptions(t)
			o.System = sys.name
			test(t, sys, o)
		}))
	}
}

func TestOracleRebuildsWhatTheSystemCanExpress(t *testing.T) {
	eachSystem(t, func(t *rapid.T, sys *system, o Options) {
		gold := drawGraph(t, 11, !sys.crossing, sys.graphs)
		o.Direct = true
		sc := learn(t, []*sentence.Sentence{gold}, o)
		if got := sc.RoundTrip(gold); written(&got) != written(gold) {
			t.Fatalf("got  %s\nwant %s", written(&got), written(gold))
		}
		if slices.ContainsFunc(sc.moves, func(m move) bool { return m.label.lifted() || m.label.reversed }) {
			t.Fatalf("%s needed a transform", written(gold))
		}
	})
}

func TestAnyLegalMovesEndInAValidGraph(t *testing.T) {
	eachSystem(t, func(t *rapid.T, sys *system, o Options) {
		gold := append(treebank(examples), drawGraph(t, 9, false, true), drawGraph(t, 9, true, true))
		sc := learn(t, gold, o)
		scorer := &noise{seed: rapid.Uint64().Draw(t, "seed"), broken: rapid.IntRange(0, 4).Draw(t, "broken") == 0}
		for c := range scorer.bias {
			scorer.bias[c] = float32(rapid.IntRange(-1, 1).Draw(t, "bias")) * 5
		}
		n := rapid.IntRange(0, 25).Draw(t, "length")
		s := parse(t, sc, Search{}, scorer, n)[0]
		checkValid(t, s, true)
		if limit := n * (2*maxAttachments + 6); !sys.crossing && scorer.calls > limit {
			t.Fatalf("%d words took %d moves", n, scorer.calls)
		}
		for _, a := range s.Arcs {
			if _, suffix, ok := cutMarker(sc, a.Label); (a.Head == 0) != (a.Label == rootRelation) || ok && !isValidSuffix(suffix) {
				t.Fatalf("invalid label in %s", written(s))
			}
		}

		search := Search{Kind: rapid.SampledFrom([]string{"beam", "best-first"}).Draw(t, "search"), Beam: 3}
		if sc.ScoresArcs() {
			search = Search{Kind: "eisner"}
		}
		checkValid(t, parse(t, sc, search, scorer, min(n, 8))[0], true)
	})
}

func cutMarker(sc *Scheme, label string) (relation, suffix string, found bool) {
	if relation = sc.names[sc.relation(label)]; relation == label {
		return label, "", false
	}
	return relation, label[len(relation)+1:], true
}

// The two derivations of Figure 2 in Sagae and Tsujii (2008).
func TestThePapersDerivations(t *testing.T) {
	for text, want := range map[string][]Action{
		"X/2:a/2:a|3:b Y/3:c Z/0:root": {Shift, Shift, LeftAttach, Shift, LeftReduce, LeftReduce, RightReduce},
		"X/0:root Y/1:a Z/2:b/1:c|2:b": {Shift, Shift, Shift, RightAttach, RightReduce, Shift, RightReduce, RightReduce},
	} {
		gold := annotated(text)
		var got []Action
		for _, m := range learn(t, []*sentence.Sentence{gold}, Options{Direct: true}).transform(gold).moves {
			got = append(got, m.class.action())
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestMaskLeavesExactlyTheLegalMoves(t *testing.T) {
	gold := treebank(examples)
	sc := learn(t, gold, Options{})
	for _, s := range gold {
		sc.Derive(s, func(s *State, oracle int) {
			scores := make([]float32, sc.Stride())
			sc.Mask(s.Legal(), scores)
			for m, score := range scores {
				if legal := m < sc.Moves() && s.Legal()&sc.moves[m].class.bit() != 0; legal != (score == 0) || m == oracle && !legal {
					t.Fatalf("move %d has score %v under %b", m, score, s.Legal())
				}
			}
		})
	}
}

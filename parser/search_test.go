package parser

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/parser/internal/spanning"
	"github.com/arcmill/arcmill/sentence"
)

func TestBatchingChangesNothing(t *testing.T) {
	sc := learn(t, treebank(examples), Options{})
	lengths := make([]int, 3*MaxStates)
	for i := range lengths {
		lengths[i] = i * 7 % 13
	}
	for _, search := range []Search{{}, {Beam: 4}, {Kind: "best-first", Beam: 2}} {
		for i, together := range parse(t, sc, search, &noise{}, lengths...) {
			if alone := parse(t, sc, search, &noise{}, lengths[i])[0]; !reflect.DeepEqual(alone, together) {
				t.Fatalf("%+v: alone %s, together %s", search, written(alone), written(together))
			}
		}
	}
}

func TestAWidthOfOneIsGreedy(t *testing.T) {
	sc := learn(t, treebank(examples), Options{})
	want := parse(t, sc, Search{}, &noise{}, 2, 9, 30)
	for _, kind := range []string{"beam", "best-first"} {
		if got := parse(t, sc, Search{Kind: kind, Beam: 1}, &noise{}, 2, 9, 30); !reflect.DeepEqual(got, want) {
			t.Errorf("%s differs from greedy", kind)
		}
	}
}

// likeliest tries every derivation from s.
func likeliest(s *State, scorer Scorer) (float64, []edge) {
	if !s.advance() {
		return 0, s.edges
	}
	scores, total := make([]float32, s.scheme.Stride()), 0.0
	scorer.Score([]*State{s}, scores)
	s.scheme.Mask(s.legal, scores)
	for _, score := range scores {
		total += math.Exp(float64(score))
	}
	best, winner := math.Inf(-1), []edge(nil)
	for m, score := range scores {
		if score != impossible {
			var next State
			next.copyFrom(s)
			next.apply(m, 1)
			if rest, edges := likeliest(&next, scorer); rest+float64(score) > best {
				best, winner = rest+float64(score), edges
			}
		}
	}
	return best - math.Log(total), winner
}

func TestWideSearchFindsTheLikeliestDerivation(t *testing.T) {
	sc := learn(t, treebank([]string{"a/2:x b/0:root c/2:y"}), Options{System: "standard"})
	beatsGreedy := 0
	for seed := range uint64(30) {
		var start State
		start.reset(sc, 6)
		scorer := &noise{seed: seed}
		_, edges := likeliest(&start, scorer)
		want := parse(t, sc, Search{}, scorer, 6)[0]
		greedy := written(want)
		new(graph).detransform(sc, edges, want)
		beatsGreedy += bit(greedy != written(want))
		for _, kind := range []string{"beam", "best-first"} {
			if got := parse(t, sc, Search{Kind: kind, Beam: 500}, scorer, 6)[0]; written(got) != written(want) {
				t.Errorf("%s, seed %d: got %s, want %s", kind, seed, written(got), written(want))
			}
		}
	}
	if beatsGreedy == 0 {
		t.Error("greedy search was always right, so nothing was tested")
	}
}

// hesitant gives all legal moves the same score.
type hesitant struct{ noise }

func (*hesitant) Score(_ []*State, scores []float32) { clear(scores) }

func TestConfidenceCountsHeadsPassedOver(t *testing.T) {
	sc := learn(t, treebank([]string{"a/2:x b/0:root c/2:y"}), Options{System: "standard"})
	// Shift wins a three-way tie, passing over 1 <- 2 and 1 -> 2. Then 2 <- 3 and 1 <- 3 each win a two-way tie.
	got := parse(t, sc, Search{}, &hesitant{}, 3)[0]
	for i, want := range []float64{2.0 / 3 / 2, 2.0 / 3 / 2, 1.0 / 4} {
		if math.Abs(float64(got.Arcs[i].Confidence)-want) > 1e-3 {
			t.Errorf("arc %+v should have confidence %.3f", got.Arcs[i], want)
		}
	}
}

func TestSenselessSearchesAreRefused(t *testing.T) {
	for _, c := range []struct {
		system string
		search Search
		want   string
	}{
		{"dag", Search{Kind: "eisner"}, `dag has no search "eisner"`},
		{"dag", Search{Kind: "greedy", Beam: 4}, "has no beam"},
		{"dag", Search{Beam: -1}, "out of range"},
		{"mst", Search{Kind: "beam"}, `mst has no search "beam"`},
		{"mst", Search{Beam: 4}, "has no beam"},
	} {
		_, err := learn(t, treebank(examples), Options{System: c.system}).NewParser(c.search)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %+v: got %v", c.system, c.search, err)
		}
	}
}

func TestDecodersMatchBruteForce(t *testing.T) {
	var anyTree spanning.Edmonds
	var projective spanning.Eisner
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(2, 6).Draw(t, "size")
		scores := make([]float32, size*size)
		for i := range scores {
			scores[i] = float32(rapid.IntRange(-9, 9).Draw(t, "score"))
		}
		total := func(heads []int32, mustBeProjective bool) float32 {
			sum, roots := float32(0), 0
			for d := 1; d < size; d++ {
				up := int32(d)
				for range size {
					up = max(heads[up], 0)
				}
				if up != 0 {
					return impossible
				}
				sum, roots = sum+scores[d*size+int(heads[d])], roots+bit(heads[d] == 0)
			}
			if roots != 1 || mustBeProjective && !slices.Equal(projectivise(heads), heads) {
				return impossible
			}
			return sum
		}
		for i, decode := range []func([]float32, []int32){anyTree.Decode, projective.Decode} {
			heads, best := make([]int32, size), float32(impossible)
			heads[0] = none
			for code := range int(math.Pow(float64(size), float64(size-1))) {
				for d := 1; d < size; d++ {
					heads[d], code = int32(code%size), code/size
				}
				best = max(best, total(heads, i == 1))
			}
			if decode(scores, heads); total(heads, i == 1) != best {
				t.Fatalf("decoder %d found %v, worth %v and not %v", i, heads, total(heads, i == 1), best)
			}
		}
	})
}

// linkOracle scores the links of one gold sentence above all else.
type linkOracle struct {
	scheme *Scheme
	links  []Link
}

func (o linkOracle) ScoreArcs(_ int, tree, further []float32) {
	clear(tree)
	clear(further)
	for _, l := range o.links {
		[][]float32{tree, further}[bit(l.Further)][l.Dependent*int32(math.Sqrt(float64(len(tree))))+l.Head] = 9
	}
}

func (o linkOracle) ScoreLabels(_ int, links []Link, scores []float32) {
	clear(scores)
	for i, l := range links {
		for _, gold := range o.links {
			if gold.Head == l.Head && gold.Dependent == l.Dependent {
				scores[i*o.scheme.Stride()+gold.Label] = 9
			}
		}
	}
}

func TestLinksTeachTheGoldGraph(t *testing.T) {
	sc := learn(t, treebank(examples), Options{System: "mst"})
	p, err := sc.NewParser(Search{})
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range examples {
		s := annotated(text)
		p.ParseArcs(linkOracle{sc, sc.Links(s)}, []*sentence.Sentence{s})
		if p.Detransform(0, s); written(s) != text {
			t.Errorf("got  %s\nwant %s", written(s), text)
		}
	}
}

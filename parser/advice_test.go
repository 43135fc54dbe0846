package parser

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/sentence"
)

// informant knows the gold trees. As either kind of scorer it gives what is right a lead, and adds noise to everything.
type informant struct {
	scheme      *Scheme
	gold        []*sentence.Sentence
	lead, noise float32
}

func (k informant) scatter(key uint64, scores []float32) {
	random := rand.New(rand.NewPCG(key, 1))
	for i := range scores {
		scores[i] = k.noise * float32(random.NormFloat64())
	}
}

func (k informant) ScoreHeads(i int, scores []float32) {
	k.scatter(uint64(i), scores)
	for d, token := range k.gold[i].Tokens {
		scores[(d+1)*(len(k.gold[i].Tokens)+1)+int(token.Head)] += k.lead
	}
}

// Score follows the oracle for projective trees, as far as it can after a mistake.
func (k informant) Score(states []*State, scores []float32) {
	for i, s := range states {
		tokens, row := k.gold[s.Sentence].Tokens, scores[i*k.scheme.Stride():][:k.scheme.Stride()]
		s1, s0 := s.Focus()
		waits := false
		for w := s.Next(s0); w != none; w = s.Next(w) {
			waits = waits || tokens[w-1].Head == s0
		}
		right := Shift
		if s1 > 0 && tokens[s1-1].Head == s0 {
			right = LeftReduce
		} else if tokens[s0-1].Head == s1 && !waits {
			right = RightReduce
		}
		k.scatter(uint64(s.Sentence+1)<<32|uint64(s1)<<16|uint64(s0)<<8|uint64(len(s.edges)), row)
		for m := range k.scheme.Moves() {
			row[m] += k.lead * float32(bit(k.scheme.Move(m).Action == right))
		}
	}
}

func consulted(t failer, sc *Scheme, search Search, scorer Scorer, heads HeadScorer, weight float32, gold []*sentence.Sentence) []*sentence.Sentence {
	t.Helper()
	p, err := sc.NewParser(search)
	if err == nil {
		err = p.Consult(heads, weight)
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
	p.Parse(scorer, gold)
	var parsed []*sentence.Sentence
	for i, s := range gold {
		parsed = append(parsed, &sentence.Sentence{Tokens: slices.Clone(s.Tokens)})
		p.Detransform(i, parsed[i])
	}
	return parsed
}

func wrongHeads(gold, parsed []*sentence.Sentence) (wrong int) {
	for i, s := range gold {
		for w, token := range s.Tokens {
			wrong += bit(token.Head != parsed[i].Tokens[w].Head)
		}
	}
	return wrong
}

// projectiveTrees returns random trees in which every arc has the same relation.
func projectiveTrees(count int) (gold []*sentence.Sentence) {
	for seed := range count {
		s := rapid.Custom(func(t *rapid.T) *sentence.Sentence { return drawGraph(t, 20, true, false) }).Example(seed)
		for i := range s.Tokens {
			s.Tokens[i].Deprel = []string{unknownRelation, rootRelation}[bit(s.Tokens[i].Head == 0)]
		}
		s.Arcs, gold = nil, append(gold, s)
	}
	return gold
}

var everySearch = []Search{{}, {Beam: 4}, {Kind: "best-first", Beam: 4}}

func TestRightHeadsAloneFindTheTree(t *testing.T) {
	gold := projectiveTrees(60)
	for _, o := range []Options{{}, {Backward: true}, {System: "standard"}} {
		sc := learn(t, gold, o)
		for _, search := range everySearch {
			// A scorer that has no opinion pays for every move, so the advice must outweigh that.
			parsed := consulted(t, sc, search, informant{scheme: sc, gold: gold}, informant{gold: gold, lead: 20}, 10, gold)
			if wrong := wrongHeads(gold, parsed); wrong > 0 {
				t.Errorf("%+v, %+v: %d heads are wrong", o, search, wrong)
			}
		}
	}
}

func TestTwoNoisyModelsBeatEitherAlone(t *testing.T) {
	gold := projectiveTrees(300)
	sc := learn(t, gold, Options{System: "standard"})
	// With a lead of the square of the noise, the scores are calibrated logits.
	moves, heads := informant{sc, gold, 6.25, 2.5}, informant{sc, gold, 9, 3}
	for _, search := range everySearch {
		byMoves := wrongHeads(gold, consulted(t, sc, search, moves, nil, 0, gold))
		byHeads := wrongHeads(gold, consulted(t, sc, search, informant{scheme: sc, gold: gold}, heads, 10, gold))
		byBoth := wrongHeads(gold, consulted(t, sc, search, moves, heads, 1, gold))
		t.Logf("%+v: %d heads are wrong by moves, %d by heads and %d by both", search, byMoves, byHeads, byBoth)
		if 4*byBoth >= 3*min(byMoves, byHeads) {
			t.Errorf("%+v: the two together should make a quarter fewer mistakes", search)
		}
	}
}

// objections counts the oracle's moves that the advice of the gold heads marks down.
func objections(sc *Scheme, gold *sentence.Sentence) (count int) {
	a := adviser{heads: informant{gold: []*sentence.Sentence{gold}, lead: 20}, weight: 1}
	sc.Derive(gold, func(s *State, move int) {
		if s.heads == nil {
			a.load(s)
		}
		scores := make([]float32, sc.Stride())
		a.advise(s, scores)
		count += bit(scores[move] < -0.5)
	})
	return count
}

func TestRightHeadsDoNotObjectToLiftedOrFurtherEdges(t *testing.T) {
	crossing := []string{
		"What/6:obj do/4:aux you/4:nsubj/4:nsubj|6:nsubj:xsubj want/0:root to/6:mark eat/4:xcomp",
		"I/2:nsubj saw/0:root dogs/2:obj today/2:obl that/6:nsubj swam/3:acl ./2:punct",
		"so/2:advmod talks/3:nsubj began/0:root ,/3:punct news/6:nsubj came/3:conj of/8:case it/5:nmod ./3:punct",
	}
	gold := treebank(append(crossing, examples...))
	for _, o := range []Options{{}, {Backward: true}} {
		sc := learn(t, gold, o)
		for _, s := range gold {
			if count := objections(sc, s); count > 0 {
				t.Errorf("%+v: %d objections to %s", o, count, written(s))
			}
		}
	}
}

// garbled gives the heads the scores of a noise.
type garbled struct{ noise }

func (g *garbled) ScoreHeads(_ int, scores []float32) { g.fill(uint64(len(scores)), scores) }

func TestAnyAdviceGivesValidParsesWhateverTheBatch(t *testing.T) {
	gold := append(projectiveTrees(2*lanes), new(sentence.Sentence))
	for _, o := range []Options{{}, {Backward: true}} {
		sc := learn(t, treebank(examples), o)
		for _, search := range everySearch {
			for _, heads := range []*garbled{{}, {noise{broken: true}}} {
				for i, together := range consulted(t, sc, search, &noise{}, heads, 2, gold) {
					checkValid(t, together, true)
					if alone := consulted(t, sc, search, &noise{}, heads, 2, gold[i:i+1])[0]; !reflect.DeepEqual(alone, together) {
						t.Fatalf("%+v: alone %s, together %s", search, written(alone), written(together))
					}
				}
			}
		}
	}
}

func TestSenselessAdviceIsRefused(t *testing.T) {
	for _, c := range []struct {
		system string
		weight float32
		want   string
	}{
		{"dag", -1, "out of range"},
		{"dag", float32(math.NaN()), "out of range"},
		{"eager", 1, "use dag or standard"},
		{"mst", 1, "use dag or standard"},
	} {
		p, _ := learn(t, treebank(examples), Options{System: c.system}).NewParser(Search{})
		if err := p.Consult(&garbled{}, c.weight); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s at %v: got %v", c.system, c.weight, err)
		}
	}
}

func TestLogarithmAgreesWithMath(t *testing.T) {
	for x := float32(1e-6); x < 1e4; x *= 1.37 {
		if got, want := logarithm(x), math.Log(float64(x)); math.Abs(float64(got)-want) > 2e-6 {
			t.Errorf("ln %v = %v, want %v", x, got, want)
		}
	}
	if logarithm(1) != 0 {
		t.Error("the adviser's favourite must keep its score exactly")
	}
}

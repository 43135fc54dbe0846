package parser

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/sentence"
)

// TestMain seeds the property tests, unless RAPID_SEED or -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if os.Getenv("RAPID_SEED") == "" {
		os.Args = slices.Insert(os.Args, 1, "-rapid.seed=2008")
	}
	os.Exit(m.Run())
}

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// annotated reads words such as "she/2:nsubj/2:nsubj|4:nsubj:xsubj": form, tree and graph.
// Without the last part the graph has the tree's arc.
func annotated(text string) *sentence.Sentence {
	s := new(sentence.Sentence)
	split := func(arc string) (int32, string) {
		head, label, _ := strings.Cut(arc, ":")
		h, _ := strconv.Atoi(head)
		return int32(h), label
	}
	for i, field := range strings.Fields(text) {
		parts := strings.Split(field, "/")
		head, deprel := split(parts[1])
		s.Tokens = append(s.Tokens, sentence.Token{Form: parts[0], Head: head, Deprel: deprel})
		for arc := range strings.SplitSeq(parts[len(parts)-1], "|") {
			if head, label := split(arc); label != "" {
				s.Arcs = append(s.Arcs, sentence.Arc{Head: head, Dependent: int32(i + 1), Label: label, Confidence: 1})
			}
		}
	}
	return s
}

// written is the inverse of annotated.
func written(s *sentence.Sentence) string {
	var words []string
	for i, t := range s.Tokens {
		var arcs []string
		for _, a := range s.Arcs {
			if int(a.Dependent) == i+1 {
				arcs = append(arcs, fmt.Sprint(a.Head, ":", a.Label))
			}
		}
		parts := []string{t.Form, fmt.Sprint(t.Head, ":", t.Deprel), strings.Join(arcs, "|")}
		words = append(words, strings.Join(slices.Compact(parts), "/"))
	}
	return strings.Join(words, " ")
}

var examples = []string{
	"She/2:nsubj/2:nsubj|4:nsubj:xsubj|6:nsubj:xsubj wants/0:root to/4:mark try/2:xcomp to/6:mark swim/4:xcomp",
	"Ann/4:nsubj/4:nsubj|6:nsubj:xsubj and/3:cc Bo/1:conj/1:conj:and|4:nsubj|6:nsubj:xsubj hope/0:root to/6:mark win/4:xcomp",
	"the/2:det dog/0:root/0:root|5:nsubj ,/5:punct which/5:nsubj/2:ref barked/2:acl:relcl",
	"at/2:case sheds/0:root/0:root|6:obl:in in/4:case which/6:obl/2:ref we/6:nsubj hid/2:acl:relcl",
	"Go/0:root by/3:case bus/1:obl/1:obl:by ,/5:punct tram/3:conj/1:obl:by|3:conj:or or/7:cc boat/3:conj/1:obl:by|3:conj:or",
	"It/2:nsubj sank/0:root because/5:case of/3:fixed rust/2:obl/2:obl:because_of",
	"A/2:det talk/4:nsubj is/4:cop due/0:root on/6:case moths/2:nmod/2:nmod:on",
	"Yes/0:root",
}

func treebank(texts []string) []*sentence.Sentence {
	var gold []*sentence.Sentence
	for _, text := range texts {
		gold = append(gold, annotated(text))
	}
	return gold
}

func learn(t failer, gold []*sentence.Sentence, o Options) *Scheme {
	t.Helper()
	sc, err := Learn(gold, o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return sc
}

// scorers is what parse needs to serve any system.
type scorers interface {
	Scorer
	ArcScorer
}

func parse(t failer, sc *Scheme, search Search, scorer scorers, lengths ...int) []*sentence.Sentence {
	t.Helper()
	p, err := sc.NewParser(search)
	if err != nil {
		t.Fatalf("%v", err)
	}
	var batch []*sentence.Sentence
	for _, n := range lengths {
		s := &sentence.Sentence{Tokens: make([]sentence.Token, n)}
		for i := range s.Tokens {
			s.Tokens[i].Form = []string{"of", "Or", "x", "9", "a b"}[i%5]
		}
		batch = append(batch, s)
	}
	if sc.ScoresArcs() {
		p.ParseArcs(scorer, batch)
	} else {
		p.Parse(scorer, batch)
	}
	for i, s := range batch {
		p.Detransform(i, s)
	}
	return batch
}

// noise scores at random, but always gives the same state the same row.
type noise struct {
	seed uint64
	// bias is added to the moves of each class, to drive the parser into corners.
	bias   [classes]float32
	broken bool
	calls  int
}

func (n *noise) fill(key uint64, scores []float32) {
	random := rand.New(rand.NewPCG(n.seed, key))
	for i := range scores {
		scores[i] = 8*random.Float32() - 6
		if n.broken && random.IntN(8) == 0 {
			scores[i] = float32([]float64{math.NaN(), math.Inf(1), math.Inf(-1), -3e38}[random.IntN(4)])
		}
	}
}

func (n *noise) Score(states []*State, scores []float32) {
	for i, s := range states {
		n.calls++
		var f Features
		s.Features(&f)
		key := uint64(len(s.words))
		for _, v := range append(f.Words[:], f.Labels[:]...) {
			key = key*131 + uint64(v)
		}
		if slices.Min(f.Labels[:]) < 0 || int(slices.Max(f.Labels[:])) >= s.scheme.LabelValues() || len(states) > MaxStates {
			panic("the scorer was given more than it was promised")
		}
		row := scores[i*s.scheme.Stride():][:s.scheme.Stride()]
		n.fill(key, row)
		for m, move := range s.scheme.moves {
			row[m] += n.bias[move.class]
		}
	}
}

func (n *noise) ScoreArcs(_ int, tree, further []float32) {
	n.fill(1, tree)
	n.fill(2, further)
}

func (n *noise) ScoreLabels(_ int, _ []Link, scores []float32) { n.fill(3, scores) }

// checkValid holds a parse to everything that the output promises.
func checkValid(t failer, s *sentence.Sentence, connected bool) {
	t.Helper()
	n, roots := len(s.Tokens), 0
	for i, token := range s.Tokens {
		roots += bit(token.Head == 0)
		w := int32(i + 1)
		for steps := 0; w != 0; steps++ {
			if w = s.Tokens[w-1].Head; steps > n || token.Deprel == "" {
				t.Fatalf("word %d is not in the tree: %s", i+1, written(s))
			}
		}
	}
	if roots != min(n, 1) {
		t.Fatalf("%d roots: %s", roots, written(s))
	}
	for i, a := range s.Arcs {
		if a.Head == a.Dependent || a.Label == "" || !(a.Confidence >= 0 && a.Confidence <= 1) || i > 0 && compareArcs(s.Arcs[i-1], a) >= 0 {
			t.Fatalf("bad arc %+v: %s", a, written(s))
		}
	}
	reached := map[int32]bool{0: true}
	for range n {
		for _, a := range s.Arcs {
			reached[a.Dependent] = reached[a.Dependent] || reached[a.Head]
		}
	}
	for w := range int32(n) {
		if connected && !reached[w+1] {
			t.Fatalf("the graph does not reach word %d: %s", w+1, written(s))
		}
	}
}

func drawOptions(t *rapid.T) Options {
	return Options{
		System:   rapid.SampledFrom(Systems()).Draw(t, "system"),
		Backward: rapid.Bool().Draw(t, "backward"),
		Direct:   rapid.Bool().Draw(t, "direct"),
	}
}

// drawGraph draws a tree and further arcs. If planar is set, no arcs cross and there is no cycle.
// Each arc has a relation of its own, so that no path is ambiguous.
func drawGraph(t *rapid.T, maxWords int, planar, further bool) *sentence.Sentence {
	n := rapid.IntRange(1, maxWords).Draw(t, "words")
	s := &sentence.Sentence{Tokens: make([]sentence.Token, n)}
	add := func(head, dependent int) string {
		label := fmt.Sprint("r", len(s.Arcs))
		if head == 0 {
			label = rootRelation
		}
		s.Arcs = append(s.Arcs, sentence.Arc{Head: int32(head), Dependent: int32(dependent), Label: label})
		return label
	}
	place := make([]int, n+1)
	for w := range place {
		place[w] = w
	}
	if !planar {
		copy(place[1:], rapid.Permutation(place[1:]).Draw(t, "order"))
	}
	var grow func(head, low, high int)
	grow = func(head, low, high int) {
		for low <= high {
			end := high
			if head != 0 {
				end = rapid.IntRange(low, high).Draw(t, "end")
			}
			w := rapid.IntRange(low, end).Draw(t, "word")
			s.Tokens[place[w]-1] = sentence.Token{Form: "w", Head: int32(place[head]), Deprel: add(place[head], place[w])}
			grow(w, low, w-1)
			grow(w, w+1, end)
			low = end + 1
		}
	}
	grow(0, 1, n)
	for range bit(further) * n {
		h, d := int32(rapid.IntRange(1, n).Draw(t, "head")), int32(rapid.IntRange(1, n).Draw(t, "dependent"))
		repeats := slices.ContainsFunc(s.Arcs[n:], func(a sentence.Arc) bool { return a.Head == h && a.Dependent == d })
		if h != d && !repeats && (!planar || !crosses(s.Arcs, h, d) && !leadsTo(s.Arcs, d, h)) {
			add(int(h), int(d))
		}
	}
	slices.SortFunc(s.Arcs, compareArcs)
	return s
}

func crosses(arcs []sentence.Arc, h, d int32) bool {
	return slices.ContainsFunc(arcs, func(a sentence.Arc) bool {
		l, r, al, ar := min(h, d), max(h, d), min(a.Head, a.Dependent), max(a.Head, a.Dependent)
		return l < al && al < r && r < ar || al < l && l < ar && ar < r
	})
}

func leadsTo(arcs []sentence.Arc, from, to int32) bool {
	return from == to || slices.ContainsFunc(arcs, func(a sentence.Arc) bool { return a.Head == from && leadsTo(arcs, a.Dependent, to) })
}

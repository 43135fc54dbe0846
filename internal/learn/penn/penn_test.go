package penn

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/arcmill/arcmill/internal/nlp/traces/paperthreads"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

var trees = []struct{ tree, traces, links string }{
	{
		`( (S (NP-SBJ-1 (NNP Ann)) (VP (VBD was) (VP (VBN seen) (NP (-NONE- *-1)))) (. .)) )`,
		"Ann was seen <NP-NP Ann> .", "seen NP-OBJ Ann",
	},
	{ // indexed as in CRAFT, with a chain through a trace
		`( (NP (NP (NNS cats)) (SBAR (WHNP-1 (WDT that)) (S (NP-SBJ-1 (-NONE- *T*)) (VP (VBD were) (VP (VBN fed) (NP-1 (-NONE- *))))))) )`,
		"cats that <WH-NP that> were fed <NP-NP that>", "were NP-SBJ that, *were NP-SBJ cats, fed NP-OBJ that, *fed NP-OBJ cats",
	},
	{
		`(SBAR (WHNP-1 (WP what)) (S (NP-SBJ-2 (PRP we)) (VP (VBP hope) (S (NP-SBJ (-NONE- *-2)) (VP (TO to) (VP (VB win) (NP (-NONE- *T*-1))))))))`,
		"what we hope <NP-NP we> to win <WH-NP what>", "win NP-SBJ we, win NP-OBJ what",
	},
	{
		`(S (NP-SBJ (PRP We)) (VP (VBD asked) (NP-1 (NNP Ann)) (S (NP-SBJ (-NONE- *PRO*-1)) (VP (TO to) (VP (VB go))))))`,
		"We asked Ann <NP-NP Ann> to go", "go NP-SBJ Ann",
	},
	{ // two gaps of one type pass through "be"
		`(S (NP-SBJ-1 (PRP We)) (VP (VBP hope) (S (NP-SBJ-2 (-NONE- *-1)) (VP (TO to) (VP (VB be) (VP (VBN paid) (NP (-NONE- *-2))))))))`,
		"We hope <NP-NP We> to be paid <NP-NP We>", "be NP-SBJ We, paid NP-OBJ We",
	},
	{
		`(NP (NP (NNS songs)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (-NONE- *PRO*)) (VP (TO to) (VP (VB sing) (NP (-NONE- *T*-1)))))))`,
		"songs <COMP-WHNP> <PRO-NP> to sing <WH-NP @1>", "*sing NP-OBJ songs",
	},
	{
		`(S (S-TPC-1 (NP-SBJ (PRP It)) (VP (VBD cost) (NP ($ $) (CD 5) (-NONE- *U*)))) (, ,) (NP-SBJ (NNP Ann)) (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))))`,
		"It cost $ 5 <UNIT> , Ann said <CLAUSE> <WH-S It cost $ 5>", "said S cost",
	},
	{
		`(S (NP-SBJ (NP (PRP It)) (SBAR (-NONE- *EXP*-1))) (VP (VBZ has) (VP (VBN emerged) (SBAR-1 (-NONE- 0) (S (NP-SBJ (PRP we)) (VP (VBD won)))))))`,
		"It <EXP we won> has emerged <COMP-SBAR> we won", "It SBAR won",
	},
	{
		`*x* header *x* ( (CODE <TURN>) ) ( (NP (-LSB- -LSB-) (CD 1\/2) (-RSB- -RSB-) (SU /) (NP (-NONE- *NOT*))) )`,
		"[ 1/2 ]", "",
	},
}

func read(t *testing.T, text string) *Tree {
	t.Helper()
	tree, err := NewReader(iotest.OneByteReader(strings.NewReader(text))).Read()
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func TestTracesAndFurtherHeads(t *testing.T) {
	for _, c := range trees {
		tree := read(t, c.tree)
		graph, _ := tree.Dependencies()
		if got := tracetest.Show(new(tree.Sentence())); got != c.traces {
			t.Errorf("got %q, want %q", got, c.traces)
		}
		if got := tracetest.Links(&graph); got != c.links {
			t.Errorf("%s: got the links %q, want %q", c.traces, got, c.links)
		}
	}
}

func recovered(threaded *paperthreads.Sentence, words []sentence.Token) *sentence.Sentence {
	s := &sentence.Sentence{Tokens: append([]sentence.Token(nil), words...)}
	threaded.Strip(s)
	threaded.Link(s, threaded.Antecedents())
	return s
}

func TestThreadsAloneLeadToTheAntecedents(t *testing.T) {
	for _, c := range trees {
		graph, threaded := read(t, c.tree).Dependencies()
		for _, s := range []*paperthreads.Sentence{threaded, paperthreads.Unfold(threaded.Fold())} {
			if got := recovered(s, graph.Tokens); !reflect.DeepEqual(got.Traces, graph.Traces) || !reflect.DeepEqual(got.Arcs, graph.Arcs) {
				t.Errorf("got %q with %q, want %q", tracetest.Show(got), tracetest.Links(got), c.traces)
			}
		}
	}
}

// This is the tree of the paper's Figure 1.
func TestThreadedLabels(t *testing.T) {
	_, threaded := read(t, trees[2].tree).Dependencies()
	var got []string
	for _, word := range threaded.Tokens {
		got = append(got, fmt.Sprintf("%s/%d/%s", word.Form, word.Head, word.Deprel))
	}
	want := "what/3/WHNP we/3/NP-SBJ hope/0/root *NP-NP*/6/NP-SBJ+NP-NP to/6/TO win/3/S+NP-NP<+WH-NP< *WH-NP*/6/NP-OBJ+WH-NP"
	if strings.Join(got, " ") != want {
		t.Errorf("got %q", got)
	}
}

func TestTextIsSpacedAsEnglish(t *testing.T) {
	tree := read(t, "(S (`` ``) (NNP Ann) (POS 's) (JJ low) (HYPH -) (NN cost) (-LRB- -LRB-) ($ $) (CD 5) (-RRB- -RRB-) (VBZ is) (RB n't) (. .) ('' ''))")
	if got, want := tree.Sentence().Text, `"Ann's low-cost ($5) isn't."`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDamagedTrees(t *testing.T) {
	for text, want := range map[string]string{
		"(NN a)\n(S (NN b)\n(NN c)":               "line 2: the file ends inside this tree",
		"(NN a)\n\n(NN b))":                       "line 3: a ')' closes nothing",
		"(NP (DT a)\ncat)":                        `line 2: the word "cat" has no tag`,
		strings.Repeat("(S ", MaxDepth+1):         "line 1: the tree has over 500 levels",
		"(S" + strings.Repeat("(A a)", MaxNodes):  "line 1: the tree has over 500 levels or 50000 nodes",
		"(NN " + strings.Repeat("a", 1<<17) + ")": "line 1: a word is over 64 KiB long",
		"(NN " + strings.Repeat("aaa ", 1<<15):    "line 1: a word is over 64 KiB long",
	} {
		r := NewReader(strings.NewReader(text))
		var err error
		for err == nil {
			_, err = r.Read()
		}
		if errors.Is(err, io.EOF) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzDependencies wants one root, no cycle among the parser arcs, and traces within the sentence.
func FuzzDependencies(f *testing.F) {
	for _, c := range trees {
		f.Add(c.tree)
	}
	f.Add("(S (NP-1 (-NONE- *-2)) (NP-2 (-NONE- *-1)) (VB go))")
	f.Fuzz(func(t *testing.T, text string) {
		tree, err := NewReader(strings.NewReader(text)).Read()
		if err != nil {
			return
		}
		graph, threaded := tree.Dependencies()
		for _, s := range []*sentence.Sentence{&graph, recovered(paperthreads.Unfold(threaded.Fold()), graph.Tokens)} {
			if unreached := unsorted(s); unreached > 0 {
				t.Fatalf("%d words are on or under a cycle: %+v", unreached, s.Arcs)
			}
			if shown := tracetest.Show(s); strings.Count(shown, "<") < len(s.Traces) {
				t.Fatalf("a trace lies outside %q: %+v", shown, s.Traces)
			}
		}
	})
}

// unsorted counts the words that a topological sort from the root leaves over.
func unsorted(s *sentence.Sentence) int {
	heads, ready := make([]int, len(s.Tokens)+1), []int32{0}
	for _, arc := range s.Arcs {
		if arc.Origin == sentence.FromParser {
			heads[arc.Dependent]++
		}
	}
	for i := 0; i < len(ready); i++ {
		for _, arc := range s.Arcs {
			if arc.Head == ready[i] && arc.Origin == sentence.FromParser {
				if heads[arc.Dependent]--; heads[arc.Dependent] == 0 {
					ready = append(ready, arc.Dependent)
				}
			}
		}
	}
	return len(heads) - len(ready)
}

func TestNullOperatorsWithAnAdverbialTraceBecomeAdverbs(t *testing.T) {
	for function, want := range map[string]string{"-TMP": "COMP-WHADVP WH-ADVP", "": "COMP-WHNP WH-NP"} {
		tree := read(t, "(NP (NP (NN day)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (PRP we)) (VP (VBD chose) (NP"+function+" (-NONE- *T*-1))))))")
		tree.RetypeNullAdverbs()
		if traces := tree.Traces(); len(traces) != 2 || traces[0].Type+" "+traces[1].Type != want || traces[1].Binder != traces[0].Leaf.Parent {
			t.Errorf("got %s, want %s", tree, want)
		}
	}
}

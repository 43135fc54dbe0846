package pennud

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

func readTree(t *testing.T, brackets string) *treebank.Sentence {
	t.Helper()
	read, err := treebank.Options{Stdin: strings.NewReader(brackets)}.Read("-")
	if err != nil {
		t.Fatal(err)
	}
	return &read[0]
}

// uselessParse hangs every word from the root, so that all of the result comes from the Penn tree.
func uselessParse(gold *treebank.Sentence) *sentence.Sentence {
	s := gold.Unparsed(true)
	for i := range s.Tokens {
		s.Tokens[i].Deprel = "dep"
	}
	return &s
}

func show(s *sentence.Sentence) string {
	var words []string
	for _, t := range s.Tokens {
		words = append(words, fmt.Sprintf("%s/%d/%s", t.Form, t.Head, t.Deprel))
	}
	return strings.Join(words, " ") + " | " + tracetest.Links(s)
}

var constructions = []struct{ name, tree, want string }{
	{"tough",
		`(S (NP-SBJ (NNS Maps)) (VP (VBP are) (ADJP-PRD (ADJP (JJ hard)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (-NONE- *PRO*)) (VP (TO to) (VP (VB fold) (NP (-NONE- *T*-1)))))))))`,
		"Maps/3/nsubj are/3/cop hard/0/root to/5/mark fold/3/ccomp | "},
	{"embedded subject",
		`(NP (NP (NNS dogs)) (SBAR (WHNP-1 (WDT that)) (S (NP-SBJ (PRP we)) (VP (VBP think) (SBAR (-NONE- 0) (S (NP-SBJ (-NONE- *T*-1)) (VP (VBP bite))))))))`,
		"dogs/0/root that/5/nsubj we/4/nsubj think/1/acl:relcl bite/4/ccomp | bite nsubj dogs, dogs ref that"},
	{"stranding in a bare relative",
		`(NP (NP (NNS beds)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (PRP we)) (VP (VBD slept) (PP (IN in) (NP (-NONE- *T*-1)))))))`,
		"beds/0/root we/3/nsubj slept/1/acl:relcl in/3/obl | slept obl:in beds"},
	{"shared object, with CRAFT's indices",
		`(S (NP-SBJ (PRP We)) (VP (VP (VBD saw) (NP-1 (-NONE- *RNR*))) (CC but) (VP (MD will) (VP (VB skip) (NP-1 (-NONE- *RNR*)))) (NP-1 (PRP it))))`,
		"We/2/nsubj saw/0/root but/5/cc will/5/aux skip/2/conj it/2/obj | skip nsubj We, saw conj:but skip, skip obj it"},
	{"the subject of an infinitive is an object",
		`(S (NP-SBJ (PRP We)) (VP (VBP let) (S (NP-SBJ (PRP him)) (VP (VB go)))))`,
		"We/2/nsubj let/0/root him/2/obj go/2/xcomp | go nsubj:xsubj him"},
	{"fronted report",
		`(S (S-TPC-1 (NP-SBJ (PRP It)) (VP (VBD sank))) (, ,) (NP-SBJ (PRP she)) (VP (VBZ fears) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))) (. .))`,
		"It/2/nsubj sank/5/ccomp ,/2/punct she/5/nsubj fears/0/root ./5/punct | "},
	{"displaced modifier",
		`(S (NP-SBJ (NP (NNS Doubts)) (PP (-NONE- *ICH*-1))) (VP (VBD arose) (PP-1 (IN about) (NP (PRP it)))))`,
		"Doubts/2/nsubj arose/0/root about/4/case it/1/nmod | Doubts nmod:about it"},
}

func TestBracketsAndTracesDecideTheClause(t *testing.T) {
	for _, c := range constructions {
		gold := readTree(t, c.tree)
		parsed := uselessParse(gold)
		if !Correct(gold, parsed) {
			t.Errorf("%s: refused", c.name)
		} else if got := show(parsed); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestARefusedParseIsLeftAlone(t *testing.T) {
	gold := readTree(t, `(S (NP-SBJ (NNP Ann) (NNP Lee)) (VP (VBD left)))`)
	parsed := uselessParse(gold)
	before := slices.Clone(parsed.Tokens)
	if Correct(gold, parsed) || !slices.Equal(parsed.Tokens, before) {
		t.Errorf("a name that the parse tears apart gave %s", show(parsed))
	}
}

func TestRarityPrefersTheRareConstructions(t *testing.T) {
	plain := Rarity(readTree(t, `(S (NP-SBJ (PRP We)) (VP (VBD left)))`))
	if tough := Rarity(readTree(t, constructions[0].tree)); plain != 0 || tough < veryRare {
		t.Errorf("a plain sentence scores %v and a tough construction %v", plain, tough)
	}
}

func TestPromiseSeesThroughAWrongParse(t *testing.T) {
	tough := tracetest.Parse("Maps/NNS/3/nsubj are/VBP/3/cop hard/JJ/0/root to/TO/5/mark fold/VB/3/xcomp")
	plain := tracetest.Parse("We/PRP/2/nsubj fold/VBP/0/root maps/NNS/2/obj")
	if Promise(tough) < veryRare || Promise(plain) != 0 {
		t.Errorf("a tough construction scores %v and a plain sentence %v", Promise(tough), Promise(plain))
	}
}

// EWT's gaps in bare relatives are withheld, and its own graphs are not quite regular, so the match is not perfect.
func TestEnhancingFollowsEWT(t *testing.T) {
	gold, err := treebank.Read(corpora.Path(t, "en-ewt/dev.conllu"))
	if err != nil {
		t.Fatal(err)
	}
	var right, all int
	for _, s := range gold {
		var known facts
		want := map[link]bool{}
		for _, a := range s.Arcs {
			if want[link{a.Head, a.Dependent, a.Label}] = true; a.Label == "ref" {
				known.references = append(known.references, link{a.Head, a.Dependent, a.Label})
			}
		}
		all += len(want)
		for _, a := range enhance(s.Tokens, known) {
			if all++; want[link{a.Head, a.Dependent, a.Label}] {
				right += 2
			}
		}
	}
	if f := float64(right) / float64(all); f < 0.99 {
		t.Errorf("F is %.4f", f)
	}
}

// The corpora hold oddities, such as function tags on words, that must not crash a long training run.
func TestEveryPennTreeIsCorrectedOrRefused(t *testing.T) {
	gold, err := treebank.Read(corpora.Path(t, "penn-masc"), corpora.Path(t, "penn-craft/dev"))
	if err != nil {
		t.Fatal(err)
	}
	accepted := 0
	for i := range gold {
		parsed := uselessParse(&gold[i])
		if Correct(&gold[i], parsed) {
			accepted++
			if tree := parsed.Tokens; slices.ContainsFunc(tree, func(w sentence.Token) bool { return w.Head < 0 || w.Deprel == "" || w.Deprel == "*" }) {
				t.Errorf("%s has a loose word", show(parsed))
			}
		}
	}
	if accepted == 0 {
		t.Error("no sentence was accepted")
	}
}

func TestLinksLeadToTheNoun(t *testing.T) {
	for i, want := range []string{"fold obj Maps", "bite nsubj dogs", "slept obl beds", "saw obj it, skip obj it", "", "fears ccomp sank", "Doubts obl it"} {
		gold := readTree(t, constructions[i].tree)
		var got []string
		for _, l := range Links(gold, uselessParse(gold)) {
			words := slices.Concat([]string{gold.Tokens[l.Governor-1].Form}, l.Relations[:min(len(l.Relations), 1)], []string{gold.Tokens[l.Referent-1].Form})
			got = append(got, strings.Join(words, " "))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %q", constructions[i].name, got, want)
		}
	}
}

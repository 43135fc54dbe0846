package tracetrain

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// onOwnSentences is trained on the project's own Penn trees, with the graphs that their brackets give.
var onOwnSentences = sync.OnceValues(func() (*antecedent.Model, error) {
	gold, err := treebank.Read("../../../model/data/links/links.mrg")
	var samples []Sample
	for i := range gold {
		if parsed := gold[i].Unparsed(true); pennud.Correct(&gold[i], &parsed) {
			samples = append(samples, Sample{Gold: &gold[i], Parsed: &parsed, Guesses: guessesOf(gold[i].Traces)})
		}
	}
	return Antecedents(samples, nil, 1), err
})

func resolverOnOwnSentences(t *testing.T) *antecedent.Resolver {
	t.Helper()
	m, err := onOwnSentences()
	if err != nil {
		t.Fatal(err)
	}
	return m.NewResolver()
}

func treeOf(s *sentence.Sentence) string {
	var words []string
	for _, w := range s.Tokens {
		words = append(words, fmt.Sprintf("%d/%s", w.Head, w.Deprel))
	}
	return strings.Join(words, " ")
}

func TestLongDistanceLinks(t *testing.T) {
	const subjectAsObject = "pills/NNS/0/root/4:obj that/WDT/4/obj we/PRP/4/nsubj think/VBP/1/acl:relcl <COMP-SBAR> <WH-NP> work/VBP/4/ccomp"
	for _, c := range []struct {
		name, parsed string
		// confidence is the parser's, in all its arcs.
		confidence  float32
		links, tree string
	}{
		{"tough", "Maps/NNS/3/nsubj are/VBP/3/cop hard/JJ/0/root <COMP-WHNP> <PRO-NP> to/TO/5/mark fold/VB/3/ccomp <WH-NP>", 0.9,
			"*fold obj Maps", "3/nsubj 3/cop 0/root 5/mark 3/ccomp"},
		{"tough, with a preposition", "Ice/NN/3/nsubj is/VBZ/3/cop hard/JJ/0/root <COMP-WHNP> <PRO-NP> to/TO/5/mark walk/VB/3/ccomp on/IN/5/obl <WH-NP>", 0.9,
			"*walk obl:on Ice", "3/nsubj 3/cop 0/root 5/mark 3/ccomp 5/obl"},
		{"an embedded subject, parsed as an object", subjectAsObject, 0.5, "work nsubj pills, pills ref that", "0/root 5/nsubj 4/nsubj 1/acl:relcl 4/ccomp"},
		{"an embedded object, parsed as a second subject",
			"pills/NNS/0/root/6:nsubj that/WDT/6/obl we/PRP/4/nsubj think/VBP/1/acl:relcl <COMP-SBAR> he/PRP/6/nsubj/1:ref took/VBD/4/ccomp <WH-NP>", 0.99,
			"took obj pills, pills ref that", "0/root 6/obj 4/nsubj 1/acl:relcl 6/nsubj 4/ccomp"},
		{"an embedded subject, parsed as the upper verb's second",
			"Who/WP/4/nsubj do/VBP/4/aux we/PRP/4/nsubj think/VB/0/root <COMP-SBAR> <WH-NP> left/VBD/4/ccomp", 0.99,
			"", "5/nsubj 4/aux 4/nsubj 0/root 4/ccomp"},
		{"an embedded passive",
			"pills/NNS/0/root/6:nsubj that/WDT/6/nsubj we/PRP/4/nsubj think/VBP/1/acl:relcl <COMP-SBAR> <WH-NP> were/VBD/6/aux:pass sold/VBN/4/ccomp", 0.99,
			"sold nsubj:pass pills, pills ref that", "0/root 6/nsubj:pass 4/nsubj 1/acl:relcl 6/aux:pass 4/ccomp"},
		{"a shared object", "We/PRP/3/nsubj can/MD/3/aux slow/VB/0/root <RNR> but/CC/7/cc will/MD/7/aux not/RB/7/advmod stop/VB/3/conj <RNR> the/DT/9/det tide/NN/7/obj", 0.9,
			"*slow obj tide", "3/nsubj 3/aux 0/root 7/cc 7/aux 7/advmod 3/conj 9/det 7/obj"},
		{"a late phrase, parsed as the verb's", "Doubts/NNS/2/nsubj <ICH> arose/VBD/0/root about/IN/4/case costs/NNS/2/obl", 0.5,
			"Doubts nmod:about costs", "2/nsubj 0/root 4/case 1/nmod"},
		{"a report with a new verb", "Rents/NNS/2/nsubj fell/VBD/0/root ,/,/5/punct she/PRP/5/nsubj gloated/VBD/2/parataxis <CLAUSE> <WH-S> ././2/punct", 0.9,
			"*gloated ccomp fell", "2/nsubj 0/root 5/punct 5/nsubj 2/parataxis 2/punct"},
	} {
		s := tagged(c.parsed)
		for i := range s.Arcs {
			s.Arcs[i].Confidence = c.confidence
		}
		resolveTagged(resolverOnOwnSentences(t), s)
		if err := tracetest.Contradiction(s); err != nil || tracetest.Links(s) != c.links || treeOf(s) != c.tree {
			t.Errorf("%s: got %q with %q in %s (%v), want %q in %s", c.name, tracetest.Show(s), tracetest.Links(s), treeOf(s), err, c.links, c.tree)
		}
	}
}

func TestASureTraceAmendsControlToTough(t *testing.T) {
	s := tagged("Maps/NNS/3/nsubj/5:nsubj:xsubj are/VBP/3/cop hard/JJ/0/root <COMP-WHNP> <PRO-NP> to/TO/5/mark fold/VB/3/xcomp <WH-NP>")
	if resolverOnOwnSentences(t).ResolveGiven(s); tracetest.Links(s) != "*fold obj Maps" || s.Tokens[4].Deprel != "ccomp" {
		t.Errorf("got %q in %s", tracetest.Links(s), treeOf(s))
	}
}

func TestATraceGivesWayToTheTree(t *testing.T) {
	s := tagged("pills/NNS/0/root that/WDT/4/mark we/PRP/4/nsubj took/VBD/1/acl:relcl <WH-NP> them/PRP/4/obj")
	if resolverOnOwnSentences(t).ResolveGiven(s); tracetest.Links(s) != "" || s.Traces[0].Referent != nil {
		t.Errorf("a verb with an object got %q and %+v", tracetest.Links(s), s.Traces[0])
	}
}

func TestTheCheckFindsContradictions(t *testing.T) {
	s := tracetest.Parse("Maps/NNS/3/nsubj/5:nsubj:xsubj are/VBP/3/cop hard/JJ/0/root to/TO/5/mark fold/VB/3/xcomp <WH-NP>")
	s.Traces[0].Governor, s.Traces[0].Referent = 5, new(int32(1))
	if tracetest.Contradiction(s) == nil {
		t.Error("an object's trace led to a subject's arc")
	}
}

// The resolver has not learned from this parser, so the two disagree far more often than in a real model.
func checkRowsAgree(t *testing.T, sentences []*sentence.Sentence) {
	t.Helper()
	english, err := model.English()
	if err != nil {
		t.Fatal(err)
	}
	parser := *components.Of(english)
	parser.Antecedents = nil
	analyser, err := evaluate.NewAnalyser(stages.Options{}, &parser)
	if err != nil {
		t.Fatal(err)
	}
	guesses, err := analyser.Analyse(t.Context(), sentences, 1)
	if err != nil {
		t.Fatal(err)
	}
	resolver, linked := resolverOnOwnSentences(t), 0
	for i, s := range sentences {
		resolver.Resolve(s, guesses[i])
		if err := tracetest.Contradiction(s); err != nil {
			t.Errorf("%s: %v", tracetest.Show(s), err)
		}
		linked += strings.Count(tracetest.Links(s), "*")
	}
	if linked == 0 {
		t.Error("no trace arc was drawn")
	}
}

func TestRowsAgreeOnTheCases(t *testing.T) {
	var sentences []*sentence.Sentence
	for _, c := range tracetest.Cases() {
		sentences = append(sentences, c.Words())
	}
	checkRowsAgree(t, sentences)
}

func TestRowsAgreeOnRealText(t *testing.T) {
	gold, err := treebank.Read(corpora.Path(t, "en-ewt/dev.conllu"), corpora.Path(t, "penn-masc/dev"))
	if err != nil {
		t.Fatal(err)
	}
	var sentences []*sentence.Sentence
	for i := range gold {
		sentences = append(sentences, new(gold[i].Unparsed(false)))
	}
	checkRowsAgree(t, sentences)
}

// Links that the gold trees deny must lose confidence, or it is not calibrated.
func TestConfidenceFollowsTheHeldOutTrees(t *testing.T) {
	const parsed = "She/PRP/2/nsubj left/VBD/0/root <NP-NP> to/TO/4/mark buy/VB/2/advcl milk/NN/4/obj"
	confidence := func(subject string) float32 {
		tree := "(S (NP-SBJ-1 (PRP She)) (VP (VBD left) (S-PRP (NP-SBJ (-NONE- " + subject + ")) (VP (TO to) (VP (VB buy) (NP (NN milk)))))))"
		gold, err := treebank.Options{Stdin: strings.NewReader(strings.Repeat(tree, 7) + strings.Repeat(strings.Replace(tree, subject, "*PRO*-1", 1), 13))}.Read("-")
		if err != nil {
			t.Fatal(err)
		}
		var heldOut []Sample
		for i := range gold {
			heldOut = append(heldOut, Sample{Gold: &gold[i], Parsed: tagged(parsed), Guesses: guessesOf(tagged(parsed).Traces)})
		}
		m, s := *taught(), tagged(parsed)
		fitTrust(&m, heldOut)
		resolveTagged(m.NewResolver(), s)
		return s.Arcs[len(s.Arcs)-1].Confidence
	}
	if always, mostly := confidence("*PRO*-1"), confidence("*PRO*"); always < 0.9 || mostly < 0.6 || mostly > 0.7 {
		t.Errorf("a link that is always right has a confidence of %.2f, and one that is right 13 times in 20 has %.2f", always, mostly)
	}
}

package udtree

import (
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

func find(text string) (string, Doubt) {
	s := tracetest.Parse(text)
	var tree Tree
	tree.Reset(s)
	sites, doubt := Find(&tree, nil)
	for _, site := range sites {
		s.Traces = append(s.Traces, sentence.Trace{Type: site.Type, Position: site.Position})
	}
	return tracetest.Show(s), doubt
}

func TestFind(t *testing.T) {
	for want, parsed := range map[string]string{
		"Ann said <COMP-SBAR> it rained":   "Ann/NNP/2/nsubj said/VBD/0/root it/PRP/4/nsubj rained/VBD/2/ccomp",
		"Ann said that it rained":          "Ann/NNP/2/nsubj said/VBD/0/root that/IN/5/mark it/PRP/5/nsubj rained/VBD/2/ccomp",
		`Ann said , " it rained`:           `Ann/NNP/2/nsubj said/VBD/0/root ,/,/6/punct "/''/6/punct it/PRP/6/nsubj rained/VBD/2/ccomp`,
		"trouble is <COMP-SBAR> it rained": "trouble/NN/4/nsubj:outer is/VBZ/4/cop it/PRP/4/nsubj rained/VBD/0/root",

		"Sales fell , Ann said <CLAUSE> <WH-S>": "Sales/NNS/2/nsubj fell/VBD/5/ccomp ,/,/2/punct Ann/NNP/5/nsubj said=say/VBD/0/root",
		`" Sales fell , " said <WH-S> Ann`:      `"/''/3/punct Sales/NNS/3/nsubj fell/VBD/6/ccomp ,/,/3/punct "/''/3/punct said=say/VBD/0/root Ann/NNP/6/nsubj`,
		`Sales fell , " Ann told us <WH-S> today`: `Sales/NNS/2/nsubj fell/VBD/6/ccomp ,/,/2/punct "/''/2/punct Ann/NNP/6/nsubj told=tell/VBD/0/root
			us/PRP/6/iobj today/NN/6/obl`,
		`Sales were " poor , " Ann said <CLAUSE> <WH-S>`: `Sales/NNS/4/nsubj were/VBD/4/cop "/''/4/punct poor/JJ/8/ccomp ,/,/4/punct "/''/4/punct
			Ann/NNP/8/nsubj said=say/VBD/0/root`,
		"Sales , Ann said <CLAUSE> <WH-S> , fell": "Sales/NNS/6/nsubj ,/,/4/punct Ann/NNP/4/nsubj said=say/VBD/6/parataxis ,/,/4/punct fell/VBD/0/root",

		"worth € 5 million <UNIT> now":      "worth/JJ/0/root €/$/1/obj 5/CD/4/compound million/CD/2/nummod now/RB/1/advmod",
		"rose $ 2 <UNIT> to $ 9 <UNIT>":     "rose/VBD/0/root $/$/1/obj 2/CD/2/nummod to/IN/5/case $/$/1/obl 9/CD/5/nummod",
		"paid $ 2 to $ 9 <UNIT>":            "paid/VBD/0/root $/$/1/obj 2/CD/2/nummod to/IN/5/case $/$/2/nmod 9/CD/5/nummod",
		"between US$ 2 and US$ 9 bn <UNIT>": "between/IN/2/case US$/$/0/root 2/CD/2/nummod and/CC/5/cc US$/$/2/conj 9/CD/7/compound bn/CD/5/nummod",
		"item # 5":                          "item/NN/0/root #/NN/1/appos 5/CD/2/nummod",

		"men who <WH-NP> often sing":              "men/NNS/0/root who/WP/4/nsubj often/RB/4/advmod sing/VBP/1/acl:relcl",
		"songs <COMP-WHNP> we like <WH-NP>":       "songs/NNS/0/root/3:obj we/PRP/3/nsubj like/VBP/1/acl:relcl",
		"days <COMP-WHADVP> we sang it <WH-ADVP>": "days=day/NNS/0/root/3:obl we/PRP/3/nsubj sang/VBD/1/acl:relcl it/PRP/3/obj",
		"who did we sing to <WH-NP>":              "who/WP/4/obl did/VBD/4/aux we/PRP/4/nsubj sing/VB/0/root to/IN/1/case",
		"take what we sang <WH-NP>":               "take/VB/0/root what/WP/1/obj/4:obj we/PRP/4/nsubj sang/VBD/2/acl:relcl",
		"ask how we sang it <WH-ADVP>":            "ask/VB/0/root how/WRB/4/advmod we/PRP/4/nsubj sang/VBD/1/ccomp it/PRP/4/obj",
		"halls in which we sang <WH-PP>":          "halls/NNS/0/root in/IN/3/case which/WDT/5/obl we/PRP/5/nsubj sang/VBD/1/acl:relcl",
	} {
		if got, doubt := find(parsed); got != want || doubt != 0 {
			t.Errorf("got %q with doubt %b, want %q", got, doubt, want)
		}
	}
}

func TestAnInfinitiveOnANounLeavesWhTracesOpen(t *testing.T) {
	_, doubt := find("songs/NNS/0/root to/TO/3/mark sing/VB/1/acl")
	if got, want := doubt.Settled(), []string{tracetype.Unit, tracetype.WhClause, tracetype.Clause, tracetype.NullThat}; !slices.Equal(got, want) {
		t.Errorf("settled %q, want %q", got, want)
	}
}

func TestTreeCutsCycles(t *testing.T) {
	var tree Tree
	tree.Reset(tracetest.Parse("a/DT/2/det b/NN/1/obj c/VB/0/root d/NN/9/obj"))
	if tree.Dominates(1, 2) || tree.Words[4].Head != 0 {
		t.Errorf("got %+v", tree.Words)
	}
}

func TestTrimKeepsOneWord(t *testing.T) {
	words := tracetest.Parse(`"/X/0/x $/X/0/x 5/X/0/x ,/X/0/x ./X/0/x`).Tokens
	for _, c := range [][4]int32{{0, 5, 2, 3}, {3, 5, 3, 4}, {2, 2, 2, 2}} {
		if start, end := Trim(words, c[0], c[1]); start != c[2] || end != c[3] {
			t.Errorf("%v became %d, %d", c, start, end)
		}
	}
}

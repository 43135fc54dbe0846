package extract

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// vocabulary is the values that the built-in models can give to one kind of label or tag.
type vocabulary struct {
	what  string
	usual wordSet
	// open are the labels that may take any word as a subtype, as in obl:in.
	open wordSet
	// instead says what to write for the values of other schemes.
	instead map[string]string
	each    func(row *sentence.Sentence, visit func(string))
}

const usualLabels = `acl acl:relcl advcl advcl:relcl advmod amod appos aux aux:pass case cc cc:preconj ccomp compound compound:prt conj cop
	csubj csubj:outer csubj:pass dep det det:predet discourse dislocated expl fixed flat goeswith iobj list mark nmod nmod:desc nmod:poss
	nmod:unmarked nsubj nsubj:outer nsubj:pass nummod obj obl obl:agent obl:unmarked orphan parataxis punct reparandum vocative xcomp`

// otherLabels are those of Stanford Dependencies, spaCy, and earlier versions of Universal Dependencies.
var otherLabels = map[string]string{
	"dobj": "obj", "dative": "iobj", "subj": "nsubj", "nsubjpass": "nsubj:pass", "csubjpass": "csubj:pass", "auxpass": "aux:pass",
	"xsubj": "nsubj:xsubj", "agent": "obl:agent", "nmod:agent": "obl:agent", "nn": "compound", "prt": "compound:prt",
	"poss": "nmod:poss", "possessive": "case", "rcmod": "acl:relcl", "relcl": "acl:relcl", "partmod": "acl", "infmod": "acl", "vmod": "acl or advcl",
	"prep": "/obl.*/ or /nmod.*/, which lead to the noun", "pobj": "/obl.*/ or /nmod.*/, which lead to the noun", "pcomp": "/advcl.*/ or /acl.*/",
	"neg": "advmod, or the negated field of a match", "num": "nummod", "number": "compound", "quantmod": "advmod", "mwe": "fixed", "name": "flat",
	"predet": "det:predet", "preconj": "cc:preconj", "acomp": "xcomp or cop", "attr": "cop, which leads from the noun to the verb", "oprd": "xcomp",
	"tmod": "obl:unmarked", "obl:tmod": "obl:unmarked", "obl:npmod": "obl:unmarked", "npadvmod": "obl:unmarked", "intj": "discourse",
	"nmod:tmod": "obl:unmarked or nmod:unmarked", "nmod:npmod": "obl:unmarked or nmod:unmarked", "root": "{$}", "ROOT": "{$}",
}

var otherEntityTypes = map[string]string{"PERSON": "PER", "ORGANIZATION": "ORG", "LOCATION": "LOC", "GPE": "LOC", "CITY": "LOC", "COUNTRY": "LOC"}

var (
	graphLabels = &vocabulary{
		what: "label", usual: setOf(usualLabels + " ref nsubj:xsubj nsubj:pass:xsubj csubj:xsubj"), open: setOf(`acl advcl conj nmod obl`),
		instead: otherLabels, each: func(row *sentence.Sentence, visit func(string)) {
			for i := range row.Arcs {
				if row.Arcs[i].Head != 0 {
					visit(row.Arcs[i].Label)
				}
			}
		},
	}
	treeLabels = &vocabulary{what: "label of the tree", usual: setOf(usualLabels), instead: otherLabels, each: eachToken(func(t *sentence.Token) string {
		if t.Head == 0 {
			return ""
		}
		return t.Deprel
	})}
	deprels = &vocabulary{
		what: "deprel", usual: setOf(usualLabels + " root"), instead: otherLabels, each: eachToken(func(t *sentence.Token) string { return t.Deprel }),
	}
	universalTags = &vocabulary{
		what: "universal tag", usual: setOf(`ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X`),
		instead: map[string]string{"CONJ": "CCONJ"}, each: eachToken(func(t *sentence.Token) string { return t.UPOS }),
	}
	pennTags = &vocabulary{
		what: "tag", usual: setOf("$ '' , -LRB- -RRB- . : `` ADD AFX CC CD DT EX FW GW HYPH IN JJ JJR JJS LS MD NFP NN NNP NNPS NNS PDT POS " +
			"PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB"),
		each: eachToken(func(t *sentence.Token) string { return t.XPOS }),
	}
	entityTypes = &vocabulary{what: "entity type", usual: setOf(`PER ORG LOC DATE MONEY PERCENT`), instead: otherEntityTypes, each: eachEntityType}
	nerTypes    = &vocabulary{
		what: "entity type", usual: setOf(`PER ORG LOC DATE MONEY PERCENT PERSON ORGANIZATION LOCATION O`), instead: otherEntityTypes, each: eachEntityType,
	}
	// lemmas serves only for {lemma:@list} outside a file of rules, where it means that very word.
	lemmas = &vocabulary{what: "lemma", each: eachToken(func(t *sentence.Token) string { return t.Lemma })}
)

func eachToken(valueOf func(*sentence.Token) string) func(*sentence.Sentence, func(string)) {
	return func(row *sentence.Sentence, visit func(string)) {
		for i := range row.Tokens {
			if value := valueOf(&row.Tokens[i]); value != "" {
				visit(value)
			}
		}
	}
}

func eachEntityType(row *sentence.Sentence, visit func(string)) {
	for i := range row.Entities {
		visit(row.Entities[i].Type)
	}
}

// hasUniversalLabels tells the rows of Universal Dependencies from those of other schemes, such as SBJ and NMOD.
func hasUniversalLabels(row *sentence.Sentence) bool {
	return len(row.Tokens) < 2 || slices.ContainsFunc(row.Tokens, func(t sentence.Token) bool { return t.Head != 0 && relationOf(t.Deprel) != other })
}

// has reports whether the built-in models can give something that fits.
func (v *vocabulary) has(c choice) bool {
	for value := range v.usual {
		if c.test(value) {
			return true
		}
	}
	if !c.isPlain { // the subtypes are too many to try
		return slices.ContainsFunc(slices.Collect(maps.Keys(v.open)), func(label string) bool {
			return strings.Contains(c.written, label) && strings.Contains(c.written, ":") || c.test(label+":in") || c.test(label+":and")
		})
	}
	label, subtype, _ := strings.Cut(c.written, ":")
	return v.open[label] && subtype == strings.ToLower(subtype) && v.instead[c.written] == ""
}

// advise says what to try in place of a value, or returns "".
func (v *vocabulary) advise(written string) string {
	if prefix, isPrefix := strings.CutSuffix(written, ".*/"); isPrefix {
		written = prefix[1:]
	}
	label, subtype, _ := strings.Cut(written, ":")
	preposition, isCollapsed := strings.CutPrefix(written, "prep_")
	switch {
	case v == lemmas:
		return "match --rules, where @ names a list"
	case v.usual[strings.ToUpper(written)] || v.usual[strings.ToLower(written)]:
		return nearest(written, v.usual)
	case v.instead[written] != "":
		return v.instead[written]
	case v == graphLabels && isCollapsed:
		return "obl:" + preposition + " or nmod:" + preposition
	case v.open == nil && v.usual[label] && graphLabels.has(equalTo(written).choices[0]):
		return label + ", since only the graph has the subtype " + subtype
	case v == universalTags && pennTags.usual[written]:
		return "{tag:" + written + "}"
	case v == pennTags && universalTags.usual[strings.ToUpper(written)]:
		return "{upos:" + strings.ToUpper(written) + "}"
	}
	if near := nearest(written, v.usual); near != "" || len(v.usual) > len(universalTags.usual) {
		return near
	}
	return "one of " + strings.Join(slices.Sorted(maps.Keys(v.usual)), ", ")
}

// nearest returns the value that a misspelt one is likeliest to be, or "". Case does not count.
func nearest(written string, values wordSet) (best string) {
	least := len(written)/3 + 1
	for _, value := range slices.Sorted(maps.Keys(values)) {
		if d := editDistance(strings.ToLower(written), strings.ToLower(value)); d < least {
			best, least = value, d
		}
	}
	return best
}

// editDistance counts the bytes to insert, drop or change. Two that are swapped count as one.
func editDistance(a, b string) int {
	costs := make([][]int, len(a)+1)
	for i := range costs {
		costs[i] = make([]int, len(b)+1)
		for j := range costs[i] {
			switch {
			case i == 0 || j == 0:
				costs[i][j] = cmp.Or(i, j)
			case a[i-1] == b[j-1]:
				costs[i][j] = costs[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				costs[i][j] = 1 + min(costs[i-2][j-2], costs[i-1][j], costs[i][j-1])
			default:
				costs[i][j] = 1 + min(costs[i-1][j-1], costs[i-1][j], costs[i][j-1])
			}
		}
	}
	return costs[len(a)][len(b)]
}

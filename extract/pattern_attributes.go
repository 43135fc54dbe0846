package extract

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

type wordTest func(s *search, w int32) bool

// attribute is something that a pattern can ask of a word.
type attribute struct {
	of func(row *sentence.Sentence, w int32) string
	// vocabulary is nil where any value may occur.
	vocabulary *vocabulary
}

var attributes = func() map[string]*attribute {
	form := &attribute{of: func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Form }}
	upos := &attribute{func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].UPOS }, universalTags}
	xpos := &attribute{func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].XPOS }, pennTags}
	feats := &attribute{of: func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Feats }}
	return map[string]*attribute{
		"word": form, "form": form, "text": form, "value": form,
		"lemma": {of: func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Lemma }},
		"upos":  upos, "cpos": upos, "xpos": xpos, "pos": xpos, "tag": xpos, "feats": feats, "morphofeatures": feats,
		"deprel": {func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Deprel }, deprels},
		"idx":    {of: func(_ *sentence.Sentence, w int32) string { return strconv.Itoa(int(w)) }},
		"entity": {entityAt, entityTypes},
		"ner":    {func(row *sentence.Sentence, w int32) string { return cmp.Or(entityAt(row, w), "O") }, nerTypes},
		"name":   nil, // not a value of one word, so attribute reads it apart
	}
}()

// onlyUniversal are the tags that no Penn tag shares, so that {pos:NOUN} can only mean the universal tag.
var onlyUniversal = setOf(`ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ VERB`)

// coreNLPEntities are CoreNLP's names for our types.
var coreNLPEntities = map[string]string{"PER": "PERSON", "ORG": "ORGANIZATION", "LOC": "LOCATION"}

// attributes reads what stands between a node's braces.
func (p *patternParser) attributes(node *nodePattern) {
	for more := !strings.HasPrefix(p.rest(), "}"); more && p.rest() != ""; more = p.take(";") {
		if p.take("$") {
			node.tests = append(node.tests, func(s *search, w int32) bool { return s.row.Tokens[w-1].Head == 0 })
		} else {
			p.attribute(node)
		}
	}
}

func (p *patternParser) attribute(node *nodePattern) {
	start := p.place()
	name := p.takeWhile(isNameRune)
	a, known := attributes[name]
	if !known {
		p.failAt(start, "expected an attribute: %s", strings.Join(slices.Sorted(maps.Keys(attributes)), ", "))
		return
	}
	negated := p.colon()
	switch {
	case name == "name":
		p.listedName(node, negated)
		return
	case a == attributes["feats"] && !negated && p.take("{"):
		node.tests = append(node.tests, p.features()...)
		return
	}
	start = p.place()
	v := p.value()
	written := strings.Split(strings.Trim(p.text[start:p.at], "/ "), "|")
	if p.lists != nil && strings.HasPrefix(p.text[start:], "@") && v.only != nil {
		written = slices.Collect(maps.Keys(v.only.entries))
	}
	switch {
	case (name == "pos" || name == "tag") && !slices.ContainsFunc(written, func(tag string) bool { return !onlyUniversal[tag] }):
		a = attributes["upos"]
	case name == "ner":
		ours := v.test
		v.test, v.only = func(kind string) bool { return ours(kind) || ours(cmp.Or(coreNLPEntities[kind], kind)) }, nil
	case name == "lemma" && p.lists == nil && strings.HasPrefix(p.text[start:], "@"):
		p.addTerms(lemmas, v)
	}
	p.addTerms(a.vocabulary, v)
	if v.only != nil && !negated {
		node.anchors = append(node.anchors, anchor{a, v.only})
	}
	test := v.test
	node.tests = append(node.tests, func(s *search, w int32) bool { return passes(test, a.of(s.row, w)) != negated })
}

// listedName reads the rest of {name:@list}.
func (p *patternParser) listedName(node *nodePattern, negated bool) {
	start := p.place()
	l := p.listNamed(p.plainValue(), start)
	l.indexNames()
	if !negated {
		p.nameLists, node.anchors = append(p.nameLists, l), append(node.anchors, anchor{list: l})
	}
	node.tests = append(node.tests, func(s *search, w int32) bool { return (s.names.of(l)[w] != span{}) != negated })
}

// passes fails a value that the word lacks, whatever the test.
func passes(test valueTest, value string) bool { return value != "" && test(value) }

// colon reads ":" or "!:", and reports whether it was the second.
func (p *patternParser) colon() (negated bool) {
	if negated = p.take("!:"); !negated && !p.take(":") {
		p.failAt(p.at, "expected : and a value, as in {lemma:buy}")
	}
	return negated
}

// features reads the rest of {Tense:Past;Person!:3}.
func (p *patternParser) features() (tests []wordTest) {
	p.inBrackets("}", func() {
		for more := true; more; more = p.take(";") {
			name := p.takeWhile(isNameRune)
			if name == "" {
				p.failAt(p.at, "expected a feature, as in {Tense:Past}")
			}
			negated, test := p.colon(), p.value().test
			tests = append(tests, func(s *search, w int32) bool {
				return passes(test, featureValue(s.row.Tokens[w-1].Feats, name)) != negated
			})
		}
	})
	return tests
}

func featureValue(features, name string) string {
	for feature := range strings.SplitSeq(features, "|") {
		if key, value, _ := strings.Cut(feature, "="); key == name {
			return value
		}
	}
	return ""
}

package extract

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

type (
	wordTest  func(row *sentence.Sentence, w int32) bool
	valueTest func(string) bool
)

// attribute is something that a pattern can ask of a word.
type attribute struct {
	columns []string
	value   func(row *sentence.Sentence, w int32) string
}

var attributes = func() map[string]attribute {
	form := attribute{nil, func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Form }}
	upos := attribute{[]string{"tokens.upos"}, func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].UPOS }}
	xpos := attribute{[]string{"tokens.xpos"}, func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].XPOS }}
	feats := attribute{[]string{"tokens.feats"}, func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Feats }}
	entity := attribute{[]string{"entities"}, entityAt}
	return map[string]attribute{
		"word": form, "form": form, "text": form, "value": form,
		"lemma": {nil, func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Lemma }},
		"upos":  upos, "cpos": upos, "xpos": xpos, "pos": xpos, "tag": xpos, "feats": feats, "morphofeatures": feats,
		"deprel": {nil, func(row *sentence.Sentence, w int32) string { return row.Tokens[w-1].Deprel }},
		"idx":    {nil, func(_ *sentence.Sentence, w int32) string { return strconv.Itoa(int(w)) }},
		"entity": entity,
		"ner":    {entity.columns, func(row *sentence.Sentence, w int32) string { return cmp.Or(entityAt(row, w), "O") }},
	}
}()

// universalTags are those that no Penn tag shares, so that {pos:NOUN} can only mean the universal tag.
var universalTags = setOf(`ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ VERB`)

// coreNLPEntities are CoreNLP's names for our types.
var coreNLPEntities = map[string]string{"PER": "PERSON", "ORG": "ORGANIZATION", "LOC": "LOCATION"}

// attributes reads what stands between a node's braces.
func (p *patternParser) attributes() (tests []wordTest) {
	for more := !strings.HasPrefix(p.rest(), "}"); more && p.rest() != ""; more = p.take(";") {
		if p.take("$") {
			tests = append(tests, func(row *sentence.Sentence, w int32) bool { return row.Tokens[w-1].Head == 0 })
		} else {
			tests = append(tests, p.attribute()...)
		}
	}
	return tests
}

func (p *patternParser) attribute() []wordTest {
	start := p.place()
	name := p.takeWhile(isNameRune)
	a, known := attributes[name]
	if !known {
		p.failAt(start, "expected an attribute: %s", strings.Join(slices.Sorted(maps.Keys(attributes)), ", "))
		return nil
	}
	negated := p.colon()
	if (name == "feats" || name == "morphofeatures") && !negated && p.take("{") {
		p.columns = append(p.columns, a.columns...)
		return p.features()
	}
	start = p.place()
	test := p.value()
	written := strings.Split(strings.Trim(p.text[start:p.at], "/ "), "|")
	switch {
	case (name == "pos" || name == "tag") && !slices.ContainsFunc(written, func(tag string) bool { return !universalTags[tag] }):
		a = attributes["upos"]
	case name == "ner":
		ours := test
		test = func(kind string) bool { return ours(kind) || ours(cmp.Or(coreNLPEntities[kind], kind)) }
	}
	p.columns = append(p.columns, a.columns...)
	return []wordTest{func(row *sentence.Sentence, w int32) bool { return passes(test, a.value(row, w)) != negated }}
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
			negated, test := p.colon(), p.value()
			tests = append(tests, func(row *sentence.Sentence, w int32) bool {
				return passes(test, featureValue(row.Tokens[w-1].Feats, name)) != negated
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

func (p *patternParser) value() valueTest {
	if strings.HasPrefix(p.rest(), "/") {
		return p.regularExpression()
	}
	start := p.at
	value := p.takeWhile(func(r rune) bool { return r > ' ' && !strings.ContainsRune(";{}", r) })
	switch {
	case value == "":
		p.failAt(start, "expected a value, such as buy or /buy|sell/")
	case len(value) > 1 && strings.ContainsAny(value, `|*"`):
		p.failAt(start, "a plain value is compared as it is; put a regular expression between slashes, as in /buy|sell/")
	case value == "__":
		return func(string) bool { return true }
	}
	return equalTo(value)
}

func equalTo(wanted string) valueTest { return func(value string) bool { return value == wanted } }

// regularExpression reads /.../, which has to match a whole value. Go's expressions take linear time, so none can hang.
func (p *patternParser) regularExpression() valueTest {
	start := p.at
	end := start + 1
	for ; end < len(p.text) && p.text[end] != '/'; end++ {
		if p.text[end] == '\\' {
			end++
		}
	}
	if end >= len(p.text) {
		p.failAt(start, "this regular expression is never closed by /")
		return equalTo("")
	}
	source := p.text[start+1 : end]
	p.at = end + 1
	if quick := quickTest(source); quick != nil {
		return quick
	}
	// It is checked alone first, since the brackets around it could close a stray one within it.
	parsed, err := syntax.Parse(source, syntax.Perl)
	var whole *regexp.Regexp
	if err == nil {
		whole, err = regexp.Compile(`^(?:` + source + `)$`)
	}
	if err != nil {
		p.failAt(start+1, "%s", explainRegexp(source, err))
		return equalTo("")
	}
	if program, err := syntax.Compile(parsed.Simplify()); err == nil {
		p.stepWeight = max(p.stepWeight, len(program.Inst)/instructionsPerStep)
	}
	return whole.MatchString
}

// instructionsPerStep is the size up to which trying a regular expression counts as one step.
const instructionsPerStep = 100

func explainRegexp(source string, err error) string {
	if strings.Contains(source, "(?!") || strings.Contains(source, "(?=") || strings.Contains(source, "(?<") {
		return "regular expressions cannot look ahead or behind here; to exclude a value, write {lemma!:/be|have/}"
	}
	if fault := new(syntax.Error); errors.As(err, &fault) {
		return "bad regular expression: " + fault.Code.String()
	}
	return err.Error()
}

// quickTest answers the commonest expressions, such as /buy|sell/ and /VB.*/, several times as fast as a regexp does.
// It returns nil for any other.
func quickTest(source string) valueTest {
	const mostPrefixes = 8
	words, prefixes := wordSet{}, []string(nil)
	for choice := range strings.SplitSeq(source, "|") {
		literal, isPrefix := strings.CutSuffix(choice, ".*")
		switch {
		case regexp.QuoteMeta(literal) != literal || len(prefixes) > mostPrefixes:
			return nil
		case isPrefix:
			prefixes = append(prefixes, literal)
		default:
			words[literal] = true
		}
	}
	return func(value string) bool {
		for _, prefix := range prefixes {
			if strings.HasPrefix(value, prefix) && !strings.Contains(value, "\n") { // as "." does not match a line break
				return true
			}
		}
		return words[value]
	}
}

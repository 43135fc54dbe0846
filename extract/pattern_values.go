package extract

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
)

type valueTest func(string) bool

// value is what a pattern asks of an attribute or a label.
type value struct {
	test valueTest
	// only, if set, is all that passes the test.
	only *list
	// choices are the plain words and regular expressions of which one must fit, for hints.
	choices []choice
}

type choice struct {
	written string
	test    valueTest
	isPlain bool
}

func (p *patternParser) value() value {
	if strings.HasPrefix(p.rest(), "/") {
		return p.regularExpression()
	}
	start := p.at
	written := p.plainValue()
	switch {
	case written == "":
		p.failAt(start, "expected a value, such as buy or /buy|sell/")
	case len(written) > 1 && strings.ContainsAny(written, `|*"`):
		p.failAt(start, "a plain value is compared as it is; put a regular expression between slashes, as in /buy|sell/")
	case written == "__":
		return value{test: func(string) bool { return true }}
	case len(written) > 1 && written[0] == '@' && p.lists != nil:
		l := p.listNamed(written, start)
		if l.phrase != "" {
			p.notes = append(p.notes, fmt.Sprintf("Entries of %s such as %q have several words, which only {name:%[1]s} can match.", written, l.phrase))
		}
		return oneOf(l)
	}
	return equalTo(written)
}

func (p *patternParser) plainValue() string {
	return p.takeWhile(func(r rune) bool { return r > ' ' && !strings.ContainsRune(";{}", r) })
}

// listNamed resolves @name. After a fault it returns an empty list.
func (p *patternParser) listNamed(written string, start int) *list {
	name, isList := strings.CutPrefix(written, "@")
	l := p.lists[name]
	switch {
	case !isList || p.lists == nil:
		p.failAt(start, "name takes a list from a file of rules, as in {name:@firms}; for one word, write {word:Acme}")
	case len(p.lists) == 0:
		p.failAt(start, "there is no list %q; define it under lists, or write /%s/ for that very word", name, written)
	case l == nil:
		p.failAt(start, "there is no list %q; the lists are %s", name, strings.Join(slices.Sorted(maps.Keys(p.lists)), ", "))
	default:
		if len(l.entries) == 0 {
			p.notes = append(p.notes, fmt.Sprintf("The list %s is empty.", written))
		}
		return l
	}
	return &list{}
}

func oneOf(l *list) value {
	return value{test: func(word string) bool { return l.entries[word] }, only: l}
}

func equalTo(wanted string) value {
	test := func(value string) bool { return value == wanted }
	return value{test, &list{entries: wordSet{wanted: true}}, []choice{{wanted, test, true}}}
}

// regularExpression reads /.../, which has to match a whole value. Go's expressions take linear time, so none can hang.
func (p *patternParser) regularExpression() value {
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
	if quick := quickValue(source); quick.test != nil {
		return quick
	}
	written, source := p.text[start:p.at], withJavaClasses(source)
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
	return value{test: whole.MatchString, choices: []choice{{written: written, test: whole.MatchString}}}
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

// quickValue answers the commonest expressions, such as /buy|sell/ and /VB.*/, several times as fast as a regexp does.
// It returns the zero value for any other.
func quickValue(source string) (v value) {
	const mostPrefixes = 8
	words, prefixes := &list{entries: wordSet{}}, []string(nil)
	for written := range strings.SplitSeq(source, "|") {
		literal, isPrefix := strings.CutSuffix(written, ".*")
		switch {
		case regexp.QuoteMeta(literal) != literal || len(prefixes) > mostPrefixes:
			return value{}
		case isPrefix:
			prefixes = append(prefixes, literal)
			v.choices = append(v.choices, choice{written: "/" + written + "/", test: func(s string) bool { return strings.HasPrefix(s, literal) }})
		default:
			words.entries[literal] = true
			v.choices = append(v.choices, choice{literal, func(s string) bool { return s == literal }, true})
		}
	}
	if prefixes == nil {
		v.only = words
	}
	v.test = func(value string) bool {
		for _, prefix := range prefixes {
			if strings.HasPrefix(value, prefix) && !strings.Contains(value, "\n") { // as "." does not match a line break
				return true
			}
		}
		return words.entries[value]
	}
	return v
}

package extract_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

// writeRules puts names.txt beside the rules.
func writeRules(t *testing.T, rules, names string) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{"rules.yaml": rules, "names.txt": names} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, "rules.yaml")
}

func readRules(t *testing.T, rules, names string) (*extract.Rules, error) {
	t.Helper()
	return extract.ReadRules(writeRules(t, rules, names), extract.PatternOptions{})
}

func mustReadRules(t *testing.T, rules, names string) *extract.Rules {
	t.Helper()
	read, err := readRules(t, rules, names)
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func TestRulesFindWhatTheirPatternsDo(t *testing.T) {
	// These have words that the row lacks in places where the index of anchors must not insist on them.
	texts := append(slices.Sorted(maps.Keys(patterns)), `!{word:none}`, `{word!:none}`, `{$} ?> {word:none}`, `{$} !> {word:none}`,
		`[{word:none} | {word:glue}]`, `[{word:none} | {upos:/V.*/}]`, `{$} [> {word:none} | > {word:firm}]`, `{$} [> {word:none} | !> {word:glue}]`,
		`![{word:none} | {word:nil}]`, `{word:/none|gl.*/}`, `{ner:LOCATION}`, `{$} : {word:none}`, `!{word:glue} >obj {}`, `{} ?>iobj {} !>dep {}`, `{} >>case {}`)
	for _, options := range []extract.PatternOptions{{}, {Tree: true}} {
		compareRulesWithPatterns(t, texts, options)
	}
}

func compareRulesWithPatterns(t *testing.T, texts []string, options extract.PatternOptions) {
	file, row := "rules:\n", acme()
	var want []extract.Match
	for i, text := range texts {
		name := fmt.Sprint("r", i)
		file += fmt.Sprintf("  %s: %q\n", name, text)
		matches, err := mustCompile(t, text, options).Find(row)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range matches {
			match.Rule = &name
			want = append(want, match)
		}
	}
	rules, err := extract.ReadRules(writeRules(t, file, ""), options)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rules.Find(row); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %d matches in place of %d, and %v", len(got), len(want), err)
	}
}

func TestAListOfWords(t *testing.T) {
	rules := mustReadRules(t, "lists:\n  buy: [acquire, buy, no]\n  kinds: [NOUN, ADP]\nrules:\n  a: '{lemma:@buy} > {pos:@kinds}=x'\n  b: '{upos:VERB;lemma!:@buy}'", "")
	matches, err := rules.Find(acme())
	if err != nil || len(matches) != 2 || matches[0].Nodes[0].Form != "firm" || *matches[1].Rule != "b" || matches[1].Word != 6 {
		t.Errorf("got %+v, %v", matches, err)
	}
	handle := rowtest.Tree("@buy/PROPN/0/root")
	if matches, err := mustCompile(t, "{word:@buy}", extract.PatternOptions{}).Find(&handle); err != nil || len(matches) != 1 {
		t.Errorf("outside a file of rules, @ is part of a word, but got %+v, %v", matches, err)
	}
}

func TestAListOfNames(t *testing.T) {
	const names = "\ufeffBank of  Ghana\r\n\r\n Acme \r\nAcme Glue\r\nMorgan\r\nJ.P. O'Hara Inc.\r\nCafe\u0301-Bar\r\nAnew\r\n"
	rules := mustReadRules(t, "lists: {firms: {file: names.txt}}\nrules: {a: '{name:@firms}=x'}", names)
	for _, c := range []struct {
		words, want string
		// entity is the number of words in one that starts the row, and referent that of the first word.
		entity   int32
		referent string
	}{
		{words: "the/DET/2/det Bank/PROPN/0/root of/ADP/4/case Ghana/PROPN/2/nmod in/ADP/6/case Accra/PROPN/2/nmod", want: "Bank: the Bank of Ghana"},
		{words: "Bank/PROPN/0/root of/ADP/3/case Togo/PROPN/1/nmod"},
		{words: "Acme/PROPN/2/compound Glue/PROPN/0/root", want: "Acme: Acme, Glue: Acme Glue"},
		{words: "acme/NOUN/0/root"},
		{words: "A/DET/2/det new/ADJ/0/root"},
		{words: "J./PROPN/0/root P./PROPN/1/flat O’Hara/PROPN/1/flat Inc/PROPN/1/flat", want: "J.: J. P. O’Hara Inc"},
		{words: "Café/PROPN/4/compound -/PUNCT/3/punct Bar/PROPN/4/compound staff/NOUN/0/root", want: "Bar: Café - Bar"},
		{words: "Morgan/PROPN/0/root Freeman/PROPN/1/flat", entity: 2},
		{words: "Morgan/PROPN/0/root Ltd./PROPN/1/flat ./PUNCT/1/punct", entity: 2, want: "Morgan: Morgan Ltd."},
		{words: "It/PRON/2/nsubj grew/VERB/0/root", referent: "the Bank of Ghana", want: "It: It"},
		{words: "It/PRON/2/nsubj grew/VERB/0/root", referent: "Acme, Inc.", want: "It: It"},
		{words: "It/PRON/2/nsubj grew/VERB/0/root", referent: "Acme Tape"},
	} {
		row := rowtest.Tree(c.words)
		if c.entity > 0 {
			row.Entities = []sentence.Entity{{Type: "ORG", End: c.entity, Head: 1}}
		}
		if c.referent != "" {
			row.Mentions = []sentence.Mention{{End: 1, Head: 1, Referent: &c.referent}}
		}
		matches, err := rules.Find(only(&row, rules.Columns()))
		var got []string
		for _, match := range matches {
			got = append(got, match.Nodes[0].Form+": "+match.Nodes[0].NamePhrase)
		}
		if strings.Join(got, ", ") != c.want || err != nil {
			t.Errorf("%s (%s): got %q and %v, want %q", row.Text, c.referent, got, err, c.want)
		}
	}
}

func TestARuleOverTheLimitLeavesTheOthers(t *testing.T) {
	rules := mustReadRules(t, "rules:\n  loose: '{}"+strings.Repeat(" : {}", 9)+"'\n  tight: '{$}'", "")
	if matches, err := rules.Find(acme()); len(matches) != 1 || !errors.Is(err, extract.ErrLimit) || !strings.Contains(err.Error(), "loose") {
		t.Errorf("got %+v, %v", matches, err)
	}
}

func TestTheDigestFollowsRulesAndLists(t *testing.T) {
	const file = "lists: {l: {file: names.txt}}\nrules: {a: '{name:@l}'}"
	digest := mustReadRules(t, file, "A\nB\n").Digest()
	if got := mustReadRules(t, "# note\nrules:\n  a: \"{name:@l}\"\nlists:\n  l: [B, A]", "").Digest(); got != digest {
		t.Error("the layout changed the digest")
	}
	for _, other := range [][2]string{{file, "A\nC\n"}, {strings.Replace(file, "{a:", "{b:", 1), "A\nB"}, {strings.Replace(file, "name:@", "word:@", 1), "A\nB"}} {
		if mustReadRules(t, other[0], other[1]).Digest() == digest {
			t.Errorf("%q has the same digest", other)
		}
	}
}

func TestAMistakeInTheRulesIsPointedAt(t *testing.T) {
	for marked, want := range map[string]string{
		"‸":                                      "there are no rules",
		"‸- a":                                   "expected the sections",
		"‸rule:\n  a: '{}'":                      `no section "rule"`,
		"rules:\n  ‸- '{}'":                      "expected patterns by name",
		"rules:\n  a: '{}'\n  ‸a: '{}'":          "already on line 2",
		"rules:\n  ‸a:\n":                        "has no pattern",
		"rules:\n  a: ‸{lemma:buy}":              "single quotes",
		"rules:\n  a: {lemma:buy} >‸obj {}":      "single quotes",
		"rules:\n  a: \"{word:/é‸\\p{Upper}/}\"": "single quotes",
		"rules:\n  a:\u00a0x\n  b‸: '{}'":        "no-break space",
		"rules:\n‸\ta: '{}'":                     "not tabs",
		"rules:\n  a: '{}‸\x01'":                 "control characters",
		"rules:\n  a: '{word:caf‸\xe9}'":         "not UTF-8",
		"rules: {a: '{}'}\n‸---\nrules: {}":      "second document",
		"lists:\n  l: [a, b\nrules‸:\n  a: b":    "from line 2, column 6",
		"lists:\n  l: ‸buy":                      "expected words",
		"lists:\n  l: ‸{path: a}":                "expected words",
		"lists:\n  l: [a, ‸[b]]":                 "expected a word",
		"lists:\n  l: {file: ‸none.txt}":         "cannot read the list",

		"rules:\n  é: '{word:é;‸lema:buy}'":                     `in the rule "é": expected an attribute`,
		"rules:\r\n  a: '{word:it''s} >obj‸'\r\n":               "expected a node",
		"rules:\n  a: \"{word:/\\\\d\\u00e9/}\\t >obj ‸x\"":     "expected a node",
		"rules:\n  a: >- # note\n    {} >obj {}\n\n    >det ‸{": "never closed",
		"rules:\n  a: '{} >obj\n    {lemma:‸@l}'":               "define it under lists",
		"rules: {a: '{name:‸@frims}'}\nlists: {firms: [A]}":     "the lists are firms",
		"rules: {a: '{name:‸Acme}'}":                            "name takes a list",
	} {
		before := marked[:strings.Index(marked, "‸")]
		line, column := strings.Count(before, "\n")+1, len([]rune(before[strings.LastIndex(before, "\n")+1:]))+1
		_, err := readRules(t, strings.Replace(marked, "‸", "", 1), "")
		if fault := new(extract.RulesError); !errors.As(err, &fault) || fault.Line != line || fault.Column != column || !strings.Contains(fault.Cause, want) {
			t.Errorf("%q: got %v\nwant %q", marked, err, want)
		}
	}
	_, err := readRules(t, "lists: {l: {file: names.txt}}", "Acme\nNestl\xe9\n")
	if err == nil || !strings.Contains(err.Error(), "names.txt: line 2, column 6: this is not UTF-8") {
		t.Errorf("got %v", err)
	}
}

func TestHintsNameTheRules(t *testing.T) {
	hints := mustReadRules(t, "lists: {l: [take over], none: []}\nrules: {a: '{lemma:@l} >dobj {}', b: '{name:@none} >dobj {}'}", "").Hints()
	hints.See(acme())
	want := []string{
		`No row has the label "dobj", which the rule "a" asks for (and 1 more); try obj.`,
		`Entries of @l such as "take over" have several words, which only {name:@l} can match.`, "The list @none is empty.",
	}
	if got := hints.Lines(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

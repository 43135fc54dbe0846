package extract_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

// acme has a cycle: firm -> makes -> firm.
func acme() *sentence.Sentence {
	row := rowtest.Tree(`Acme/PROPN/2/nsubj bought/VERB/0/root the/DET/4/det firm/NOUN/2/obj that/PRON/6/nsubj makes/VERB/4/acl:relcl
		glue/NOUN/6/obj in/ADP/9/case Ohio/PROPN/6/obl ./PUNCT/2/punct`)
	row.Tokens[1].Lemma, row.Tokens[1].XPOS, row.Tokens[1].Feats = "buy", "VBD", "Mood=Ind|Tense=Past"
	row.Tokens[5].Lemma, row.Tokens[5].XPOS, row.Tokens[5].Feats = "make", "VBZ", "Person=3|Tense=Pres"
	row.Arcs[4], row.Arcs[8].Label, row.Arcs[8].Confidence = rowtest.Arc(4, 5, "ref"), "obl:in", 0.4
	row.Arcs = append(row.Arcs, sentence.Arc{Head: 6, Dependent: 4, Label: "nsubj", Origin: sentence.FromTrace, Confidence: 0.7})
	row.Entities = []sentence.Entity{{Type: "ORG", End: 1, Head: 1}, {Type: "LOC", Start: 8, End: 9, Head: 9}}
	return &row
}

func mustCompile(t *testing.T, pattern string, options extract.PatternOptions) *extract.Pattern {
	t.Helper()
	p, err := extract.Compile(pattern, options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// found writes each match as its word and its named nodes. It also checks that the pattern reads only its columns.
func found(t *testing.T, pattern string, options extract.PatternOptions) string {
	t.Helper()
	p, row := mustCompile(t, pattern, options), acme()
	matches, err := p.Find(row)
	if err != nil {
		t.Fatal(err)
	}
	if bare, err := p.Find(only(row, p.Columns())); err != nil || !reflect.DeepEqual(bare, matches) {
		t.Errorf("%s: the columns %q alone give %v, %v", pattern, p.Columns(), bare, err)
	}
	var lines []string
	for _, m := range matches {
		line := row.Tokens[m.Word-1].Form
		for _, n := range m.Nodes {
			line += " " + n.Name + "=" + n.Form
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, ", ")
}

var patterns = map[string]string{
	`{lemma:buy} >nsubj {entity:ORG}=buyer >obj {}=target`: "bought buyer=Acme target=firm",

	`{word:/gl.e|O.*/}`:       "glue, Ohio",
	`{word:/gl/}`:             "",
	`{word:/(?i)ACME/}`:       "Acme",
	`{word:.}`:                ".",
	`{tag:/VB.*/;lemma!:buy}`: "makes",
	`{pos:/NOUN|ADP/}`:        "firm, glue, in",
	`{lemma:__}`:              "bought, makes",
	`{morphofeatures:{Tense:/P.*/;Person!:3}}`: "bought",
	`{ner:/LOCATION|ORG/}`:                     "Acme, Ohio",
	`{entity:__}`:                              "Acme, Ohio",
	`{$}`:                                      "bought",
	`{idx:3}`:                                  "the",
	`[{word:the} | {upos:ADP}]=x`:              "the x=the, in x=in",
	`{upos:VERB} > ![{upos:/P.*/} | {word:firm}]=x`: "makes x=glue",

	`{} >nsubj {}=s`:             "bought s=Acme, makes s=firm",
	`{} >obl:in {}`:              "makes",
	`{} >obl {}`:                 "",
	`{word:firm} < {}=h`:         "firm h=bought, firm h=makes",
	`{word:firm} <++ {}=h`:       "firm h=makes",
	`{word:firm} >-- {}=d`:       "firm d=the",
	`{word:Ohio} <> {}=x`:        "Ohio x=makes, Ohio x=in",
	`{upos:VERB} > {}`:           "bought, makes",
	`{word:firm} >>nsubj {}=x`:   "firm x=firm",
	`{word:glue} <<obj {}=x`:     "glue x=bought, glue x=makes",
	`{$} 2,2>> {}=x`:             "bought x=the, bought x=that, bought x=makes",
	`{$} 5>>obj {}=x`:            "bought x=glue",
	`{word:the} . {}=x - {}=y`:   "the x=firm y=bought",
	`{word:in} .. {}=x`:          "in x=Ohio, in x=.",
	`{word:the} -- {}=x`:         "the x=Acme, the x=bought",
	`{word:glue} $++ {}=x`:       "glue x=Ohio",
	`{word:that} $- {}=x`:        "",
	`{word:that} $+ {}=x`:        "that x=makes",
	`{} >obj ({} >det {}=d)`:     "bought d=the",
	`({} >obj {}) >punct {}`:     "bought",
	`{upos:VERB} !>punct {}`:     "makes",
	`{upos:VERB} ?>/obl.*/ {}=o`: "bought, makes o=Ohio",
	`{word:makes} ?> {}=first`:   "makes first=firm",

	`{} [>punct {}=p | >case {}=c]`:               "bought p=., Ohio c=in",
	`{upos:VERB} ![>punct {} & >obj {}]`:          "makes",
	`{}=n > ({} > {}=n)`:                          "firm n=firm, makes n=makes",
	`{$} >nsubj {}=a > ({upos:/.*N/}=b !== {}=a)`: "bought a=Acme b=firm",
	`{$} >nsubj {}=a >/obj|nsubj/ !{}=a`:          "bought a=Acme",
	`{}=v >obj {word:glue} : {}=v >nsubj {}=s`:    "makes v=makes s=firm",
	`{upos:VERB}=v > {}=d :: uniq v`:              "bought v=bought d=Acme, makes v=makes d=firm",
	"{ upos : VERB }\n\t> {}=d :: uniq":           "bought d=Acme",
}

func TestPatterns(t *testing.T) {
	for pattern, want := range patterns {
		if got := found(t, pattern, extract.PatternOptions{}); got != want {
			t.Errorf("%s: got %q, want %q", pattern, got, want)
		}
	}
}

func TestOptionsChooseTheArcs(t *testing.T) {
	for options, want := range map[extract.PatternOptions]string{
		{}:                               "makes d=firm, makes d=glue, makes d=Ohio",
		{MinConfidence: 0.7}:             "makes d=firm, makes d=glue",
		{Tree: true}:                     "makes d=that, makes d=glue, makes d=Ohio",
		{Tree: true, MinConfidence: 0.5}: "makes d=glue",
	} {
		if got := found(t, "{word:makes} > {}=d", options); got != want {
			t.Errorf("%+v: got %q, want %q", options, got, want)
		}
	}
}

func TestANodeHasItsWholePhrase(t *testing.T) {
	matches, err := mustCompile(t, "{$}=all >obj {}=part", extract.PatternOptions{}).Find(acme())
	want := []extract.Match{{Word: 2, Nodes: []extract.Node{
		{Name: "all", Word: 2, Form: "bought", Lemma: "buy", Phrase: "Acme bought the firm that makes glue in Ohio"},
		{Name: "part", Word: 4, Form: "firm", Phrase: "the firm that makes glue in Ohio"},
	}}}
	if err != nil || !reflect.DeepEqual(matches, want) {
		t.Errorf("got %+v, %v", matches, err)
	}
}

func TestABadPatternIsPointedAt(t *testing.T) {
	for marked, want := range map[string]string{
		`‸`:                              "expected a node",
		`‸buy >obj {}`:                   "expected a node",
		`{} >obj ‸`:                      "expected a node",
		`{} >obj ‸{lemma:buy`:            "never closed by }",
		`{} >obj ‸({} >det {}`:           "never closed by )",
		`{} >obj {}‸)`:                   "expected a relation",
		`{} ‸{}`:                         "expected a relation",
		`{} ‸@ {}`:                       "expected a relation",
		`{word:é;‸lema:buy}`:             "expected an attribute: cpos,",
		`{lemma‸=buy}`:                   "expected :",
		`{lemma:‸}`:                      "expected a value",
		`{lemma:‸buy|sell}`:              "between slashes",
		`{lemma:buy ‸upos:VERB}`:         "expected } here",
		`{lemma:‸/buy}`:                  "never closed by /",
		`{lemma:/‸a)(b/}`:                "bad regular expression",
		`{lemma:/‸(?!be).*/}`:            "cannot look ahead",
		`{}=‸`:                           "expected a name",
		`{} !>obj {}=‸o`:                 "cannot get a new name",
		`{} >obj‸=arc {}`:                "only nodes can be named",
		`{} ‸3,1>> {}`:                   "no chain has from 3 to 1",
		`{} ‸1,2> {}`:                    "only >> and <<",
		`{} .‸obj {}`:                    "takes no label",
		`{}=a :: uniq ‸b`:                "the name of a node",
		strings.Repeat("(", 100) + "‸((": "nest over 100 deep",
	} {
		pattern := strings.Replace(marked, "‸", "", 1)
		_, err := extract.Compile(pattern, extract.PatternOptions{})
		if fault := new(extract.SyntaxError); !errors.As(err, &fault) || fault.Offset != strings.Index(marked, "‸") || !strings.Contains(fault.Cause, want) {
			t.Errorf("%s: got %v, want %s", marked, err, want)
		}
	}
}

func TestNoPatternHangs(t *testing.T) {
	var names strings.Builder
	for i := range 5 {
		fmt.Fprintf(&names, " : {}=n%d", i)
	}
	for _, pattern := range []string{
		"{}" + strings.Repeat(" >> {}", 30) + " > {word:none}",
		"{} ![" + strings.Repeat(" >> {}", 30) + " > {word:none}]",
		"{} ?[" + strings.Repeat(" >> {}", 30) + " > {word:none}]",
		"{}" + strings.Repeat(" 65000>> {word:none} |", 30) + " . {}",
		"{}" + names.String(),
		"{} >> {} >> {} >> {} >> {} >> {word:/" + strings.Repeat("(?:x?){1000}", 20) + "/}",
	} {
		if _, err := mustCompile(t, pattern, extract.PatternOptions{}).Find(acme()); !errors.Is(err, extract.ErrLimit) {
			t.Errorf("%.40s: got %v", pattern, err)
		}
	}
}

func FuzzPattern(f *testing.F) {
	for pattern := range patterns {
		f.Add(pattern)
	}
	f.Fuzz(func(t *testing.T, pattern string) {
		p, err := extract.Compile(pattern, extract.PatternOptions{})
		if err != nil {
			if strings.Count(err.Error(), "\n") != 2 {
				t.Fatalf("the message is not a cause, the pattern and a caret: %q", err)
			}
		} else if _, err := p.Find(acme()); err != nil && !errors.Is(err, extract.ErrLimit) {
			t.Fatal(err)
		}
	})
}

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

func mustFind(t *testing.T, pattern string, row *sentence.Sentence) []extract.Match {
	t.Helper()
	p := mustCompile(t, pattern, extract.PatternOptions{})
	matches, err := p.Find(only(row, p.Columns()))
	if err != nil || len(matches) == 0 {
		t.Fatalf("%s in %q: got %+v, %v", pattern, row.Text, matches, err)
	}
	return matches
}

func TestAllFieldsOfAMatch(t *testing.T) {
	row := rowtest.Tree(`Shé/PRON/3/nsubj never/ADV/3/advmod paid/VERB/0/root on/ADP/5/case Monday/PROPN/3/obl`)
	row.Entities = []sentence.Entity{{Type: "DATE", Start: 4, End: 5, Head: 5, Value: new("2024-03-04")}}
	row.Mentions = []sentence.Mention{{End: 1, Head: 1, Referent: new("Ann Lee")}}
	row.Quotes = []sentence.Quote{{End: 5, Speaker: new("Bo")}}
	want := []extract.Match{{Word: 3, Mood: new(extract.Reported), Negated: new(true), Speaker: new("Bo"), Nodes: []extract.Node{
		{Name: "who", Word: 1, Form: "Shé", Phrase: "Shé", NamePhrase: "Shé", Referent: new("Ann Lee"), CharEnd: 3},
		{Name: "when", Word: 5, Form: "Monday", Phrase: "on Monday", NamePhrase: "Monday", Entity: "DATE", Value: new("2024-03-04"), CharStart: 15, CharEnd: 24},
	}}}
	if got := mustFind(t, "{$} >nsubj {}=who >obl {}=when", &row); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestANodeHasItsWholePhraseAndItsOwn(t *testing.T) {
	for words, want := range map[string]string{
		`the/DET/3/det old/ADJ/3/amod X/NOUN/0/root that/PRON/5/nsubj sank/VERB/3/acl:relcl`:                "the old X that sank | the old X",
		`in/ADP/4/case her/PRON/4/nmod:poss two/NUM/4/nummod X/NOUN/0/root of/ADP/6/case glue/NOUN/4/nmod`:  "in her two X of glue | her two X",
		`It/PRON/5/nsubj is/AUX/5/cop not/PART/5/advmod a/DET/5/det X/NOUN/0/root`:                          "It is not a X | a X",
		`X/PROPN/0/root Lee/PROPN/1/flat ,/PUNCT/4/punct chair/NOUN/1/appos and/CCONJ/6/cc Bo/PROPN/1/conj`: "X Lee , chair and Bo | X Lee",
		`the/DET/2/det X/NOUN/0/root Ann/PROPN/2/appos Lee/PROPN/3/flat of/ADP/6/case Ohio/PROPN/3/nmod`:    "the X Ann Lee of Ohio | the X Ann Lee",
		`They/PRON/2/nsubj X/VERB/0/root it/PRON/2/obj`:                                                     "They X it | X",
		`X/PROPN/0/root of/ADP/3/case Ghana/PROPN/1/nmod in/ADP/5/case Accra/PROPN/1/nmod`:                  "X of Ghana in Accra | X of Ghana",
	} {
		row := rowtest.Tree(words)
		if strings.Contains(words, "Ghana") {
			row.Entities = []sentence.Entity{{Type: "ORG", End: 3, Head: 1}}
		}
		if n := mustFind(t, "{word:X}=x", &row)[0].Nodes[0]; n.Phrase+" | "+n.NamePhrase != want {
			t.Errorf("got %s | %s, want %s", n.Phrase, n.NamePhrase, want)
		}
	}
}

func TestAMatchLiesInTheClauseThatThePatternLeadsTo(t *testing.T) {
	row := rowtest.Tree(`Acme/PROPN/2/nsubj wants/VERB/0/root to/PART/4/mark buy/VERB/2/xcomp it/PRON/4/obj`)
	row.Tokens[1].Lemma, row.Arcs = "want", append(row.Arcs, rowtest.Arc(4, 1, "nsubj:xsubj"))
	for pattern, isHeld := range map[string]bool{
		`{word:Acme}`: true, `{word:wants} >xcomp {}=v`: true, `{word:Acme} <nsubj {}`: true, `{word:Acme} !<obj {}`: true,
		`{word:it}`: false, `{word:buy} <xcomp {}`: false, `{word:Acme} < {word:buy}`: false, `{word:Acme} [<obj {} | <nsubj:xsubj {}]`: false,
	} {
		if mood := *mustFind(t, pattern, &row)[0].Mood; (mood == extract.Asserted) != isHeld {
			t.Errorf("%s: got %s", pattern, mood)
		}
	}
}

func TestOnlyEnglishInUniversalLabelsHasAMood(t *testing.T) {
	for _, words := range []string{`Hun/PRON/3/nsubj har/AUX/3/aux løbet/VERB/0/root ikke/ADV/3/advmod`, `She/PRON/2/SBJ ran/VERB/0/root not/PART/2/ADV`} {
		row := rowtest.Tree(words)
		if match := mustFind(t, "{$}", &row)[0]; match.Mood != nil || match.Negated != nil {
			t.Errorf("%s: got %+v", row.Text, match)
		}
	}
}

func TestJavasClasses(t *testing.T) {
	row := rowtest.Tree(`Acme/X/0/root Émile/X/1/dep b2/X/1/dep $/X/1/dep “/X/1/dep \p{Upper}/X/1/dep`)
	for expression, want := range map[string][]int32{
		`\p{Upper}\p{Lower}+`: {1}, `[\p{Lower}\p{Digit}]+`: {3}, `\p{Punct}`: {4}, `\P{ASCII}.*`: {2, 5}, `[^]\P{Alpha}]\p{Alnum}`: {3},
		`\p{IsUppercase}\p{javaLowerCase}+`: {1, 2}, `\p{IsLatin}+`: {1, 2}, `\p{IsP}|\p{Sc}`: {4, 5}, `[[:digit:]b]\p{XDigit}`: {3},
		`\\p\{Upper\}`: {6}, `\Q\p{Upper}\E`: {6},
	} {
		var got []int32
		for _, match := range mustFind(t, "{word:/"+expression+"/}", &row) {
			got = append(got, match.Word)
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", expression, got, want)
		}
	}
}

func hintsOn(t *testing.T, pattern string, options extract.PatternOptions, row *sentence.Sentence) string {
	t.Helper()
	hints := mustCompile(t, pattern, options).Hints()
	hints.See(row)
	return strings.Join(hints.Lines(), "\n")
}

func TestWhatCannotOccurGetsAHint(t *testing.T) {
	for pattern, want := range map[string]string{
		`{} >dobj {}`:              `No row has the label "dobj"; try obj.`,
		`{} >/nsubj|nsubjpass/ {}`: `"nsubjpass"; try nsubj:pass.`,
		`{} >/dobj.*/ {}`:          "try obj.",
		`{} >nsbuj {}`:             "try nsubj.",
		`{} >prep_with {}`:         "try obl:with or nmod:with.",
		`{} >obl:tmod {}`:          "try obl:unmarked.",
		`{} <root {}`:              "try {$}.",
		`{deprel:obl:in}`:          "try obl, since only the graph",
		`{upos:verb}`:              "try VERB.",
		`{upos:NN}`:                "try {tag:NN}.",
		`{tag:/NOUN|VBD/}`:         "try {upos:NOUN}.",
		`{entity:PERSON}`:          "try PER.",
		`{ner:/T\w+E/}`:            "try one of DATE,",
		`{lemma:@buy}`:             "try match --rules",
		`{} >xyz {}`:               `"xyz".`,

		`{tag:/PRP\$|W.*/;pos:INTJ;ner:PERSON} >iobj {} >obl:since {} >/conj:.*/ {} >/nmod:(of|to)/ {} >/.*mod/ {deprel:root}`: "",
	} {
		if got := hintsOn(t, pattern, extract.PatternOptions{}, acme()); !strings.Contains(got, want) || want == "" && got != "" || strings.Contains(got, "\n") {
			t.Errorf("%s: got %q, want %q", pattern, got, want)
		}
	}
	if got := hintsOn(t, `{} >obl:in {}`, extract.PatternOptions{Tree: true}, acme()); !strings.Contains(got, "only the graph") {
		t.Errorf("in the tree: got %q", got)
	}
}

func TestAModelsOwnLabelsGetNoHint(t *testing.T) {
	row := rowtest.Tree(`Hun/PN/2/subj købte/V/0/ROOT lim/N/2/dobj her/AV/2/OBL`)
	for pattern, want := range map[string]string{`{upos:V} >dobj {} >subj {} ?>iobj {}`: "", `{} >obl {}`: `No row has the label "obl"; try OBL.`} {
		if got := hintsOn(t, pattern, extract.PatternOptions{}, &row); got != want {
			t.Errorf("%s: got %q, want %q", pattern, got, want)
		}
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

package extract_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

// cases are stored parses, so that a new model changes no test. Each has comments with the facts that it should give.
func cases(t testing.TB) (all []*conllu.Sentence) {
	file, err := os.Open("testdata/facts.conllu")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	for reader := conllu.NewReader(file); ; {
		s, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		for i := range s.Arcs {
			if s.Arcs[i].Origin == sentence.FromTrace { // CoNLL-U keeps no confidences, and these arcs are the least sure
				s.Arcs[i].Confidence = 0.4
			}
		}
		all = append(all, s)
	}
}

func caseOf(t *testing.T, text string) *sentence.Sentence {
	t.Helper()
	all := cases(t)
	i := slices.IndexFunc(all, func(s *conllu.Sentence) bool { return s.Text == text })
	if i < 0 {
		t.Fatalf("there is no case %q", text)
	}
	return &all[i].Sentence
}

func mustFacts(t rapid.TB, row *sentence.Sentence) []extract.Fact {
	t.Helper()
	facts, err := extract.Facts(row)
	if err != nil {
		t.Fatal(err)
	}
	return facts
}

func described(facts []extract.Fact) (lines []string) {
	for _, f := range facts {
		var arguments []string
		for _, a := range f.Arguments {
			arguments = append(arguments, a.Role+" = "+a.Text)
		}
		stance := string(f.Mood)
		if f.Negated {
			stance = "negated " + stance
		}
		if f.Object == nil && len(f.Arguments) > 1 {
			stance += ", no object"
		}
		lines = append(lines, fmt.Sprintf("%s: %s (%s) %s", f.Lemma, f.Relation, strings.Join(arguments, "; "), stance))
	}
	return lines
}

func TestFacts(t *testing.T) {
	for _, s := range cases(t) {
		var want []string
		for _, comment := range s.Comments {
			if fact, found := strings.CutPrefix(comment, "fact = "); found {
				want = append(want, fact)
			}
		}
		if got := described(mustFacts(t, &s.Sentence)); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", s.Text, strings.Join(got, "\n     "), strings.Join(want, "\n     "))
		}
	}
}

func TestATreeAloneGivesControlRelativesAndCoordination(t *testing.T) {
	for _, text := range []string{
		"She plans to sell the farm.", "Tom persuaded Anna to sell the house.", "We never found the man who called us.",
		"The film we saw won a prize.", "The thieves opened the safe and took the money.", "The hotel, built in 1920, has forty rooms.",
	} {
		row := caseOf(t, text)
		want := described(mustFacts(t, row))
		if row.Arcs = nil; !slices.Equal(described(mustFacts(t, row)), want) {
			t.Errorf("got %q, want %q", described(mustFacts(t, row)), want)
		}
	}
}

func TestFurtherArcsOfEitherOriginAddArguments(t *testing.T) {
	for _, origin := range []sentence.Origin{sentence.FromParser, sentence.FromTrace} {
		row := rowtest.Tree("She/PRON/2/nsubj wrote/VERB/0/root and/CCONJ/4/cc directed/VERB/2/conj films/NOUN/4/obj")
		row.Arcs = append(row.Arcs, sentence.Arc{Head: 2, Dependent: 5, Label: "obj", Origin: origin, Confidence: 0.6})
		facts := mustFacts(t, &row)
		if got := described(facts)[0]; got != "wrote: wrote (subject = She; object = films) asserted" || facts[0].Confidence != 0.8 {
			t.Errorf("%s: got %s with the confidence %v", origin, got, facts[0].Confidence)
		}
	}
}

func TestEntitiesTypeArgumentsAndKeepNamesWhole(t *testing.T) {
	row := rowtest.Tree("Marks/PROPN/4/nsubj and/CCONJ/3/cc Spencer/PROPN/1/conj left/VERB/0/root by/ADP/6/case Easter/PROPN/4/obl")
	if got := mustFacts(t, &row); len(got) != 2 {
		t.Errorf("without entities: got %q", described(got))
	}
	row.Entities = []sentence.Entity{{Type: "ORG", End: 3, Head: 1}, {Type: "DATE", Start: 5, End: 6, Head: 6}}
	want := []extract.Argument{
		{Role: "subject", Text: "Marks and Spencer", Head: 1, Entity: "ORG", CharEnd: 17},
		{Role: "by", Text: "Easter", Head: 6, Entity: "DATE", CharStart: 26, CharEnd: 32},
	}
	if got := mustFacts(t, &row); len(got) != 1 || !reflect.DeepEqual(got[0].Arguments, want) {
		t.Errorf("got %+v", got)
	}
}

func TestPhrasesFollowCodePointsAndLoseLineBreaks(t *testing.T) {
	row := rowtest.Tree("Zoë/PROPN/2/nsubj likes/VERB/0/root 🎉/SYM/4/compound cafés/NOUN/2/obj")
	row.Text = "Zoë likes 🎉\r\n cafés"
	row.Tokens[3].CharStart, row.Tokens[3].CharEnd = 14, 19
	if got := mustFacts(t, &row)[0]; got.Subject != "Zoë" || *got.Object != "🎉 cafés" {
		t.Errorf("got %q and %q", got.Subject, *got.Object)
	}
}

func TestOtherLabelsAndLanguagesGiveNoFacts(t *testing.T) {
	danish := rowtest.Tree("Hun/PRON/2/subj købte/VERB/0/ROOT mælk/NOUN/2/dobj")
	foreign := rowtest.Tree("Hun/PRON/2/nsubj købte/VERB/0/root mælk/NOUN/2/obj")
	foreign.Status = sentence.Foreign
	if got := append(mustFacts(t, &danish), mustFacts(t, &foreign)...); len(got) > 0 {
		t.Errorf("got %q", described(got))
	}
}

func TestADamagedRowIsAnError(t *testing.T) {
	pattern := mustCompile(t, "{}=a > {}", extract.PatternOptions{})
	for want, damage := range map[string]func(*sentence.Sentence){
		"the head of word 1 is 9": func(row *sentence.Sentence) { row.Tokens[0].Head = 9 },
		"from word -1 to word 1":  func(row *sentence.Sentence) { row.Arcs[0].Head = -1 },
		"from word 2 to word 0":   func(row *sentence.Sentence) { row.Arcs[0].Dependent = 0 },
		"form a cycle":            func(row *sentence.Sentence) { row.Tokens[1].Head = 1 },
	} {
		row := rowtest.Tree("She/PRON/2/nsubj left/VERB/0/root")
		damage(&row)
		_, factsErr := extract.Facts(&row)
		_, findErr := pattern.Find(&row)
		if !strings.Contains(fmt.Sprint(factsErr), want) || !strings.Contains(fmt.Sprint(findErr), want) {
			t.Errorf("got %v and %v, want %s", factsErr, findErr, want)
		}
	}
}

// anyRow is a tree of the cases' words and labels in any arrangement, with any further arcs.
func anyRow(t *rapid.T, tokens []sentence.Token) sentence.Sentence {
	var row sentence.Sentence
	n := rapid.Int32Range(1, 10).Draw(t, "words")
	var order []int32
	for w := range n {
		token := rapid.SampledFrom(tokens).Draw(t, "token")
		token.CharStart = int32(len(row.Text))
		row.Text += token.Form + " "
		token.CharEnd, token.Head = int32(len(row.Text)-1), 0
		row.Tokens, order = append(row.Tokens, token), append(order, w+1)
	}
	order = rapid.Permutation(order).Draw(t, "order")
	for i, w := range order[1:] {
		row.Tokens[w-1].Head = rapid.SampledFrom(order[:i+1]).Draw(t, "head")
	}
	for range rapid.IntRange(0, 6).Draw(t, "arcs") {
		word := rapid.SampledFrom(order)
		row.Arcs = append(row.Arcs, rowtest.Arc(word.Draw(t, "from"), word.Draw(t, "to"), rapid.SampledFrom(tokens).Draw(t, "label").Deprel))
	}
	return row
}

func TestAnyGraphGivesWellFormedFacts(t *testing.T) {
	var tokens []sentence.Token
	for _, s := range cases(t) {
		tokens = append(tokens, s.Tokens...)
	}
	rapid.Check(t, func(t *rapid.T) {
		row := anyRow(t, tokens)
		for _, f := range mustFacts(t, &row) {
			if f.Subject != f.Arguments[0].Text || f.Object != nil && *f.Object != f.Arguments[1].Text ||
				f.Subject == "" || f.Relation == "" || f.Mood == "" || f.Confidence < 0 || f.Confidence > 1 {
				t.Fatalf("got %+v", f)
			}
		}
	})
}

// only returns a copy of a row with just the columns named.
func only(row *sentence.Sentence, columns []string) *sentence.Sentence {
	var keep func(to, from reflect.Value, prefix string)
	keep = func(to, from reflect.Value, prefix string) {
		for i := range from.NumField() {
			name := prefix + from.Type().Field(i).Tag.Get("json")
			if field := from.Field(i); slices.Contains(columns, name) {
				to.Field(i).Set(field)
			} else if slices.ContainsFunc(columns, func(c string) bool { return strings.HasPrefix(c, name+".") }) {
				to.Field(i).Set(reflect.MakeSlice(field.Type(), field.Len(), field.Len()))
				for n := range field.Len() {
					keep(to.Field(i).Index(n), field.Index(n), name+".")
				}
			}
		}
	}
	var bare sentence.Sentence
	keep(reflect.ValueOf(&bare).Elem(), reflect.ValueOf(row).Elem(), "")
	return &bare
}

func TestFactsReadsOnlyItsColumns(t *testing.T) {
	for _, s := range cases(t) {
		s.Entities = []sentence.Entity{{Type: "PER", End: 1, Head: 1, Value: text("1")}}
		s.Mentions = []sentence.Mention{{End: 1, Head: 1, Referent: text("Ann")}}
		s.Quotes = []sentence.Quote{{End: 3, Speaker: text("Bo")}}
		if got, want := mustFacts(t, only(&s.Sentence, extract.FactColumns())), mustFacts(t, &s.Sentence); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestARoleKeepsTheNegationOfItsClause(t *testing.T) {
	row := rowtest.Tree("She/PRON/2/nsubj whispered/VERB/0/root not/PART/5/advmod to/PART/5/mark wake/VERB/2/advcl him/PRON/5/obj")
	if got := mustFacts(t, &row)[0].Arguments[1]; got.Role != "not to" || got.Text != "wake him" {
		t.Errorf("got %+v", got)
	}
}

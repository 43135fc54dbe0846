package conllu

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/sentence"
)

func flat(docID string, index int64, words int, mentions ...sentence.Mention) sentence.Sentence {
	s := sentence.Sentence{Source: "-", DocID: docID, Index: index, Mentions: mentions}
	for i := range words {
		s.Tokens = append(s.Tokens, sentence.Token{Form: "w", Head: int32(i), Deprel: "dep"})
	}
	return s
}

func readAll(t rapid.TB, text string) (sentences []*Sentence) {
	t.Helper()
	for reader := NewReader(strings.NewReader(text)); ; {
		s, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return sentences
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		sentences = append(sentences, s)
	}
}

func miscColumns(text string) (columns []string) {
	for line := range strings.Lines(text) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); len(fields) == columnCount {
			columns = append(columns, fields[miscColumn])
		}
	}
	return columns
}

func TestWritesBracketsInTheOrderOfCorefUD(t *testing.T) {
	s := flat("d", 0, 4,
		sentence.Mention{Start: 0, End: 3, Head: 2, Chain: 1, Referent: new("Anne-Marie (Zoë)")},
		sentence.Mention{Start: 0, End: 1, Head: 1, Chain: 2},
		sentence.Mention{Start: 2, End: 4, Head: 4, Chain: 3},
		sentence.Mention{Start: 3, End: 4, Head: 4, Chain: 2},
		sentence.Mention{Start: 1, End: 4, Head: 2, Chain: 1}, // crosses one of its own chain
	)
	got := miscColumns(strings.ReplaceAll(string(Append(nil, &s)), bracketsOf(&s).prefix, "e"))
	want := []string{"Entity=(e1--2-referent:Anne%2DMarie%20%28Zo%C3%AB%29(e2--1)", "_", "Entity=e1)(e3--2", "Entity=(e2--1)e3)"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPassageDeclaresTheNotationOnceIfItUsesIt(t *testing.T) {
	mention := sentence.Mention{End: 1, Head: 1}
	linked := []sentence.Sentence{flat("a", 0, 1), flat("a", 1, 1, mention), flat("a", 2, 1, mention)}
	linked[0].StartsParagraph, linked[2].StartsParagraph = true, true
	text := string(AppendPassage(nil, linked))
	if !strings.HasPrefix(text, "# newdoc id = a\n# global.Entity = eid-etype-head-other\n") || strings.Count(text, "global.Entity") != 1 {
		t.Errorf("got\n%s", text)
	}
	if read := readAll(t, text); read[1].NewParagraph || !read[2].NewParagraph {
		t.Errorf("the paragraphs are lost in\n%s", text)
	}
	if text := string(AppendPassage(nil, linked[:1])); strings.Contains(text, "Entity") {
		t.Errorf("a passage without mentions gave\n%s", text)
	}
	other := flat("b", 0, 1, mention)
	if id := miscColumns(text)[1]; id != miscColumns(text)[2] || id == miscColumns(string(Append(nil, &other)))[0] {
		t.Errorf("%s must name one chain of one document", id)
	}
}

func TestMentionsComeBackHoweverTheyNestOrCross(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const words = 6
		var mentions []sentence.Mention
		for range rapid.IntRange(1, 6).Draw(t, "mentions") {
			m := sentence.Mention{Start: rapid.Int32Range(0, words-1).Draw(t, "start"), Confidence: 1}
			m.End = rapid.Int32Range(m.Start+1, words).Draw(t, "end")
			m.Head = rapid.Int32Range(m.Start+1, m.End).Draw(t, "head")
			m.Referent = rapid.Ptr(rapid.String(), true).Draw(t, "referent")
			if !slices.ContainsFunc(mentions, func(other sentence.Mention) bool { return compareMentions(m, other) == 0 }) {
				mentions = append(mentions, m)
			}
		}
		slices.SortFunc(mentions, compareMentions)
		for i := range mentions {
			mentions[i].Chain = int64(i)
		}
		s := flat("d", 0, words, mentions...)
		text := string(Append(nil, &s))
		if read := readAll(t, text)[0]; !reflect.DeepEqual(read.Mentions, mentions) || read.MentionFault != nil {
			t.Fatalf("got %+v and %v from\n%s", read.Mentions, read.MentionFault, text)
		}
	})
}

// corpus writes a sentence for each list of MISC columns, each word hanging from the next. A column that starts with "." is an empty node's.
func corpus(header string, sentences ...string) string {
	var text strings.Builder
	text.WriteString(header)
	for _, columns := range sentences {
		id, words := 0, len(strings.Fields(columns))-strings.Count(" "+columns, " .")
		for misc := range strings.FieldsSeq(columns) {
			if node, empty := strings.CutPrefix(misc, "."); empty {
				fmt.Fprintf(&text, "%d.1\t_\t_\t_\t_\t_\t_\t_\t_\t%s\n", id, node)
			} else {
				id++
				fmt.Fprintf(&text, "%d\tw\t_\t_\t_\t_\t%d\tdep\t_\t%s\n", id, (id+1)%(words+1), misc)
			}
		}
		text.WriteString("\n")
	}
	return text.String()
}

func TestReadsTheCorporaOfOthers(t *testing.T) {
	const header = "# newdoc\n# global.Entity = eid-etype-head-other\n"
	for name, c := range map[string]struct{ text, want string }{
		"heads":              {corpus(header, "Entity=(e7-person-1-new Entity=e7) Entity=(e9-place-1)", "Entity=(e7-person-1)"), "0:0-2^1 1:2-3^3 / 0:0-1^1"},
		"no heads":           {corpus("# global.Entity = GRP-etype-infstat\n", "Entity=(4-person-giv:act Entity=4)"), "0:0-2^2"},
		"the id second":      {corpus("# global.Entity = entity-GRP\n", "Entity=(person-4 Entity=person-4)"), "0:0-2^2"},
		"two documents":      {corpus(header, "Entity=(e1--1)") + corpus("# newdoc\n", "Entity=(e2--1) Entity=(e1--1)"), "0:0-1^1 / 0:0-1^1 1:1-2^2"},
		"one chain nested":   {corpus(header, "Entity=(e1--3(e1--1 Entity=e1) Entity=e1)"), "0:0-3^3 0:0-2^1"},
		"a dropped pronoun":  {corpus(header, "_ .Entity=(e1--1) Entity=(e1--1)"), "0:1-2^2"},
		"from an empty node": {corpus(header, "_ .Entity=(e1--2 _ Entity=e1)"), "0:1-3^3"},
		"with a gap":         {corpus(header, "Entity=(e1[1/2]--1) _ Entity=(e1[2/2]--1)"), "0:0-1^1"},
		"across sentences":   {corpus(header, "_ Entity=(e1--1", "Entity=e1)"), "0:1-2^2 / "},
		"not declared":       {corpus("", "Entity=(e1--1) Entity=Paris"), ""},
	} {
		var got []string
		for _, s := range readAll(t, c.text) {
			var mentions []string
			for _, m := range s.Mentions {
				mentions = append(mentions, fmt.Sprintf("%d:%d-%d^%d", m.Chain, m.Start, m.End, m.Head))
			}
			got = append(got, strings.Join(mentions, " "))
			if s.MentionFault != nil || s.HasMentions != (name != "not declared") {
				t.Errorf("%s: HasMentions is %v, with the fault %v", name, s.HasMentions, s.MentionFault)
			}
		}
		if strings.Join(got, " / ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestABadBracketIsNamedAndTheWordsAreKept(t *testing.T) {
	for _, bad := range []string{"Paris", "(", "()", ")", "(-person)"} {
		s := readAll(t, corpus("# global.Entity = eid-etype\n", "_ Entity="+bad))[0]
		if len(s.Tokens) != 2 || s.MentionFault == nil || !strings.HasPrefix(s.MentionFault.Error(), "line 3: Entity holds") {
			t.Errorf("%s: got %d words and %v", bad, len(s.Tokens), s.MentionFault)
		}
	}
}

func TestValuesAndQuotesComeBack(t *testing.T) {
	s := flat("d", 0, 3)
	s.Entities = []sentence.Entity{{Type: "MONEY", End: 2, Value: new("USD -2.5")}, {Type: "DATE", Start: 2, End: 3}}
	s.Quotes = []sentence.Quote{{End: 3, Speaker: new("Lee, Ann")}, {End: 1}, {Start: 1, End: 2, Speaker: new("_")}}
	text := string(Append(nil, &s))
	want := []string{"NER=B-MONEY|Value=USD:-2.5|Quote=0-3:Lee%2C%20Ann,0-1:_", "NER=I-MONEY|Quote=1-2:%5F", "NER=B-DATE"}
	if got := miscColumns(text); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	read := readAll(t, text)[0]
	if !reflect.DeepEqual(read.Quotes, s.Quotes) || *read.Entities[0].Value != "USD -2.5" || read.Entities[1].Value != nil {
		t.Errorf("got %+v and %+v", read.Quotes, read.Entities)
	}
	if other := readAll(t, corpus("", "Quote=Open|Value=3 Quote=1-9:_"))[0]; len(other.Quotes)+len(other.Entities) > 0 {
		t.Errorf("another tool's attributes gave %+v and %+v", other.Quotes, other.Entities)
	}
}

package quote_test

import (
	"cmp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/internal/nlp/quote"
	"github.com/arcmill/arcmill/internal/testkit/english"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// check compares the quotes of each text, written as "speaker: words" if direct, and "speaker~ words" if not.
// Mentions are taken away, so a pronoun gives "?".
func check(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		passage := english.Parse(t, pipeline.Document{Text: text})
		for i := range passage {
			passage[i].Mentions = nil
		}
		found := quote.Find(passage)
		quote.Write(passage, found)
		var got []string
		for _, s := range passage {
			for _, q := range s.Quotes {
				kind := map[bool]string{true: ": ", false: "~ "}[found[len(got)].Direct]
				got = append(got, *cmp.Or(q.Speaker, new("?"))+kind+spans.CodePoints(s.Text, s.Tokens[q.Start].CharStart, s.Tokens[q.End-1].CharEnd))
			}
		}
		if strings.Join(got, " | ") != want {
			t.Errorf("%s\n got %s\nwant %s", text, strings.Join(got, " | "), want)
		}
	}
}

func TestEveryStyleOfMark(t *testing.T) {
	cases := map[string]string{}
	for _, marks := range [][2]string{{`"`, `"`}, {"“", "”"}, {"'", "'"}, {"‘", "’"}, {"«", "»"}, {"„", "“"}, {"``", "''"}} {
		cases["Ann Lee said, "+marks[0]+"We won the boys' race. We were fast."+marks[1]+" The crowd left."] = "Ann Lee: We won the boys' race | Ann Lee: We were fast"
	}
	check(t, cases)
}

func TestDirectSpeech(t *testing.T) {
	check(t, map[string]string{
		`"We lost. We tried," said the coach. The bus left.`:                           "the coach: We lost | the coach: We tried",
		`"The roof," Ann Lee said, "is leaking."`:                                      "Ann Lee: The roof | Ann Lee: is leaking",
		`"Who is there?" Tom asked.`:                                                   "Tom: Who is there",
		`"It is safe," Ann said. "We tested it."`:                                      "Ann: It is safe | Ann: We tested it",
		`Ann said, "I am cold," and Tom replied, "I am not."`:                          "Ann: I am cold | Tom: I am not",
		`"Tom told me, 'I am leaving,' and he left," Ann said.`:                        "Ann: Tom told me, 'I am leaving,' and he left | Tom: I am leaving",
		`"We sell a 27" screen," Ann said.`:                                            `Ann: We sell a 27" screen`,
		`"We are ready," she said.`:                                                    "?: We are ready",
		`"We are ready," a spokesman for the union said.`:                              "a spokesman for the union: We are ready",
		"Ann said: \"We came.\n\n\"We saw it.\"\n\nThe bus left.":                      "Ann: We came | Ann: We saw it",
		"\"We came.\n\n\"We saw it,\" Ann said.":                                       "Ann: We came | Ann: We saw it",
		"The judge wrote:\n\nThe law is clear. It binds us.\n\nThe firm appealed.":     "the judge: The law is clear | the judge: It binds us",
		"\"Are you ill?\" Ann asked.\n\n\"I am,\" said Tom.\n\n\"Then you can rest.\"": "Ann: Are you ill | Tom: I am | Ann: Then you can rest",
		"\"It is safe,\" Ann Lee said.\n\n\"We tested it.\"":                           "Ann Lee: It is safe | Ann Lee: We tested it",
		"In a letter, the mayor thanked the crew:\n\nYou saved us.":                    "the mayor: You saved us",
		"\"We won,\" Ann said.\n\n\"We lost,\" Tom said.\n\n\"It was close.\"":         "Ann: We won | Tom: We lost | ?: It was close",
	})
}

func TestAnUnclosedMarkEndsWithItsSentence(t *testing.T) {
	check(t, map[string]string{
		"Ann said, \"The roof leaks. The house is old.\n\nThe firm grew.":        "Ann: The roof leaks",
		`Ann said, "The roof leaks. The house is old. Tom said, "We fixed it."`:  "Ann: The roof leaks | Tom: We fixed it",
		`Ann said, "The roof leaks. The shop sells a 27" screen. It opened now.`: "Ann: The roof leaks",
	})
}

func TestIndirectSpeech(t *testing.T) {
	check(t, map[string]string{
		"The police said that the driver fled.":              "the police~ the driver fled",
		"The mayor made it clear that the roof leaks.":       "the mayor~ the roof leaks",
		"As Ann Lee put it, the firm lied.":                  "Ann Lee~ the firm lied",
		"Sales fell, the company said.":                      "the company~ Sales fell",
		"According to the report, sales fell.":               "the report~ sales fell",
		"Sales fell, according to Ann Lee.":                  "Ann Lee~ Sales fell",
		"Ann and Tom believe that the roof leaks.":           "Ann and Tom~ the roof leaks",
		"Ann said that Tom claimed that the roof leaks.":     "Ann~ Tom claimed that the roof leaks | Tom~ the roof leaks",
		`Ann said that she was angry. "They ignored us."`:    "Ann~ she was angry | Ann: They ignored us",
		`Ann said that the storm "destroyed my boat" today.`: `Ann~ the storm "destroyed my boat" today | Ann: destroyed my boat`,
	})
}

func TestTurns(t *testing.T) {
	check(t, map[string]string{
		"John Smith: Did you win?\n\nMary Jones: I did.\n\nIt was hard.\n\nJohn Smith: Well done.\n\nThe match was on Friday.": "John Smith: Did you win | Mary Jones: I did | Mary Jones: It was hard | John Smith: Well done",
		"Note: The door sticks.\n\nWarning: The floor is wet.\n\nNote: The lift is slow.":                                      "",
	})
}

func TestWhatIsNoSpeech(t *testing.T) {
	check(t, map[string]string{
		`She wrote "The Sun Never Rises" in a week.`:       "",
		`"Who Stole the Van?" opened on Friday.`:           "",
		`The "experts" built a so-called "smart" home.`:    "",
		`He played a song called "I will find you" twice.`: "",
		"The boys' van dates from the '90s.":               "",
		"They sorted the letters according to size.":       "",
		"Ann knows that the roof leaks.":                   "",
		"Ann did not say that the roof leaks.":             "",
		"Nobody said that the roof leaks.":                 "",
		"I think that the roof leaks.":                     "",
	})
}

func TestASpeakerIsNamedByItsMention(t *testing.T) {
	row := rowtest.Tree("she/PRON/4/nsubj and/CCONJ/3/cc he/PRON/1/conj said/VERB/0/root no/INTJ/4/obj")
	alone := sentence.Mention{End: 1, Head: 1, Referent: new("Ann")}
	both := sentence.Mention{End: 3, Head: 1, Referent: new("the twins")}
	for want, mentions := range map[string][]sentence.Mention{"the twins": {both, alone}, "?": {alone}} {
		row.Mentions = mentions
		passage := []sentence.Sentence{row}
		quote.Write(passage, []quote.Quotation{{Start: 4, End: 5}})
		if got := *cmp.Or(passage[0].Quotes[0].Speaker, new("?")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestQuotationsNestWhateverTheParse(t *testing.T) {
	forms := strings.Fields(`" " “ ” ' , : . ? — say say tell claim according that Ann word 27`)
	labels := strings.Fields("ccomp nsubj parataxis conj case mark acl advcl xcomp obj nmod:poss nsubj:outer appos")
	rapid.Check(t, func(t *rapid.T) {
		passage := make([]sentence.Sentence, rapid.IntRange(1, 4).Draw(t, "sentences"))
		for i := range passage {
			s, n := &passage[i], rapid.Int32Range(0, 10).Draw(t, "words")
			s.StartsParagraph = rapid.Bool().Draw(t, "paragraph")
			for w, at := int32(0), int32(0); w < n; w++ {
				form := rapid.SampledFrom(forms).Draw(t, "form")
				at += rapid.Int32Range(0, 1).Draw(t, "gap")
				s.Tokens = append(s.Tokens, sentence.Token{
					Form: form, Lemma: form, UPOS: rapid.SampledFrom([]string{"VERB", "NOUN", "PUNCT"}).Draw(t, "tag"), CharStart: at, CharEnd: at + 1,
					Head: rapid.Int32Range(0, n).Draw(t, "head"), Deprel: rapid.SampledFrom(labels).Draw(t, "label"),
				})
				at++
			}
		}
		quote.Write(passage, quote.Find(passage))
		for _, s := range passage {
			for i, q := range s.Quotes {
				if q.Start < 0 || q.Start >= q.End || int(q.End) > len(s.Tokens) {
					t.Fatalf("%+v is no span of %d words", q, len(s.Tokens))
				}
				for _, earlier := range s.Quotes[:i] {
					if earlier.Start > q.Start || q.Start < earlier.End && earlier.End < q.End {
						t.Fatalf("%+v is out of order or crosses %+v", q, earlier)
					}
				}
			}
		}
	})
}

package extract_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func text(s string) *string { return &s }

func orNull[T ~string](s *T) string {
	if s == nil {
		return "null"
	}
	return string(*s)
}

func TestArgumentsGetTheReferentAndValueOfTheirOwnPhrase(t *testing.T) {
	mention := func(start, end, head int32, referent string) sentence.Mention {
		return sentence.Mention{Start: start, End: end, Head: head, Referent: &referent}
	}
	for _, c := range []struct {
		tree     string
		mentions []sentence.Mention
		entities []sentence.Entity
		want     string
	}{
		{
			"Her/PRON/2/nmod:poss van/NOUN/3/nsubj hit/VERB/0/root him/PRON/3/obj on/ADP/6/case Monday/PROPN/3/obl",
			[]sentence.Mention{mention(0, 1, 1, "Ann"), mention(3, 4, 4, "Bo")},
			[]sentence.Entity{{Type: "DATE", Start: 5, End: 6, Head: 6, Value: text("2024-03-04")}},
			"Her van: null null; him: Bo null; Monday: null 2024-03-04",
		},
		{
			"She/PRON/4/nsubj and/CCONJ/3/cc Bo/PROPN/1/conj walked/VERB/0/root",
			[]sentence.Mention{mention(0, 3, 1, "the twins"), mention(0, 1, 1, "Ann")}, nil,
			"She: Ann null; Bo: null null",
		},
		{
			"She/PRON/4/nsubj or/CCONJ/3/cc Bo/PROPN/1/conj walked/VERB/0/root in/ADP/6/case 2020/NUM/4/obl or/CCONJ/8/cc 2021/NUM/6/conj",
			[]sentence.Mention{mention(0, 1, 1, "Ann")},
			[]sentence.Entity{{Type: "DATE", Start: 5, End: 6, Head: 6, Value: text("2020")}},
			"She or Bo: null null; 2020 or 2021: null null",
		},
		{
			"the/DET/2/det firm/NOUN/0/root that/PRON/4/nsubj failed/VERB/2/acl:relcl",
			[]sentence.Mention{mention(0, 4, 2, "Acme")}, nil,
			"the firm: Acme null",
		},
	} {
		row := rowtest.Tree(c.tree)
		row.Mentions, row.Entities = c.mentions, c.entities
		var got []string
		for _, f := range mustFacts(t, &row) {
			for _, a := range f.Arguments {
				got = append(got, fmt.Sprintf("%s: %s %s", row.Text[a.CharStart:a.CharEnd], orNull(a.Referent), orNull(a.Value)))
			}
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("got %q, want %s", got, c.want)
		}
	}
}

func TestTheInnermostQuoteGivesTheSpeaker(t *testing.T) {
	row := rowtest.Tree("We/PRON/2/nsubj waited/VERB/0/root we/PRON/4/nsubj asked/VERB/2/conj we/PRON/6/nsubj walked/VERB/2/conj and/CCONJ/9/cc we/PRON/9/nsubj rested/VERB/2/conj")
	row.Quotes = []sentence.Quote{{End: 6, Speaker: text("Ann")}, {End: 2, Speaker: text("Bo")}, {Start: 4, End: 6}}
	var got []string
	for _, f := range mustFacts(t, &row) {
		got = append(got, string(f.Mood)+" "+orNull(f.Speaker))
	}
	if want := "reported Bo, reported Ann, reported null, asserted null"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestAnAsideInReportedSpeechIsTheWritersOwn(t *testing.T) {
	const words = "Police/NOUN/2/nsubj say/VERB/0/root MARK/PUNCT/9/punct Lee/PROPN/9/nsubj ,/PUNCT/7/punct who/PRON/7/nsubj " +
		"farms/VERB/4/acl:relcl ,/PUNCT/7/punct fled/VERB/2/ccomp"
	for mark, want := range map[string]string{",": "asserted null", "“": "reported Police", ":": "reported Police"} {
		row := rowtest.Tree(strings.Replace(words, "MARK", mark, 1))
		row.Quotes = []sentence.Quote{{Start: 3, End: 9, Speaker: text("Police")}}
		facts := mustFacts(t, &row)
		if got := string(facts[1].Mood) + " " + orNull(facts[1].Speaker); got != want || facts[2].Speaker == nil {
			t.Errorf("after %s got %q, want %q", mark, got, want)
		}
	}
}

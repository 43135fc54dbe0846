package extract_test

import (
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func TestAGlossSaysWhatTheFactWouldOtherwiseLack(t *testing.T) {
	const (
		van  = "Bö/PROPN/2/nsubj sold/VERB/0/root her/PRON/4/nmod:poss van/NOUN/2/obj"
		said = "Bo/PROPN/2/nsubj said/VERB/0/root she/PRON/4/nsubj sold/VERB/2/ccomp her/PRON/6/nmod:poss van/NOUN/4/obj today/NOUN/4/obl"
	)
	mention := func(start, end int32, referent string) sentence.Mention {
		return sentence.Mention{Start: start, End: end, Head: end, Referent: &referent}
	}
	for _, c := range []struct {
		tree     string
		mentions []sentence.Mention
		entities []sentence.Entity
		want     string
	}{
		{van, []sentence.Mention{mention(2, 3, "Ann Lee")}, nil, "her [Ann Lee] van"},
		{van, []sentence.Mention{mention(0, 1, "Bö Lund"), mention(2, 3, "Bö Lund")}, nil, "null"},
		{van, []sentence.Mention{mention(2, 4, "the Transit")}, nil, "null"},
		{van, []sentence.Mention{mention(2, 5, "Ann"), mention(-1, 1, "Ann")}, nil, "null"},
		{
			said, []sentence.Mention{mention(2, 3, "Ann"), mention(4, 6, "A van"), mention(4, 5, "Ann")},
			[]sentence.Entity{{Type: "DATE", Start: 6, End: 7, Head: 7, Text: "today", Value: text("2024-03-05")}},
			"she [Ann] sold her van today [2024-03-05]",
		},
	} {
		row := rowtest.Tree(c.tree)
		row.Mentions, row.Entities = c.mentions, c.entities
		if got := orNull(mustFacts(t, &row)[0].Arguments[1].Gloss); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

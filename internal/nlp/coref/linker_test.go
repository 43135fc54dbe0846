package coref

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/quote"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func headsOf(passage []sentence.Sentence) (heads []Heads) {
	for _, s := range passage {
		heads = append(heads, Heads{Words: AppendHeads(nil, s.Tokens)})
	}
	return heads
}

func TestWhatIsAMention(t *testing.T) {
	for words, want := range map[string][]string{
		"Ann/PROPN/5/nsubj Lee/PROPN/1/flat and/CCONJ/4/cc Bob/PROPN/1/conj left/VERB/0/root":                     {"0-2", "0-4", "3-4"},
		"It/PRON/2/expl rained/VERB/0/root on/ADP/5/case her/PRON/5/nmod:poss hat/NOUN/2/obl":                     {"3-4", "3-5"},
		"the/DET/2/det judge/NOUN/6/nsubj ,/PUNCT/4/punct Ann/PROPN/2/appos ,/PUNCT/2/punct left/VERB/0/root":     {"0-4"},
		"He/PRON/5/nsubj is/AUX/5/cop a/DET/5/det dog/NOUN/5/compound trainer/NOUN/0/root ./PUNCT/5/punct":        {"0-1", "2-5"},
		"two/NUM/2/nummod men/NOUN/5/nsubj from/ADP/4/case Oslo/PROPN/2/nmod came/VERB/0/root twice/ADV/5/advmod": {"0-4", "3-4"},
	} {
		passage := []sentence.Sentence{rowtest.Tree(words)}
		var got []string
		for _, m := range NewUntrainedLinker(nil).Find(passage, headsOf(passage), nil) {
			got = append(got, fmt.Sprint(m.Start, "-", m.End))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s\n got %v\nwant %v", words, got, want)
		}
	}
}

func TestTheWorkForAMentionIsBoundedOnAPageOfNames(t *testing.T) {
	const names = 10000
	var passage []sentence.Sentence
	for i := range names {
		passage = append(passage, rowtest.Tree(fmt.Sprintf("N%d/PROPN/3/nsubj Smith/PROPN/1/flat saw/VERB/0/root him/PRON/3/obj", i)))
	}
	l, heads, most := NewUntrainedLinker(nil), headsOf(passage), 0
	l.Observe = func(_ int32, options []Option) int {
		most = max(most, len(options))
		return 0
	}
	l.Find(passage, heads, nil)
	if l.Resolve(heads); most != mostOptions {
		t.Errorf("a mention had %d options", most)
	}
	// A look-up walks the run of filled slots that it lands in.
	longest, run := 0, 0
	for _, s := range l.index.slots {
		if run++; s.key == 0 {
			run = 0
		}
		longest = max(longest, run)
	}
	if longest > 64 {
		t.Errorf("the index has a run of %d slots", longest)
	}
}

// A stage of the user's, or a wrong parse, may leave any tree, entities and speakers.
func TestAnyTreeGivesSoundMentions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(list ...string) string { return list[random.IntN(len(list))] }
	l := NewUntrainedLinker(nil)
	l.Observe = func(_ int32, options []Option) int {
		for _, o := range options {
			if slices.Max(o.Features[:]) >= uint16(PairRows) {
				t.Fatalf("the features %v pass the table's %d rows", o.Features, PairRows)
			}
		}
		return random.IntN(len(options))
	}
	for range 3000 {
		passage := make([]sentence.Sentence, 3)
		var quotations []quote.Quotation
		for i := range passage {
			n := 1 + random.Int32N(9)
			for range n {
				passage[i].Tokens = append(passage[i].Tokens, sentence.Token{
					Form: pick("", "Ann", "Lee", "AL", "he", "I", "we", "they", "it", "of", "é"), Lemma: pick("the", "a", "firm"),
					UPOS: pick("NOUN", "PROPN", "PROPN", "PRON", "NUM", "VERB"), XPOS: pick("NNS", "NNP", "-RRB-", "``"), Head: random.Int32N(n+3) - 1,
					Deprel: pick("nsubj", "conj", "appos", "flat", "compound", "nmod", "nmod:poss", "nmod:desc", "det", "case", "cop", "punct", "obj"),
				})
			}
			start := random.Int32N(n)
			passage[i].Entities = []sentence.Entity{{Type: pick("PER", "ORG", "LOC", "DATE"), Start: start, End: start + 1 + random.Int32N(3)}}
			quotations = append(quotations, quote.Quotation{Sentence: int32(i), End: n, Direct: true, Speaker: quote.Place{Sentence: random.Int32N(3), Word: random.Int32N(4)}})
		}
		heads := headsOf(passage)
		mentions := l.Find(passage, heads, quotations)
		l.Resolve(heads)
		for _, m := range mentions {
			n := int32(len(passage[m.Sentence].Tokens))
			if m.Start < 0 || m.Start > m.Head || m.Head >= m.End || m.End > n || m.label.start < 0 || m.label.length() < 1 || m.label.end > n ||
				m.Chain == none || slices.Max(m.Features[:]) >= uint16(MentionRows) {
				t.Fatalf("%+v\nin %+v", m, passage[m.Sentence])
			}
		}
	}
}

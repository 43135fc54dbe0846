package tracetrain

import (
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/traces/papertagger"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

var examples = []string{
	"Bo/NNP/0/x got/VBD/0/x paid/VBN/0/x <NP-NP>",
	"we/PRP/0/x hear/VBP/0/x <COMP-SBAR> it/PRP/0/x rains/VBZ/0/x",
	"£/$/0/x 3/CD/0/x <UNIT>",
}

func TestThePaperTaggerLearnsSavesAndTags(t *testing.T) {
	var (
		rows []*sentence.Sentence
		gold []*treebank.Sentence
	)
	for _, text := range examples {
		rows = append(rows, tracetest.Parse(text))
		gold = append(gold, &treebank.Sentence{Sentence: *rows[len(rows)-1], HasTraces: true})
	}
	set := tagset.Learn(rows, rows)
	for _, groups := range []papertagger.Groups{papertagger.TagWindow, papertagger.Words, papertagger.AllGroups} {
		data, _ := PaperTagger(slices.Repeat(gold, 10), set, groups, 1).MarshalBinary()
		m, err := papertagger.Unmarshal(data, set.Gaps)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range rows {
			want := tagset.GapsOf(s)
			m.Tag(s, func(position int, scores []float32) int32 {
				class := kernel.ArgMax(scores)
				if !slices.Equal(set.Gaps[class], want[position]) {
					t.Errorf("groups %b: got %q at %d of %s", groups, set.Gaps[class], position, tracetest.Show(s))
				}
				return int32(class)
			})
		}
		if _, err := papertagger.Unmarshal(data, set.Gaps[1:]); err == nil {
			t.Error("the model was read with other classes")
		}
	}
}

func TestQuantisingKeepsTheLeadOfLargeWeights(t *testing.T) {
	got := appendQuantised(nil, []float32{21, 18, 20.5, -30})
	if want := []int8{127, 79, 119, -128}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

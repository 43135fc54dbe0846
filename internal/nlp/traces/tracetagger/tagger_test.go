package tracetagger

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

// Each has one trace, at which the cue with its index fires.
var examples = []string{
	"Ann/NNP/0/x was/VBD/0/x not/RB/0/x seen/VBN/0/x <NP-NP>",
	"hard/JJ/0/x <PRO-NP> not/RB/0/x to/TO/0/x go/VB/0/x",
	"Ann/NNP/0/x ,/,/0/x <PRO-NP> smiling/VBG/0/x",
	"say/VBP/0/x <COMP-SBAR> the/DT/0/x cat/NN/0/x will/MD/0/x",
	"what/WP/0/x the/DT/0/x old/JJ/0/x cat/NN/0/x ate/VBD/0/x <WH-NP>",
	"how/WRB/0/x cats/NNS/0/x eat/VBP/0/x fish/NN/0/x <WH-ADVP> ././0/x",
	"$/$/0/x 5/CD/0/x million/CD/0/x <UNIT>",
}

func TestCues(t *testing.T) {
	for cue, text := range examples {
		s := tracetest.Parse(text)
		r := newReader(s, Cues)
		for position, traces := range tagset.GapsOf(s) {
			if holds := r.cuesAt(position)[cue]; len(traces) > 0 && !holds || position == 0 && holds {
				t.Errorf("%s: the cue is %v at %d", tracetest.Show(s), holds, position)
			}
			r.pass(position, traces)
		}
		if r.whNP || r.whAdverb {
			t.Errorf("%s: a wh-phrase is still pending", tracetest.Show(s))
		}
	}
}

func TestLearnsSavesAndTags(t *testing.T) {
	var (
		rows []*sentence.Sentence
		gold []*treebank.Sentence
	)
	for _, text := range examples {
		rows = append(rows, tracetest.Parse(text))
		gold = append(gold, &treebank.Sentence{Sentence: *rows[len(rows)-1], HasTraces: true})
	}
	set := tagset.Learn(rows, rows)
	for _, groups := range []Groups{TagWindow, Words, AllGroups} {
		data, _ := Train(slices.Repeat(gold, 10), set, groups, 1).MarshalBinary()
		m, err := Unmarshal(data, set.Gaps)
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
		if _, err := Unmarshal(data, set.Gaps[1:]); err == nil {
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

// Stored weights are found by these hashes, so a change needs a new formatVersion.
func TestFeaturesOfVersion1(t *testing.T) {
	digest := sha256.New()
	for _, text := range examples {
		_, _ = fmt.Fprint(digest, newReader(tracetest.Parse(text), AllGroups).rowsAt(2))
	}
	if got := fmt.Sprintf("%.6x", digest.Sum(nil)); got != "820e1746e8f8" {
		t.Errorf("the features' digest is %s", got)
	}
}

package entity

import (
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/sentence"
)

var types = []string{"LOC", "PER"}

func scoresOf(rows ...map[int32]float32) (scores kernel.Floats) {
	scores.Reset(len(rows), Classes(len(types)))
	for i, row := range rows {
		for class, score := range row {
			scores.Row(i)[class] = score
		}
	}
	return scores
}

func TestDecodingTheLabelsGivesTheEntitiesBack(t *testing.T) {
	want := []sentence.Entity{{Type: "PER", Start: 0, End: 3}, {Type: "PER", Start: 3, End: 4}, {Type: "LOC", Start: 5, End: 7}}
	var rows []map[int32]float32
	for _, classes := range Labels(&sentence.Sentence{Tokens: make([]sentence.Token, 7), Entities: want}, types, nil) {
		rows = append(rows, map[int32]float32{classes[0]: 1})
	}
	if got := new(Decoder).Decode(scoresOf(rows...), types); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestWordsThatDisagreeAreSettledByTheirSum(t *testing.T) {
	const loc, per = 0, 1
	scores := scoresOf(
		map[int32]float32{class(loc, first): 3, class(per, first): 2},
		map[int32]float32{class(per, last): 5, class(loc, last): 1},
		map[int32]float32{class(loc, first): 9, 0: 1}, // nothing closes it
	)
	if got := new(Decoder).Decode(scores, types); !slices.Equal(got, []sentence.Entity{{Type: "PER", End: 2}}) {
		t.Errorf("got %v", got)
	}
}

func TestACorpusSaysNothingOfTheTypesThatItDoesNotMark(t *testing.T) {
	outside := Labels(&sentence.Sentence{Tokens: make([]sentence.Token, 1)}, types, []string{"LOC"})[0]
	if want := []int32{0, 5, 6, 7, 8}; !slices.Equal(outside, want) {
		t.Errorf("got %v, want %v", outside, want)
	}
}

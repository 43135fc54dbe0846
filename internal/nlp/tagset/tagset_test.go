package tagset

import (
	"slices"
	"testing"

	"github.com/arcmill/arcmill/sentence"
)

func TestPartialLabelsNameEveryClassThatFits(t *testing.T) {
	s := []*sentence.Sentence{{
		Tokens: []sentence.Token{{UPOS: "VERB", XPOS: "VBD", Feats: "A"}, {UPOS: "VERB", XPOS: "VBD", Feats: "B"}, {UPOS: "AUX", XPOS: "VBD"}},
		Traces: []sentence.Trace{{Type: "NP-NP"}, {Type: "UNIT", Position: 1}, {Type: "UNIT", Position: 3}, {Type: "NP-NP", Position: 3}},
	}}
	data, err := Learn(s, s).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	set, err := Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string][2][]int32{
		"a known tag":           {set.TagClasses(Tag{"VERB", "VBD", "B"}), {1}},
		"unknown features":      {set.TagClasses(Tag{"VERB", "VBD", "C"}), {0, 1}},
		"a Penn tag":            {set.TagClasses(Tag{XPOS: "VBD"}), {0, 1, 2}},
		"UPOS alone":            {set.TagClasses(Tag{UPOS: "AUX"}), {2}},
		"nothing known":         {set.TagClasses(Tag{XPOS: "NN"}), nil},
		"no trace":              {set.GapClasses(nil, nil), {0}},
		"two traces, any order": {set.GapClasses([]string{"NP-NP", "UNIT"}, nil), {3}},
		"only UNIT is known":    {set.GapClasses([]string{"UNIT"}, []string{"UNIT"}), {2, 3}},
		"no UNIT":               {set.GapClasses(nil, []string{"UNIT"}), {0, 1}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

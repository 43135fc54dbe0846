package papertagger

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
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
		r := NewReader(s, Cues)
		for position, traces := range tagset.GapsOf(s) {
			if holds := r.cuesAt(position)[cue]; len(traces) > 0 && !holds || position == 0 && holds {
				t.Errorf("%s: the cue is %v at %d", tracetest.Show(s), holds, position)
			}
			r.Pass(position, traces)
		}
		if r.whNP || r.whAdverb {
			t.Errorf("%s: a wh-phrase is still pending", tracetest.Show(s))
		}
	}
}

// Stored weights are found by these hashes, so a change needs a new formatVersion.
func TestFeaturesOfVersion1(t *testing.T) {
	digest := sha256.New()
	for _, text := range examples {
		_, _ = fmt.Fprint(digest, NewReader(tracetest.Parse(text), AllGroups).RowsAt(2))
	}
	if got := fmt.Sprintf("%.6x", digest.Sum(nil)); got != "820e1746e8f8" {
		t.Errorf("the features' digest is %s", got)
	}
}

package extract_test

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
)

func TestGapsListsAndDatelinesGiveTheRightPairsOrNothing(t *testing.T) {
	for tree, want := range map[string]string{
		"Ann/PROPN/2/nsubj sold/VERB/0/root pears/NOUN/2/obj in/ADP/5/case Rome/PROPN/2/obl and/CCONJ/7/cc Bo/PROPN/2/conj figs/NOUN/7/orphan": "" +
			"Ann sold pears Rome; Bo sold figs",
		"Ann/PROPN/2/nsubj sold/VERB/0/root pears/NOUN/2/obj in/ADP/5/case Rome/PROPN/2/obl and/CCONJ/7/cc figs/NOUN/2/conj in/ADP/9/case Oslo/PROPN/7/orphan": "" +
			"Ann sold pears Rome; Ann sold figs Oslo",
		// Cy may have called, or been called.
		"Ann/PROPN/2/nsubj called/VERB/0/root Bo/PROPN/2/obj in/ADP/5/case Rome/PROPN/2/obl and/CCONJ/7/cc Cy/PROPN/2/conj in/ADP/9/case Oslo/PROPN/7/orphan": "" +
			"Ann called Bo Rome",
		"Ann/PROPN/3/nsubj is/AUX/3/cop mayor/NOUN/0/root and/CCONJ/5/cc Bo/PROPN/3/conj judge/NOUN/5/orphan": "" +
			"Ann is mayor; Bo is judge",
		"Ann/PROPN/4/nsubj and/CCONJ/3/cc Bo/PROPN/1/conj owned/VERB/0/root 3/NUM/8/nummod and/CCONJ/7/cc 5/NUM/5/conj cows/NOUN/4/obj respectively/ADV/4/advmod": "" +
			"Ann owned 3 cows; Bo owned 5 cows",
		"Ann/PROPN/4/nsubj and/CCONJ/3/cc Bo/PROPN/1/conj laughed/VERB/0/root and/CCONJ/6/cc cried/VERB/4/conj respectively/ADV/6/advmod": "",
		"LIMA/PROPN/7/parataxis (/PUNCT/3/punct Wire/PROPN/1/appos )/PUNCT/3/punct -/PUNCT/1/punct Ann/PROPN/7/nsubj resigned/VERB/0/root": "" +
			"Ann resigned",
	} {
		row := rowtest.Tree(tree)
		var got []string
		for _, f := range mustFacts(t, &row) {
			words := []string{f.Subject, f.Relation}
			for _, a := range f.Arguments[1:] {
				words = append(words, a.Text)
			}
			got = append(got, strings.Join(words, " "))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %q", row.Text, got, want)
		}
	}
}

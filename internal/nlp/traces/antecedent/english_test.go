package antecedent_test

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// The open Penn corpora cannot measure what is common in news, so the English model is held to these.
func TestTheEnglishModelOnNews(t *testing.T) {
	english, err := model.English()
	if err != nil {
		t.Fatal(err)
	}
	analyser, err := evaluate.NewAnalyser(stages.Options{}, components.Of(english))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"Profits fell , the company said <CLAUSE> <WH-S Profits fell> .",
		`" Profits fell , " the company said <WH-S Profits fell> .`,
		`" We are ready , " said <WH-S We are ready> Smith .`,
		"Rates are too high , the bank 's governor warned <CLAUSE> <WH-S Rates are too high> yesterday .",
		"Profits , the company said <CLAUSE> <WH-S Profits , the company said , fell sharply> , fell sharply .",
		"The company said <COMP-SBAR> it expects a loss .",
		"The deal is worth $ 5 million <UNIT> .",
		"They paid £ 3.5 bn <UNIT> and € 20 million <UNIT> for it .",
		"The plant will cost $ 30 million to $ 40 million <UNIT> .",
		"The man who <WH-NP who> sold the car was arrested <NP-NP The man who sold the car> .",
		"This is the woman <COMP-WHNP> we saw <WH-NP @4> .",
		"She left <NP-NP She> to buy milk .",
	} {
		s := new(sentence.Sentence)
		for part := range strings.SplitSeq(want, ">") {
			words, _, _ := strings.Cut(part, "<")
			for form := range strings.FieldsSeq(words) {
				s.Tokens = append(s.Tokens, sentence.Token{Form: form})
			}
		}
		if _, err := analyser.Analyse(t.Context(), []*sentence.Sentence{s}, 1); err != nil {
			t.Fatal(err)
		}
		if tracetest.Show(s) != want {
			t.Errorf("got  %s\nwant %s", tracetest.Show(s), want)
		}
	}
}

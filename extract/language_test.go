package extract_test

import (
	"errors"
	"io"
	"os"
	"testing"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
)

func TestAModelOfAnotherLanguageGivesNoFacts(t *testing.T) {
	for tree, want := range map[string]bool{
		"Hun/PRON/2/nsubj købte/VERB/0/root mælk/NOUN/2/obj":                   false,
		"Ali/PROPN/3/nsubj süt/NOUN/3/obj aldı/VERB/0/root":                    false,
		"A/DET/2/det kutya/NOUN/3/nsubj ugat/VERB/0/root":                      false,
		"Tu/PRON/2/nsubj manges/VERB/0/root la/DET/4/det pomme/NOUN/2/obj":     false,
		"Anna/PROPN/3/nsubj ist/AUX/3/cop Ärztin/NOUN/0/root":                  false,
		"Acme/PROPN/2/nsubj sold/VERB/0/root glue/NOUN/2/obj":                  true,
		"Zoë/PROPN/4/nsubj is/AUX/4/cop a/DET/4/det sommelière/NOUN/0/root":    true,
		"We/PRON/2/nsubj like/VERB/0/root the/DET/4/det smørrebrød/NOUN/2/obj": true,
	} {
		if row := rowtest.Tree(tree); extract.IsEnglish(&row) != want || (len(mustFacts(t, &row)) > 0) != want {
			t.Errorf("%s: got %t and %q", row.Text, extract.IsEnglish(&row), described(mustFacts(t, &row)))
		}
	}
}

// A model writes the tags of its treebank, so gold trees stand in for its rows.
func TestTreebanksGiveFactsOnlyInEnglish(t *testing.T) {
	for name, isEnglish := range map[string]bool{"en-ewt": true, "tr-imst": false, "hu-szeged": false} {
		file, err := os.Open(corpora.Path(t, name+"/dev.conllu"))
		if err != nil {
			t.Fatal(err)
		}
		rows, wrong := 0, 0
		for reader := conllu.NewReader(file); ; rows++ {
			s, err := reader.Read()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if isEnglish && !extract.IsEnglish(&s.Sentence) || !isEnglish && len(mustFacts(t, &s.Sentence)) > 0 {
				wrong++
				t.Log(s.Text)
			}
		}
		if err := file.Close(); err != nil || rows == 0 || wrong > 0 {
			t.Errorf("%s: %d of %d sentences are taken for the wrong language (%v)", name, wrong, rows, err)
		}
	}
}

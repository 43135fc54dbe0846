package treebank

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/sentence"
)

func TestEntitiesAreReadInTheCommonLayouts(t *testing.T) {
	for name, file := range map[string]string{
		"two columns":     "Mara\tB-PER\nLind\tI-PER\n#\tO\nOuse\tB-LOC\n\nNo\tO\n",
		"from Windows":    "\ufeffMara\tB-PER\r\nLind\tI-PER\r\n#\tO\r\nOuse\tB-LOC\r\n\r\nNo\tO",
		"from an old Mac": "Mara\tB-PER\rLind\tI-PER\r#\tO\rOuse\tB-LOC\r\rNo\tO\r",
		"CoNLL-2003":      "-DOCSTART- -X- -X- O\n\nMara NNP B-NP I-PER\nLind NNP I-NP I-PER\n# SYM O O\nOuse NNP B-NP I-LOC\n\nNo DT O O\n",
		"Universal NER":   "# text = Mara Lind # Ouse O\n1\tMara\tB-PER\t-\t-\n2\tLind\tI-PER\t-\t-\n3\t#\tO\t-\t-\n4\tOuse\tB-LOC\t-\t-\n\n1\tNo\tO\t-\t-\n",
		"BIOES":           "Mara B-PER\nLind E-PER\n# O\nOuse S-LOC\n\n\nNo O\n",
	} {
		got, err := Options{Stdin: strings.NewReader(file)}.Read("-")
		if err != nil || len(got) != 2 {
			t.Fatalf("%s: %d sentences, %v", name, len(got), err)
		}
		want := []sentence.Entity{{Type: "PER", End: 2, Head: 1, Text: "Mara Lind"}, {Type: "LOC", Start: 3, End: 4, Head: 4, Text: "Ouse"}}
		if !slices.Equal(got[0].Entities, want) || !got[1].HasEntities || !slices.Equal(got[1].EntityTypes, []string{"LOC", "PER"}) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestALineWithoutATagIsNamed(t *testing.T) {
	_, err := Options{Stdin: strings.NewReader("Mara\tB-PER\nLind\tPER\n"), Format: "iob2"}.Read("-")
	if err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("got %v", err)
	}
}

package treebank

import (
	"os"
	"path/filepath"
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
		"CoNLL-2002":      "-DOCSTART- -DOCSTART- O\nMara N B-PER\nLind N I-PER\n# Punc O\nOuse N B-LOC\n\nNo Adv O\n",
		"GermEval":        "#\thttp://example.org/a\t[2010-01-05]\t\n1\tMara\tB-PER\tO\n2\tLind\tI-PER\tB-LOC\n3\t#\tO\tO\n4\tOuse\tB-LOC\tO\n\n#\thttp://example.org/b\t[2010-01-06]\n1\tNo\tO\tO\n",
		"numbered chunks": "0 Mara B-NP B-PER\n1 Lind I-NP I-PER\n2 # O O\n3 Ouse B-NP B-LOC\n\n0 No B-ADVP O\n",
		"BIOES":           "Mara B-PER\nLind E-PER\n# O\nOuse S-LOC\n\n\nNo O\n",
	} {
		path := filepath.Join(t.TempDir(), "names.conll")
		if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Read(path)
		if err != nil || len(got) != 2 {
			t.Fatalf("%s: %d sentences, %v", name, len(got), err)
		}
		want := []sentence.Entity{{Type: "PER", End: 2, Head: 1, Text: "Mara Lind"}, {Type: "LOC", Start: 3, End: 4, Head: 4, Text: "Ouse"}}
		if !slices.Equal(got[0].Entities, want) || !got[1].HasEntities || !slices.Equal(got[1].EntityTypes, []string{"LOC", "PER"}) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAWordIsNotTakenForAnotherColumn(t *testing.T) {
	for file, want := range map[string]string{
		"1 CD O\nMay NNP B-DATE\n\n1 CD O\n7 CD O\n": "1 May",
		"( O\nO B-PER\n#tag O\n":                     "( O #tag",
		"1\t1999\tB-DATE\n2\tO\tO\n":                 "1999 O",
	} {
		if got, err := (Options{Stdin: strings.NewReader(file)}).Read("-"); err != nil || got[0].Text != want {
			t.Errorf("%q: got %+v, %v", file, got, err)
		}
	}
}

func TestALineThatDoesNotFitTheFileIsNamed(t *testing.T) {
	for file, want := range map[string]string{
		"Mara\tB-PER\nLind\tPER\n":                                       `line 2: column 2 holds "PER"`,
		"Mara NNP B-NP B-PER\nNew York NNP B-NP B-LOC\nwon VBD B-VP O\n": "line 2: most lines have 4 columns, but this one has 5",
		"Mara O\nLind\nwon O\n":                                          "line 2: most lines have 2 columns, but this one has 1",
		"Mara\nLind\n":                                                   "line 1: it needs a word and a tag",
		"Mara O\nJos\xe9 B-PER\n":                                        "line 2 is not UTF-8",
	} {
		if _, err := (Options{Stdin: strings.NewReader(file), Format: "iob2"}).Read("-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

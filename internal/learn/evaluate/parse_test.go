package evaluate

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

func TestWordsOfPennTreesAreSpacedLikeTokenInput(t *testing.T) {
	path := filepath.Join(t.TempDir(), "one.mrg")
	if err := os.WriteFile(path, []byte("( (S (INTJ (UH Well)) (, ,) (VP (VB go)) (. .)) )\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	gold, err := treebank.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	if got := Words(gold, false)[0].Sentences[0].Text; got != "Well , go ." {
		t.Errorf("the model is given %q", got)
	}
	if got := gold[0].Text; got != "Well, go." {
		t.Errorf("the gold text became %q", got)
	}
}

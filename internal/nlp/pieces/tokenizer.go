// Package pieces cuts words into the pieces that a pretrained encoder reads, as its tokenizer.json prescribes.
//
// It knows RoBERTa's byte-level BPE and XLM-R's Unigram model, and gives the ids that Hugging Face's tokenizers
// gives for text that is already split into words. No library does that for us: the bindings need cgo,
// sugarme/tokenizer panics on some text under XLM-R's normaliser, and gomlx/go-huggingface needs a newer Go.
package pieces

import (
	"errors"
	"fmt"

	"github.com/tidwall/gjson"
)

// Tokenizer is a loaded tokenizer.json. It is read-only, so goroutines may share it.
type Tokenizer struct {
	// The ids of <s>, </s>, <unk> and <mask>. No text gives Begin, End or Mask.
	Begin, End, Unknown, Mask int32

	size  int
	model model
}

// A model is one way of cutting words.
type model interface {
	// cut appends the pieces of a word, which is valid UTF-8 and not empty. There may be none.
	cut(dst []int32, word string, spaceBefore bool, work *workspace) []int32
}

// maxID is far above any real vocabulary, and keeps ids within an int32.
const maxID = 1 << 24

// Load reads a tokenizer.json. It refuses any setting that it would not follow exactly.
func Load(tokenizerJSON []byte) (*Tokenizer, error) {
	if !gjson.ValidBytes(tokenizerJSON) {
		return nil, errors.New("it is not valid JSON")
	}
	file := gjson.ParseBytes(tokenizerJSON).Map()
	special, err := specialPieces(file["added_tokens"])
	if err != nil {
		return nil, err
	}
	t := &Tokenizer{Begin: special["<s>"], End: special["</s>"], Unknown: special["<unk>"], Mask: special["<mask>"]}

	// Early files do not name their model's type, so the shape of the vocabulary has to tell.
	settings := file["model"].Map()
	switch kind := settings["type"].String(); {
	case kind == "BPE", kind == "" && settings["merges"].Exists():
		t.model, t.size, err = loadBytePairs(settings, file["normalizer"], file["pre_tokenizer"])
	case kind == "Unigram", kind == "" && settings["vocab"].IsArray():
		t.model, t.size, err = loadUnigram(settings, file["normalizer"], file["pre_tokenizer"], special)
	default:
		err = unsupported(fmt.Sprintf("the model %q", kind))
	}
	if err != nil {
		return nil, err
	}
	for _, id := range special {
		t.size = max(t.size, int(id)+1)
	}
	return t, nil
}

// Size is one more than the highest id.
func (t *Tokenizer) Size() int { return t.size }

// specialPieces returns the ids of the markers, such as <s>, that never stand for text.
func specialPieces(added gjson.Result) (map[string]int32, error) {
	special := map[string]int32{}
	for _, token := range added.Array() {
		text := token.Get("content").String()
		if !token.Get("special").Bool() {
			return nil, unsupported(fmt.Sprintf("the added word %q", text))
		}
		id, err := pieceID(text, token.Get("id"))
		if err != nil {
			return nil, err
		}
		special[text] = id
	}
	for _, text := range []string{"<s>", "</s>", "<unk>", "<mask>"} {
		if _, ok := special[text]; !ok {
			return nil, unsupported("a vocabulary without " + text)
		}
	}
	return special, nil
}

func pieceID(text string, id gjson.Result) (int32, error) {
	if id.Type != gjson.Number || id.Num < 0 || id.Num >= maxID {
		return 0, fmt.Errorf("the piece %q has the impossible id %.20q", text, id.Raw)
	}
	return int32(id.Num), nil
}

// refuseSettings fails if any of the named settings is in use: not absent, null, false, 0 or "".
func refuseSettings(settings map[string]gjson.Result, names ...string) error {
	for _, name := range names {
		if s := settings[name]; s.Type == gjson.True || s.Type == gjson.JSON || s.Num != 0 || s.Str != "" {
			return unsupported("the setting " + name)
		}
	}
	return nil
}

// typeOf names a normaliser or pre-tokenizer.
func typeOf(step gjson.Result) string {
	if step.Type == gjson.Null {
		return "none"
	}
	return step.Get("type").String()
}

func unsupported(what string) error {
	return fmt.Errorf("%s is not supported: only the tokenizers of RoBERTa and XLM-R are", what)
}

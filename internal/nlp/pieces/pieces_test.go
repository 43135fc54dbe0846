package pieces

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

// These tests need no download. The CI step "encoder" compares the real vocabularies with Hugging Face's tokenizers.

var bytePairsJSON = string(tinyencoder.Files()["tokenizer.json"])

var unigramJSON = `{
	"added_tokens": [
		{"id": 0, "content": "<s>", "special": true}, {"id": 1, "content": "</s>", "special": true},
		{"id": 2, "content": "<unk>", "special": true}, {"id": 3, "content": "<mask>", "special": true}],
	"normalizer": {"type": "Precompiled", "precompiled_charsmap": "` + smallCharMap() + `"},
	"pre_tokenizer": {"type": "Sequence", "pretokenizers": [
		{"type": "WhitespaceSplit"}, {"type": "Metaspace", "replacement": "▁", "add_prefix_space": true}]},
	"model": {"unk_id": 2, "vocab": [["<s>", 0], ["</s>", 0], ["<unk>", 0], ["<mask>", 0],
		["▁", -2], ["a", -3], ["b", -3], ["c", -3], ["s", -3], ["<", -3], [">", -3], ["▁a", -2], ["▁ab", -4], ["bc", -2], ["é", -3]]}
}`

// smallCharMap turns A into a, deletes -, and makes a space of _.
func smallCharMap() string {
	const children = 128
	trie := make([]unit, 512)
	trie[0] = children << 10
	for b, replacement := range map[unit]unit{'A': 0, '-': 1, '_': 2} {
		index := children ^ b
		trie[index] = 256<<10 | 1<<8 | b
		trie[index^256] = isValue | replacement
	}
	data, _ := binary.Append(binary.LittleEndian.AppendUint32(nil, uint32(4*len(trie))), binary.LittleEndian, trie)
	return base64.StdEncoding.EncodeToString(append(data, "a\x00 \x00"...))
}

func load(t *testing.T, file string) *Tokenizer {
	t.Helper()
	tokenizer, err := Load([]byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return tokenizer
}

// spell gives the pieces as the vocabulary writes them.
func spell(file string, ids []int32) string {
	vocabulary := gjson.Get(file, "model.vocab")
	var texts []string
	for _, id := range ids {
		text := vocabulary.Get(fmt.Sprintf("%d.0", id)).Str
		for key, value := range vocabulary.ForEach {
			if value.Type == gjson.Number && value.Int() == int64(id) {
				text = key.Str
			}
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " ")
}

func TestCuts(t *testing.T) {
	for _, test := range []struct {
		file, word  string
		spaceBefore bool
		want        string
	}{
		{bytePairsJSON, "the", true, "Ġthe"},
		{bytePairsJSON, "the", false, "t he"},
		{bytePairsJSON, " the", true, "Ġthe"},
		{bytePairsJSON, "here", false, "he re"}, // h+e outranks e+r
		{bytePairsJSON, "lll", false, "ll l"},   // the leftmost goes first
		{bytePairsJSON, "it's", false, "it 's"},
		{bytePairsJSON, "'s", true, "Ġ ' s"},
		{bytePairsJSON, "a  a", false, "a Ġ Ġa"},
		{bytePairsJSON, "é", false, "Ã ©"},
		{bytePairsJSON, "<s>", false, "< s >"},
		{bytePairsJSON, "", true, "<unk>"},
		{unigramJSON, "ab", false, "▁ab"},
		{unigramJSON, "abc", true, "▁a bc"}, // not the longest piece first
		{unigramJSON, "A-b_é", true, "▁ab ▁ é"},
		{unigramJSON, "a▁▁a", true, "▁a ▁ ▁a"},
		{unigramJSON, "aßßb\xff", true, "▁a <unk> b <unk>"},
		{unigramJSON, "<s>", true, "▁ < s >"},
		{unigramJSON, "-", true, "<unk>"},
	} {
		cutter := load(t, test.file).NewCutter()
		for range 2 { // the second time from the cache
			if got := spell(test.file, cutter.Append([]int32{7}, test.word, test.spaceBefore)[1:]); got != test.want {
				t.Errorf("%q gives %q, want %q", test.word, got, test.want)
			}
		}
	}
}

func TestAnyWordGetsPiecesWhateverCameBefore(t *testing.T) {
	parts := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"a", "b", " ", "'s", "\xff", "▁", "<s>", "</s>", "<mask>"}))
	for _, file := range []string{bytePairsJSON, unigramJSON} {
		tokenizer := load(t, file)
		used := tokenizer.NewCutter()
		rapid.Check(t, func(t *rapid.T) {
			word, spaceBefore := strings.Join(rapid.SliceOfN(parts, 0, 4).Draw(t, "parts"), ""), rapid.Bool().Draw(t, "space")
			got := used.Append(nil, word, spaceBefore)
			if want := tokenizer.NewCutter().Append(nil, word, spaceBefore); len(got) == 0 || !slices.Equal(got, want) {
				t.Fatalf("got %v, but %v from a new cutter", got, want)
			}
			for _, id := range got {
				if id < 0 || int(id) >= tokenizer.Size() || id == tokenizer.Begin || id == tokenizer.End || id == tokenizer.Mask {
					t.Fatalf("text gave the id %d", id)
				}
			}
		})
	}
}

// Quadratic time would take hours here.
func TestHugeWord(t *testing.T) {
	const repeats = 1 << 18
	for file, word := range map[string]string{bytePairsJSON: "ll", unigramJSON: "bc"} {
		if got := len(load(t, file).NewCutter().Append(nil, strings.Repeat(word, repeats), false)); got < repeats || got > repeats+1 {
			t.Errorf("%d pieces for %d times %q", got, repeats, word)
		}
	}
}

func TestMergesAsPairs(t *testing.T) {
	file := strings.Replace(bytePairsJSON, `"h e"`, `["h","e"]`, 1)
	if got := spell(file, load(t, file).NewCutter().Append(nil, "he", false)); got != "he" || file == bytePairsJSON {
		t.Errorf("got %q", got)
	}
}

func TestRefuses(t *testing.T) {
	for _, test := range []struct{ file, old, new, want string }{
		{bytePairsJSON, `{`, ``, "not valid JSON"},
		{bytePairsJSON, `"BPE"`, `"WordPiece"`, `"WordPiece" is not supported`},
		{bytePairsJSON, `"BPE"`, `"BPE","dropout":0.1`, "dropout"},
		{bytePairsJSON, `"normalizer":null`, `"normalizer":{"type":"NFC"}`, "normalizer NFC"},
		{bytePairsJSON, `"ByteLevel"`, `"Whitespace"`, "pre_tokenizer Whitespace"},
		{bytePairsJSON, `"ByteLevel"`, `"ByteLevel","use_regex":false`, "use_regex"},
		{bytePairsJSON, `"special":true`, `"special":false`, "added word"},
		{bytePairsJSON, `"!":4`, `"!":-4`, "impossible id"},
		{bytePairsJSON, `"!":4,`, ``, "byte 0x21"},
		{bytePairsJSON, `"h e"`, `"h x"`, `merge of "h" and "x"`},
		{unigramJSON, `"<mask>"`, `"[MASK]"`, "without <mask>"},
		{unigramJSON, `"Precompiled"`, `"NFKC"`, "normalizer NFKC"},
		{unigramJSON, `charsmap": "`, `charsmap": "////`, "damaged"},
		{unigramJSON, `"add_prefix_space": true`, `"prepend_scheme": "never"`, "pre_tokenizer"},
		{unigramJSON, `"unk_id": 2`, `"unk_id": 2, "byte_fallback": true`, "byte_fallback"},
		{unigramJSON, `"unk_id": 2`, `"unk_id": 99`, "unk_id"},
		{unigramJSON, `["a", -3]`, `"a"`, "entry 5"},
	} {
		_, err := Load([]byte(strings.Replace(test.file, test.old, test.new, 1)))
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("with %s: got %v, want %q", test.new, err, test.want)
		}
	}
}

package pretrained

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

func TestFolder(t *testing.T) {
	hub := tinyencoder.Serve(t)
	t.Chdir(t.TempDir())
	tinyencoder.Write(t, "tiny")
	if ref := mustOpen(t, Reference{Name: "tiny"}, Options{}); !filepath.IsAbs(ref.Name) {
		t.Errorf("%s cannot be found from another folder", ref.Name)
	}
	if ref := mustOpen(t, pinned(), Options{Folder: "tiny"}); ref.Name != tinyencoder.Name {
		t.Errorf("the name became %s", ref.Name)
	}
	path := filepath.Join("tiny", weightsFile)
	check(t, os.WriteFile(path, tiny[weightsFile][:100], 0o644))
	_ = mustFail(t, pinned(), Options{Folder: "tiny"}, path, "wrong SHA-256", "copy it again")
	check(t, os.Remove(path))
	_ = mustFail(t, pinned(), Options{Folder: "tiny"}, path, "--encoder-dir")
	if len(hub.Requests()) > 0 {
		t.Error("the hub was asked")
	}
}

func TestRefusesOtherEncoders(t *testing.T) {
	weights := string(tiny[weightsFile])
	for _, test := range []struct{ file, old, new, want string }{
		{configFile, `"roberta"`, `"bert"`, `model_type "bert"`},
		{configFile, `"gelu"`, `"gelu_new"`, `hidden_act "gelu_new"`},
		{configFile, `{`, `{"position_embedding_type":"relative_key",`, `"relative_key"`},
		{configFile, `{`, `{"is_decoder":true,`, "is_decoder"},
		{configFile, `"num_attention_heads":2`, `"num_attention_heads":0`, "impossible"},
		{configFile, `"num_hidden_layers":2`, `"num_hidden_layers":2000000000`, "lacks the tensor encoder.layer.2."},
		{configFile, `"intermediate_size":128`, `"intermediate_size":64`, "shape [128 64]"},
		{configFile, `"vocab_size":306`, `"vocab_size":300`, "306 pieces"},
		{tokenizerFile, `"BPE"`, `"WordPiece"`, `tokenizer.json: the model "WordPiece"`},
		{weightsFile, `"F32"`, `"I32"`, `"I32"`},
		{weightsFile, weights, weights[:len(weights)-1], "cut off"},
		{weightsFile, weights, weights[:100], "cut off"},
		{weightsFile, weights, "version 1 of a pointer to a large file", "git lfs pull"},
	} {
		folder := t.TempDir()
		tinyencoder.Write(t, folder)
		changed := bytes.Replace(tiny[test.file], []byte(test.old), []byte(test.new), 1)
		check(t, os.WriteFile(filepath.Join(folder, test.file), changed, 0o644))
		_ = mustFail(t, Reference{Name: folder}, Options{}, test.want)
	}
}

func TestRead(t *testing.T) {
	folder := t.TempDir()
	tinyencoder.Write(t, folder)
	e, err := Open(t.Context(), Reference{Name: folder}, Options{})
	check(t, err)
	defer e.Close()
	if want := (Config{2, 64, 2, 128, 34, 306, 1, 1e-5}); e.Config != want {
		t.Errorf("config %+v, want %+v", e.Config, want)
	}
	if runtime.GOOS != "windows" { // what was checked is read, whatever becomes of its path
		check(t, os.RemoveAll(folder))
	}

	const words, width = "embeddings.word_embeddings.weight", tinyencoder.Hidden // the file's first tensor
	got, want := make([]float32, 2*width), make([]float32, 2*width)
	check(t, e.Read(got, words, 304))
	values := tiny[weightsFile][8+binary.LittleEndian.Uint64(tiny[weightsFile]):]
	_, err = binary.Decode(values[4*304*width:], binary.LittleEndian, want)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v (%v)", got, want, err)
	}

	for why, err := range map[string]error{
		"past the end":     e.Read(got, words, 305),
		"before the start": e.Read(got, words, -1),
		"half a row":       e.Read(got[:width/2], words, 0),
		"two of a vector":  e.Read(got, "embeddings.LayerNorm.bias", 0),
		"no such tensor":   e.Read(got, "pooler.dense.weight", 0),
	} {
		if err == nil {
			t.Errorf("%s: no error", why)
		}
	}
}

func TestReadShortFormats(t *testing.T) {
	infinity := float32(math.Inf(1))
	for format, test := range map[string]struct {
		bits []uint16
		want []float32
	}{
		"F16":  {[]uint16{0x3C00, 0xC100, 0x0001, 0x7BFF, 0xFC00, 0}, []float32{1, -2.5, 0x1p-24, 65504, -infinity, 0}},
		"BF16": {[]uint16{0x3F80, 0xC020, 0x3380, 0x4780, 0xFF80, 0}, []float32{1, -2.5, 0x1p-24, 65536, -infinity, 0}},
	} {
		path := filepath.Join(t.TempDir(), weightsFile)
		data, err := binary.Append(make([]byte, 2*3), binary.LittleEndian, test.bits) // after a row of zeros
		check(t, err)
		check(t, os.WriteFile(path, data, 0o644))
		file, err := openChecked(t.Context(), path, "")
		check(t, err)
		got := make([]float32, len(test.want))
		err = (&tensorFile{file, map[string]tensor{"t": {shape{3, 3}, format, 0}}}).read(got, "t", 1)
		file.close()
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v (%v)", format, got, test.want, err)
		}
	}
}

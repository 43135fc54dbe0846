// Package tinyencoder gives tests a tiny random RoBERTa in the published formats, and a hub on loopback that serves it.
package tinyencoder

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
)

// The encoder's shape. Its positions hold 32 pieces, <s> and </s> among them.
const (
	Layers       = 2
	Hidden       = 64
	Heads        = 2
	Intermediate = 128
	Positions    = 34
)

// Write puts the encoder's three files into a folder, which it makes if need be. They are always the same.
func Write(t testing.TB, folder string) {
	t.Helper()
	if err := os.MkdirAll(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	for name, content := range Files() {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// Files returns the content of the encoder's files, by name.
func Files() map[string][]byte {
	tokenizer, vocabulary := tokenizer()
	return map[string][]byte{
		"config.json": marshal(object{
			"model_type": "roberta", "hidden_act": "gelu", "layer_norm_eps": 1e-5, "type_vocab_size": 1,
			"num_hidden_layers": Layers, "hidden_size": Hidden, "num_attention_heads": Heads,
			"intermediate_size": Intermediate, "max_position_embeddings": Positions, "vocab_size": vocabulary,
			"bos_token_id": 0, "pad_token_id": 1, "eos_token_id": 2,
		}),
		"tokenizer.json":    tokenizer,
		"model.safetensors": weights(vocabulary),
	}
}

type object = map[string]any

func marshal(value object) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}

// merges are the pairs that join, in order. Ġ spells a space.
const merges = "Ġ+t h+e Ġ+a i+n e+r o+n r+e Ġt+he e+d Ġ+s Ġ+w a+t o+u i+s Ġ+o i+t Ġ+c a+n o+r e+s Ġ+b Ġ+f in+g Ġ+p " +
	"Ġa+n Ġan+d Ġ+m Ġt+o Ġo+f Ġ+in Ġ+d Ġ+h a+r a+l e+n Ġ+l Ġ+T ĠT+he Ġ+I Ġ+is Ġ+. Ġ+, l+l l+y '+s"

// tokenizer returns a tokenizer.json and the number of its pieces.
func tokenizer() ([]byte, int) {
	ids := map[string]int{}
	var added []object
	addMarker := func(text string) {
		added = append(added, object{
			"id": len(ids), "content": text, "special": true,
			"single_word": false, "lstrip": false, "rstrip": false, "normalized": false,
		})
		ids[text] = len(ids)
	}
	for _, text := range []string{"<s>", "<pad>", "</s>", "<unk>"} {
		addMarker(text)
	}
	// The bytes are spelt by the first 256 visible characters.
	for letter, end := '!', len(ids)+256; len(ids) < end; letter++ {
		if unicode.IsPrint(letter) {
			ids[string(letter)] = len(ids)
		}
	}
	var pairs []string
	for pair := range strings.FieldsSeq(merges) {
		left, right, _ := strings.Cut(pair, "+")
		pairs = append(pairs, left+" "+right)
		ids[left+right] = len(ids)
	}
	addMarker("<mask>")
	return marshal(object{
		"version": "1.0", "added_tokens": added, "normalizer": nil,
		"pre_tokenizer": object{"type": "ByteLevel", "add_prefix_space": false, "trim_offsets": true},
		"model":         object{"type": "BPE", "vocab": ids, "merges": pairs},
	}), len(ids)
}

// weights returns a model.safetensors whose values keep the activations at a usual size.
func weights(vocabulary int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	header := object{"__metadata__": object{"format": "pt"}}
	var data []byte
	add := func(name string, centre, spread float32, shape ...int) {
		start, count := len(data), 1
		for _, size := range shape {
			count *= size
		}
		for range count {
			// The conversion forbids a fused multiply-add, which would round differently on some machines.
			value := centre + float32(spread*(2*random.Float32()-1))
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(value))
		}
		header["roberta."+name] = object{"dtype": "F32", "shape": shape, "data_offsets": []int{start, len(data)}}
	}
	dense := func(name string, inputs, outputs int) {
		add(name+".weight", 0, float32(1/math.Sqrt(float64(inputs))), outputs, inputs)
		add(name+".bias", 0, 0.1, outputs)
	}
	norm := func(name string) {
		add(name+".LayerNorm.weight", 1, 0.2, Hidden)
		add(name+".LayerNorm.bias", 0, 0.1, Hidden)
	}
	add("embeddings.word_embeddings.weight", 0, 0.2, vocabulary, Hidden)
	add("embeddings.position_embeddings.weight", 0, 0.1, Positions, Hidden)
	add("embeddings.token_type_embeddings.weight", 0, 0.05, 1, Hidden)
	norm("embeddings")
	for i := range Layers {
		layer := fmt.Sprintf("encoder.layer.%d.", i)
		for _, name := range []string{"self.query", "self.key", "self.value", "output.dense"} {
			dense(layer+"attention."+name, Hidden, Hidden)
		}
		norm(layer + "attention.output")
		dense(layer+"intermediate.dense", Hidden, Intermediate)
		dense(layer+"output.dense", Intermediate, Hidden)
		norm(layer + "output")
	}
	encoded := marshal(header)
	return append(append(binary.LittleEndian.AppendUint64(nil, uint64(len(encoded))), encoded...), data...)
}

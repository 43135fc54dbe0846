package model_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/stages"
)

const fixtureText = "The otter tried to swim. Herons catch fish and eat them. A newt wanted to hide in the reeds."

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// fixture returns a small model as an earlier release wrote it. Fixtures are never regenerated.
func fixture(path string) []byte {
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(path)))))))
}

func open(t testing.TB, data []byte) (*model.Model, error) {
	path := filepath.Join(t.TempDir(), "given.model")
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return model.Open(path)
}

func parse(t testing.TB, m *model.Model) (text []byte) {
	batch := pipeline.Batch{Documents: []pipeline.Document{{Source: "river", ID: "river", Text: fixtureText}}}
	for _, stage := range must(stages.New(stages.Options{}, m)) {
		if err := stage.Process(t.Context(), &batch); err != nil {
			t.Fatal(err)
		}
	}
	for s := range batch.Sentences() {
		text = conllu.Append(text, s)
	}
	return text
}

func TestModelsOfEveryFormatVersionStillParseAlike(t *testing.T) {
	for version := 1; version <= envelope.Version; version++ {
		if len(must(filepath.Glob(fmt.Sprintf("testdata/v%d-*.model.gz", version)))) == 0 {
			t.Errorf("version %d has no fixture", version)
		}
	}
	encoder := t.TempDir()
	tinyencoder.Write(t, encoder)
	for _, path := range must(filepath.Glob("testdata/v*.model.gz")) {
		m, err := open(t, fixture(path))
		if err == nil {
			err = m.Prepare(t.Context(), model.EncoderOptions{Folder: encoder})
		}
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if got, want := parse(t, m), must(os.ReadFile(strings.TrimSuffix(path, ".model.gz")+".conllu")); !bytes.Equal(got, want) {
			t.Errorf("%s parses as\n%s\nwant\n%s", path, got, want)
		}
	}
}

// rewritten changes a model's sections and gives it a valid checksum, as a faulty writer would.
func rewritten(data []byte, change func(sections map[string][]byte)) []byte {
	file := must(envelope.Decode(data))
	change(file.Sections)
	return must(file.Encode())
}

func TestBadModelsNameTheFileAndTheCause(t *testing.T) {
	good := fixture("testdata/v1-dag.model.gz")
	newer := slices.Clone(good)
	newer[bytes.IndexByte(newer, '\n')+1] = 99
	for want, data := range map[string][]byte{
		"not an arcmill model":         []byte("1\tThe\tthe"),
		"damaged or cut short":         good[:len(good)/2],
		"format version 99":            newer,
		"does not know; upgrade":       rewritten(good, func(s map[string][]byte) { s["prosody"] = nil }),
		`section "network" is damaged`: rewritten(good, func(s map[string][]byte) { s["network"] = s["network"][:999] }),
		`section "lemmas" is damaged`:  rewritten(good, func(s map[string][]byte) { delete(s, "lemmas") }),
	} {
		if _, err := open(t, data); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "given.model") {
			t.Errorf("got %v, want an error with the file's name and %q", err, want)
		}
	}
}

// The checksum would stop plain mutations at the door, so the fuzzer patches a section and the file is sealed again.
func FuzzOpen(f *testing.F) {
	var models [][]byte
	for _, path := range must(filepath.Glob("testdata/v*.model.gz")) {
		models = append(models, fixture(path))
	}
	encoder := f.TempDir()
	tinyencoder.Write(f, encoder)
	for section := range uint8(8) {
		f.Add(section/2, section, uint32(section), []byte{0x7f, 0xff})
		f.Add(section/2+2, section, uint32(section), []byte{0x7f, 0xff})
		f.Add(section, section, uint32(0), []byte{0})
	}
	f.Fuzz(func(t *testing.T, which, section uint8, offset uint32, patch []byte) {
		m, err := open(t, rewritten(models[int(which)%len(models)], func(sections map[string][]byte) {
			names := slices.Sorted(maps.Keys(sections))
			name := names[int(section)%len(names)]
			sections[name] = slices.Clone(sections[name])
			copy(sections[name][int(offset)%(len(sections[name])+1):], patch)
		}))
		if err == nil {
			err = m.Prepare(t.Context(), model.EncoderOptions{Folder: encoder})
		}
		if err == nil && len(parse(t, m)) == 0 {
			t.Error("a model that opened lost the text")
		}
	})
}

func TestTheBuiltInModelsFitTheirBudgets(t *testing.T) {
	megabytes := map[string]int64{"english-fast": 10, "english": 20, "english-best": 30}
	for _, name := range model.Names() {
		if size := must(os.Stat(name + ".model")).Size(); size > 1e6*megabytes[name] {
			t.Errorf("%s has %d bytes", name, size)
		}
	}
}

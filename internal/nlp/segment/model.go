package segment

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/wire"
)

// formatVersion changes with the stored layout and with the features.
const formatVersion = 1

// Model is a learned segmentation. It is read-only, so any number of segmenters may share it.
type Model struct {
	lexicon lexicon
	// endings holds the words that the treebank splits off a run of letters, spelled backwards.
	endings hashSet
	// expansions holds the words of the tokens that are not simply cut up, by spelling.
	expansions map[uint64][]string
	// atSign and inRun decide whether to cut, and multiword whether the cut lies within a token.
	atSign, inRun, multiword linear
	gate, boundary           linear
	// bias is added to the score of each boundary.
	bias int32
}

func (m *Model) classifiers() []*linear {
	return []*linear{&m.atSign, &m.inRun, &m.multiword, &m.gate, &m.boundary}
}

// MarshalBinary returns the model as Unmarshal reads it.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(formatVersion)
	wire.PutList(&w, m.lexicon)
	wire.PutList(&w, m.endings)
	spellings := slices.Sorted(maps.Keys(m.expansions))
	wire.PutList(&w, spellings)
	for _, spelling := range spellings {
		w.Texts(m.expansions[spelling])
	}
	for _, classifier := range m.classifiers() {
		wire.PutList(&w, classifier.weights)
	}
	w.Int(int(m.bias))
	return w.Bytes(), nil
}

// Unmarshal reads a model. Whatever the data, a model that it returns is safe to run.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(0, 1<<30); version != formatVersion {
		r.Failf("it has format %d, and this arcmill reads format %d", version, formatVersion)
	}
	m := &Model{lexicon: readTable[uint64](r), endings: readTable[uint64](r), expansions: map[uint64][]string{}}
	for _, spelling := range wire.List[uint64](r) {
		forms := r.Texts()
		if len(forms) < 2 || len(forms) > maxExpansion || slices.ContainsFunc(forms, isBadForm) {
			r.Failf("a multi-word token has impossible words")
			break
		}
		m.expansions[spelling] = forms
	}
	for _, classifier := range m.classifiers() {
		classifier.weights = readTable[int8](r)
	}
	m.bias = int32(r.Int(-fullLean, fullLean))
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("reading the segmenter: %w", err)
	}
	return m, nil
}

// maxExpansion is the most words that one token can stand for.
const maxExpansion = 8

func isBadForm(form string) bool {
	return form == "" || !utf8.ValidString(form) || strings.ContainsFunc(form, isGap)
}

func readTable[T wire.Number](r *wire.Reader) []T {
	table := wire.List[T](r)
	if n := len(table); n < probes || n&(n-1) != 0 {
		r.Failf("a table has %d rows, which is not a power of two", n)
	}
	return table
}

package nettrain

import (
	"cmp"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/sentence"
)

const (
	// mostFeatures keeps a lexicon 64 wide under 6 MB.
	mostFeatures = 80_000
	// leastWeight is what a feature needs for a row: one use in a gold tree, or three elsewhere.
	leastWeight = 3
)

// Lexicon is the vocabulary, and what is known of its words before training.
type Lexicon struct {
	vocabulary network.Vocabulary
	// vectors has a row for each feature. It is zero but for the forms that pretraining saw.
	vectors kernel.Floats
	rows    map[string][]int32
}

// NewLexicon chooses the features that get a row, and learns word vectors when there is raw text.
func NewLexicon(labelled []*treebank.Sentence, raw []*sentence.Sentence, seed uint64) *Lexicon {
	forms, affixes := map[string]int{}, map[string]int{}
	for _, s := range labelled {
		weight := 1
		if s.HasSyntax && !s.ModelLabelled {
			weight = leastWeight
		}
		for _, token := range s.Tokens {
			forms[token.Form] += weight
			affixes[token.Form] = max(affixes[token.Form], min(weight, 2))
		}
	}
	for _, s := range raw {
		for _, token := range s.Tokens {
			forms[token.Form]++
		}
	}
	weights := map[hashing.Hash]int{}
	for form, weight := range forms {
		features := network.Features(nil, fold.Loose(form))
		weights[features[0]] += weight
		for _, f := range features[1:] { // by distinct word: the affixes of one common word tell nothing more
			weights[f] += affixes[form]
		}
	}
	maps.DeleteFunc(weights, func(_ hashing.Hash, weight int) bool { return weight < leastWeight })
	kept := slices.SortedFunc(maps.Keys(weights), func(a, b hashing.Hash) int { return cmp.Or(weights[b]-weights[a], cmp.Compare(a, b)) })

	l := lexiconOf(network.NewVocabulary(kept[:min(len(kept), mostFeatures)]))
	if len(raw) > 0 {
		text := slices.Clone(raw)
		for _, s := range labelled {
			text = append(text, &s.Sentence)
		}
		l.pretrain(text, seed)
	}
	return l
}

// lexiconOf returns a lexicon without word vectors.
func lexiconOf(vocabulary network.Vocabulary) *Lexicon {
	l := &Lexicon{vocabulary: vocabulary, rows: map[string][]int32{}}
	l.vectors.Reset(vocabulary.Size(), vectorWidth)
	return l
}

// rowsOf remembers its answers, so that all uses of a form share one list. Only one goroutine may call it.
func (l *Lexicon) rowsOf(form string) []int32 {
	rows, known := l.rows[form]
	if !known {
		rows = l.vocabulary.Rows(nil, network.Features(nil, fold.Loose(form)))
		l.rows[form] = rows
	}
	return rows
}

// MarshalBinary gives the lexicon's checkpoint.
func (l *Lexicon) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	wire.PutList(&w, l.vocabulary.Features())
	wire.PutList(&w, l.vectors.Data)
	return w.Bytes(), nil
}

// UnmarshalLexicon reads what MarshalBinary wrote.
func UnmarshalLexicon(data []byte) (*Lexicon, error) {
	r := wire.NewReader(data)
	l := lexiconOf(network.NewVocabulary(wire.List[hashing.Hash](r)))
	if vectors := wire.List[float32](r); copy(l.vectors.Data, vectors) != len(l.vectors.Data) {
		r.Failf("some word vectors are missing")
	}
	return l, r.Close()
}

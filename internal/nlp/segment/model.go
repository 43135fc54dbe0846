package segment

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/wire"
)

// newestFormat changes with the stored layout and with the features.
const newestFormat = 3

// Model is a learned segmentation. Once learned it is read-only, so any number of segmenters may share it.
type Model struct {
	// firstFormat is set in a model of format 1, which has classifiers only, and to which no rule applies.
	firstFormat bool
	// secondFormat is set in a model of format 2. It is stored as format 3 is, but its rules cover fewer cases.
	secondFormat bool

	Lexicon Lexicon
	// Endings holds the words that the treebank splits off a run of letters, by their Ending.
	Endings HashSet
	// Expansions holds the words of the tokens that are not simply cut up, by their Spelling.
	Expansions map[uint64][]string
	Weights    [Classifiers]Weights
	// Bias is added to the score of each boundary.
	Bias int32

	// Rules are the conventions that the language follows, and Roles the words that rules know, by their Writing.
	Rules Rule
	Roles map[uint64]Role
	// Hyphenated holds the compounds that are mostly written with a hyphen, by their Spelling with it.
	Hyphenated HashSet
	Transcript Transcript
}

// followsFully reports whether the model follows a rule in the cases that format 3 added to it too.
// An older model must go on giving the words and sentences that its users have stored.
func (m *Model) followsFully(rule Rule) bool { return m.Rules&rule != 0 && !m.secondFormat }

// MarshalBinary returns the model as Unmarshal reads it.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(newestFormat - int(2*flag(m.firstFormat)+flag(m.secondFormat)))
	wire.PutList(&w, m.Lexicon)
	wire.PutList(&w, m.Endings)
	spellings := slices.Sorted(maps.Keys(m.Expansions))
	wire.PutList(&w, spellings)
	for _, spelling := range spellings {
		w.Texts(m.Expansions[spelling])
	}
	for _, weights := range m.Weights[:Unpunctuated] {
		wire.PutList(&w, weights)
	}
	w.Int(int(m.Bias))
	if !m.firstFormat {
		m.writeSecondFormat(&w)
	}
	return w.Bytes(), nil
}

func (m *Model) writeSecondFormat(w *wire.Writer) {
	w.Int(int(m.Rules))
	writings := slices.Sorted(maps.Keys(m.Roles))
	wire.PutList(w, writings)
	for _, writing := range writings {
		w.Int(int(m.Roles[writing]))
	}
	wire.PutList(w, m.Hyphenated)
	wire.PutList(w, m.Weights[Unpunctuated])
	for _, lengths := range &m.Transcript.Lengths {
		for _, score := range lengths {
			w.Int(int(score))
		}
	}
}

// Unmarshal reads a model. Whatever the data, a model that it returns is safe to run.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	format := r.Int(0, 1<<30)
	if format < 1 || format > newestFormat {
		r.Failf("it has format %d, and this arcmill reads formats 1 to %d", format, newestFormat)
	}
	m := &Model{firstFormat: format == 1, secondFormat: format == 2, Lexicon: readTable[uint64](r), Endings: readTable[uint64](r), Expansions: map[uint64][]string{}}
	for _, spelling := range wire.List[uint64](r) {
		forms := r.Texts()
		if !CanExpandTo(forms) {
			r.Failf("a multi-word token has impossible words")
			break
		}
		m.Expansions[spelling] = forms
	}
	for c := range Unpunctuated {
		m.Weights[c] = readTable[int8](r)
	}
	m.Bias = int32(r.Int(-fullLean, fullLean))
	if !m.firstFormat {
		m.readSecondFormat(r)
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("reading the segmenter: %w", err)
	}
	return m, nil
}

func (m *Model) readSecondFormat(r *wire.Reader) {
	m.Rules = Rule(r.Int(0, int(allRules)))
	writings := wire.List[uint64](r)
	m.Roles = make(map[uint64]Role, len(writings))
	for _, writing := range writings {
		m.Roles[writing] = Role(r.Int(0, int(allRoles)))
	}
	m.Hyphenated, m.Weights[Unpunctuated] = readTable[uint64](r), readTable[int8](r)
	for i := range m.Transcript.Lengths {
		for length := range m.Transcript.Lengths[i] {
			m.Transcript.Lengths[i][length] = int32(r.Int(-MaxLengthScore, MaxLengthScore))
		}
	}
}

// CanExpandTo reports whether one token may stand for these words.
func CanExpandTo(forms []string) bool {
	const most = 8
	return len(forms) >= 2 && len(forms) <= most && !slices.ContainsFunc(forms, func(form string) bool {
		return form == "" || !utf8.ValidString(form) || strings.ContainsFunc(form, isGap)
	})
}

func readTable[T wire.Number](r *wire.Reader) []T {
	table := wire.List[T](r)
	if n := len(table); n < probes || n&(n-1) != 0 {
		r.Failf("a table has %d rows, which is not a power of two", n)
	}
	return table
}

// Package coref finds the phrases of a passage that name the same thing, and links them into chains.
//
// The mentions are the nouns and pronouns of the tree. Each in turn joins a chain or starts one. Exact rules settle
// repeated names, surnames, acronyms and the "I" of a quotation. For the rest, a small network scores a few earlier
// mentions that agree with it, from the states that the parser's network gave their heads and from features of the pair.
//
// Every sum is exact or taken in a fixed order, so all processors find the same chains.
package coref

import (
	"errors"
	"fmt"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
)

// Ceiling bounds the rectified layers.
const Ceiling = 4

// Weights is what a linker learns. Its network is:
//
//	vector = rectify(Reader · state of the head + rows of MentionTable)
//	as anaphor, as antecedent, query, key = Roles · vector
//	score of a pair = Output · rectify(as anaphor + as antecedent + rows of PairTable) + query · key
type Weights struct {
	Reader, MentionTable, Roles, PairTable tensor.Tensor
	Output                                 []float32
	// Words holds the Traits of nouns and first names.
	Words wordtable.Table
	// Curves turn the network's probabilities into confidences, for each Basis.
	Curves [Bases]calibration.Curve
	// Threshold is the least confidence at which a mention gets a referent.
	Threshold float32
}

// Model is a linker, laid out to run. It is read-only.
type Model struct {
	Weights
	reader, roles           *kernel.Quantized
	mentionTable, pairTable kernel.Floats
}

// Parts says where the four outputs of Roles start, in a network of the given width. The last entry is their end.
func Parts(width int) (anaphor, antecedent, query, key, end int) {
	return 0, width, 2 * width, 2*width + width/2, 3 * width
}

// Assemble checks that the weights fit each other, and states of the given width.
func (w Weights) Assemble(stateWidth int) (*Model, error) {
	width := len(w.Output)
	if width == 0 || width%kernel.Panel != 0 {
		return nil, fmt.Errorf("its width %d is not a multiple of %d", width, kernel.Panel)
	}
	_, _, _, _, outputs := Parts(width)
	fits := func(t *tensor.Tensor, rows, columns, biases int) bool {
		return t.Rows() == rows && t.Columns() == columns && len(t.Bias()) == biases
	}
	if !fits(&w.Reader, width, stateWidth, width) || !fits(&w.Roles, outputs, width, outputs) ||
		!fits(&w.MentionTable, MentionRows, width, 0) || !fits(&w.PairTable, PairRows, width, 0) {
		return nil, errors.New("it does not fit the network")
	}
	return &Model{w, w.Reader.Product(0), w.Roles.Product(0), w.MentionTable.Floats(), w.PairTable.Floats()}, nil
}

// version changes with the features, since the tables have a row for each.
const version = 1

// MarshalBinary gives the linker's section of a model file.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(version)
	for _, t := range m.tensors() {
		t.Write(&w)
	}
	wire.PutList(&w, m.Output)
	wire.PutList(&w, m.Words)
	for _, curve := range m.Curves {
		wire.PutList(&w, curve[:])
	}
	wire.PutList(&w, []float32{m.Threshold})
	return w.Bytes(), nil
}

func (w *Weights) tensors() []*tensor.Tensor {
	return []*tensor.Tensor{&w.Reader, &w.MentionTable, &w.Roles, &w.PairTable}
}

// Unmarshal reads a linker for a network whose states have the given width.
func Unmarshal(data []byte, stateWidth int) (*Model, error) {
	r := wire.NewReader(data)
	if r.Int(1, 1<<20) > version {
		return nil, errors.New("the linker is too new for this arcmill: install a newer one")
	}
	floats := func(count int) []float32 {
		values := wire.List[float32](r)
		if len(values) != count {
			r.Failf("a list has %d values and not %d", len(values), count)
			return make([]float32, count)
		}
		return values
	}
	var w Weights
	for _, t := range w.tensors() {
		*t = tensor.Read(r)
	}
	w.Output, w.Words = floats(w.Reader.Rows()), wire.List[uint32](r)
	for i := range w.Curves {
		w.Curves[i] = calibration.Curve(floats(len(calibration.Knots)))
	}
	w.Threshold = floats(1)[0]
	if err := r.Close(); err != nil {
		return nil, err
	}
	return w.Assemble(stateWidth)
}

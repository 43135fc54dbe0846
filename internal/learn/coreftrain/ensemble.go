package coreftrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
)

// ensemble is one wide network whose score is the mean of its members'. Their units lie side by side,
// and no weight joins two members. So the linker needs to know nothing of them.
type ensemble struct {
	members                                                               int
	reader, readerBias, roles, rolesBias, mentionTable, pairTable, output kernel.Floats
}

func newEnsemble(members, stateWidth int) *ensemble {
	e, all := &ensemble{members: members}, members*width
	_, _, _, _, outputs := coref.Parts(all)
	e.reader.Reset(stateWidth, all)
	e.readerBias.Reset(1, all)
	e.roles.Reset(all, outputs)
	e.rolesBias.Reset(1, outputs)
	e.mentionTable.Reset(coref.MentionRows, all)
	e.pairTable.Reset(coref.PairRows, all)
	e.output.Reset(1, all)
	return e
}

// eachBlock pairs the weights of member k with their place in the ensemble, where they are multiplied by share.
func (e *ensemble) eachBlock(k int, w *twin, f func(place, own kernel.Floats, share float32)) {
	mean := 1 / float32(e.members)
	f(e.reader.SliceColumns(k*width, width), w.reader.Weights.Floats, 1)
	f(e.readerBias.SliceColumns(k*width, width), w.reader.Bias.Floats, 1)
	f(e.mentionTable.SliceColumns(k*width, width), w.mentionTable.Floats, 1)
	f(e.pairTable.SliceColumns(k*width, width), w.pairTable.Floats, 1)
	f(e.output.SliceColumns(k*width, width), w.output.Floats, mean)
	anaphor, antecedent, query, key, end := coref.Parts(width)
	starts := []int{anaphor, antecedent, query, key, end}
	for part, share := range []float32{1, 1, mean, 1} {
		first, count := starts[part], starts[part+1]-starts[part]
		at := e.members*first + k*count
		f(e.roles.SliceRows(k*width, width).SliceColumns(at, count), w.roles.Weights.SliceColumns(first, count), share)
		f(e.rolesBias.SliceColumns(at, count), w.roles.Bias.SliceColumns(first, count), share)
	}
}

func (e *ensemble) takeIn(k int, w *twin) {
	e.eachBlock(k, w, func(place, own kernel.Floats, share float32) { copyScaled(place, own, share) })
}

func (e *ensemble) handOut(k int, w *twin) {
	e.eachBlock(k, w, func(place, own kernel.Floats, share float32) { copyScaled(own, place, 1/share) })
}

func copyScaled(dst, src kernel.Floats, factor float32) {
	for i := range dst.Rows {
		kernel.ScaleShift(dst.Row(i), src.Row(i), factor, 0)
	}
}

// weights quantises the network.
func (e *ensemble) weights() coref.Weights {
	return coref.Weights{
		Reader: tensor.Layer(e.readerBias.Data, 1, e.reader), Roles: tensor.Layer(e.rolesBias.Data, coref.Ceiling, e.roles),
		MentionTable: tensor.Table(e.mentionTable), PairTable: tensor.Table(e.pairTable), Output: slices.Clone(e.output.Data),
	}
}

// read undoes weights, but for its rounding.
func (e *ensemble) read(w *coref.Weights) {
	w.Reader.CopyLayer(e.readerBias.Data, 1, e.reader)
	w.Roles.CopyLayer(e.rolesBias.Data, coref.Ceiling, e.roles)
	e.mentionTable, e.pairTable = w.MentionTable.Floats(), w.PairTable.Floats()
	copy(e.output.Data, w.Output)
}

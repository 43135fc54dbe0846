package components

import (
	"errors"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// HeadVote says that the network's scores for each word's head vote on the parser's moves, and with what weight.
type HeadVote struct{ Weight float32 }

// MarshalBinary gives the vote's section of a model file.
func (v *HeadVote) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	wire.PutList(&w, []float32{v.Weight})
	return w.Bytes(), nil
}

func (m *Model) readHeadVote(data []byte) (*HeadVote, error) {
	r := wire.NewReader(data)
	weights := wire.List[float32](r)
	if len(weights) != 1 || !m.Network.Shape.HasArcs(network.ClassesOf(m.Tags, m.Scheme)) {
		return nil, errors.New("it does not fit the network")
	}
	return &HeadVote{weights[0]}, r.Close()
}

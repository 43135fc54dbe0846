package antecedent

import (
	"github.com/arcmill/arcmill/internal/treebank"
	"github.com/arcmill/arcmill/sentence"
)

type Model struct{}
type Resolver struct{}

func Train([]*sentence.Sentence, []*treebank.Sentence, uint64) *Model { return nil }
func Unmarshal([]byte) (*Model, error)                                { return nil, nil }
func (*Model) MarshalBinary() ([]byte, error)                         { return nil, nil }
func (*Model) NewResolver() *Resolver                                 { return nil }
func (*Resolver) Resolve(*sentence.Sentence)                          {}

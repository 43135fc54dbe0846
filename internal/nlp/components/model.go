// Package components holds the learned parts of a model, and reads and writes them as one file.
package components

import (
	"encoding"
	"errors"
	"fmt"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/nlp/language"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/internal/nlp/traces/papertagger"
	"github.com/arcmill/arcmill/internal/nlp/traces/paperthreads"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Model is read-only, and shared by all workers.
type Model struct {
	ID          string
	Description envelope.Description

	Segmenter *segment.Model
	Tags      *tagset.Set
	Lemmas    *lemma.Rules
	Scheme    *parser.Scheme
	Network   *network.Network
	// HeadVote is nil unless the network advises the parser on heads.
	HeadVote *HeadVote
	// Language marks foreign sentences. Older models have none.
	Language *language.Model
	// Linear scores the moves when the network only tags.
	Linear *linear.Model
	// TraceTagger finds the traces in the network's place, if there is one.
	TraceTagger *papertagger.Model
	// Calibration corrects the confidence of arcs. It may be nil.
	Calibration *calibration.Curve
	// Pruning drops doubtful arcs beyond the tree. It may be nil.
	Pruning *calibration.Pruning
	// Antecedents is nil when the treebank had no traces.
	Antecedents *antecedent.Model
	// Threads takes its place in a model whose parser threads gaps.
	Threads *paperthreads.Method
	// Linker finds the chains of mentions. A model without one also finds no quotations and no values.
	Linker *coref.Model

	// StandIn runs in the network's place, on one goroutine. Only training sets it.
	StandIn network.Runner
	// SeeStates is shown the network's states of the words that may head a mention. Only training sets it.
	SeeStates func(s *sentence.Sentence, words []int32, states kernel.Bytes)
}

// NewRunner returns what runs the network for one goroutine.
func (m *Model) NewRunner() network.Runner {
	if m.StandIn != nil {
		return m.StandIn
	}
	return m.Network.NewWorker()
}

// section ties a name in the file to a part of the model.
type section struct {
	name     string
	optional bool
	// part is nil when the model lacks it.
	part encoding.BinaryMarshaler
	read func(data []byte) error
}

func sectionOf[T any, P interface {
	*T
	encoding.BinaryMarshaler
}](name string, optional bool, field *P, unmarshal func([]byte) (P, error)) section {
	s := section{name: name, optional: optional, read: func(data []byte) (err error) {
		*field, err = unmarshal(data)
		return err
	}}
	if *field != nil {
		s.part = *field
	}
	return s
}

// sections lists the parts in the order in which they must be read.
func (m *Model) sections() []section {
	return []section{
		sectionOf("segmenter", false, &m.Segmenter, segment.Unmarshal),
		sectionOf("tags", false, &m.Tags, tagset.Unmarshal),
		sectionOf("lemmas", false, &m.Lemmas, lemma.Unmarshal),
		sectionOf("language", true, &m.Language, language.Unmarshal),
		sectionOf("scheme", false, &m.Scheme, parser.UnmarshalScheme),
		sectionOf("network", false, &m.Network, m.readNetwork),
		sectionOf("head_vote", true, &m.HeadVote, m.readHeadVote),
		sectionOf("linear", true, &m.Linear, func(data []byte) (*linear.Model, error) { return linear.Unmarshal(data, m.Scheme) }),
		sectionOf("trace_tagger", true, &m.TraceTagger, m.readTraceTagger),
		sectionOf("calibration", true, &m.Calibration, calibration.Unmarshal),
		sectionOf("pruning", true, &m.Pruning, calibration.UnmarshalPruning),
		sectionOf("antecedents", true, &m.Antecedents, antecedent.Unmarshal),
		sectionOf("threads", true, &m.Threads, paperthreads.Unmarshal),
		sectionOf("linker", true, &m.Linker, m.readLinker),
	}
}

func (m *Model) readNetwork(data []byte) (*network.Network, error) {
	weights, err := network.Unmarshal(data)
	if err != nil {
		return nil, err
	}
	return weights.Assemble(network.ClassesOf(m.Tags, m.Scheme))
}

// Encode returns the model's file, and sets its ID.
func (m *Model) Encode() ([]byte, error) {
	file := envelope.File{Description: m.Description, Sections: map[string][]byte{}}
	for _, s := range m.sections() {
		if s.part == nil {
			continue
		}
		data, err := s.part.MarshalBinary()
		if err != nil {
			return nil, fmt.Errorf("writing the model's %s: %w", s.name, err)
		}
		file.Sections[s.name] = data
	}
	data, err := file.Encode()
	m.ID = file.ID
	return data, err
}

// Decode reads a model's file. The model refers to data.
func Decode(data []byte) (*Model, error) {
	if err := kernel.Check(); err != nil {
		return nil, err
	}
	file, err := envelope.Decode(data)
	if err != nil {
		return nil, err
	}
	return fromFile(file)
}

func fromFile(file *envelope.File) (*Model, error) {
	m, read := &Model{ID: file.ID, Description: file.Description}, 0
	for _, s := range m.sections() {
		data, present := file.Sections[s.name]
		if !present && s.optional {
			continue
		}
		if err := s.read(data); err != nil {
			return nil, fmt.Errorf("the model's section %q is damaged: %w", s.name, err)
		}
		read++
	}
	if read < len(file.Sections) {
		return nil, errors.New("the model has parts that this arcmill does not know; upgrade arcmill")
	}
	if !m.Parses() {
		return nil, errors.New("the model has no parser")
	}
	return m, nil
}

// Parses is false only during training, while a linear model has its tagger but not yet its parser.
func (m *Model) Parses() bool { return m.Network.Shape.ParseLayers > 0 || m.Linear != nil }

func (m *Model) readTraceTagger(data []byte) (*papertagger.Model, error) {
	return papertagger.Unmarshal(data, m.Tags.Gaps)
}

func (m *Model) readLinker(data []byte) (*coref.Model, error) {
	if m.Threads != nil {
		return nil, errors.New("a parser that threads gaps has no linker")
	}
	return coref.Unmarshal(data, m.Network.Shape.StateWidth())
}

package diff

import (
	"crypto/sha256"
	"fmt"
	"unsafe"

	"github.com/arcmill/arcmill/sentence"
)

const (
	oldSide = iota
	newSide
)

var sideNames = [...]string{oldSide: "old", newSide: "new"}

// key is equal for the two parses of a sentence.
type key [16]byte

// record is what a comparison needs of a row. It has no pointers, because gob reads a pointer to 0 back as nil.
type record struct {
	Key   key
	Side  int
	Place Place
	Text  string

	Tokens   []sentence.Token
	Arcs     []sentence.Arc
	Traces   []trace
	Entities []sentence.Entity
}

// trace holds -1 where a sentence.Trace holds nil.
type trace struct {
	Type                                     string
	Position, Governor, Start, End, Referent int32
}

func newRecord(row *sentence.Sentence, side int, options Options) *record {
	source := row.Source
	if options.IgnoreSource {
		source = ""
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %d %d %d %s",
		source, row.DocID, orMinusOne(row.KafkaPartition), orMinusOne(row.KafkaOffset), row.CharStart, row.Text))
	r := &record{
		Key: key(sum[:]), Side: side, Place: Place{row.Source, row.DocID, row.Index},
		Text: row.Text, Tokens: row.Tokens, Arcs: row.Arcs,
	}
	if !options.IgnoreEntities {
		r.Entities = row.Entities
	}
	for _, t := range row.Traces {
		r.Traces = append(r.Traces, trace{
			t.Type, t.Position, t.Governor, orMinusOne(t.AntecedentStart), orMinusOne(t.AntecedentEnd), orMinusOne(t.Referent),
		})
	}
	return r
}

func orMinusOne[T int32 | int64](n *T) T {
	if n == nil {
		return -1
	}
	return *n
}

// size estimates the bytes that a record holds on to.
func (r *record) size() int {
	const tagsOfAToken, labelOfAnArc = 64, 16
	return int(unsafe.Sizeof(*r)) + len(r.Place.Source) + len(r.Place.DocID) + 3*len(r.Text) + // text, forms and lemmas
		len(r.Tokens)*(int(unsafe.Sizeof(sentence.Token{}))+tagsOfAToken) +
		len(r.Arcs)*(int(unsafe.Sizeof(sentence.Arc{}))+labelOfAnArc) + len(r.Entities)*int(unsafe.Sizeof(sentence.Entity{}))
}

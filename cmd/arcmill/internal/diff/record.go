package diff

import (
	"cmp"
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

// record is what a comparison needs of a row. It has no pointers to numbers, because gob reads a pointer to 0 back as nil.
type record struct {
	Key   key
	Side  int
	Place Place
	Text  string

	Tokens                      []sentence.Token
	Arcs                        []sentence.Arc
	Traces                      []trace
	Entities                    []sentence.Entity
	Values, Referents, Speakers []link
}

// link is what linking says of the words from First to Last, counted from 1.
type link struct {
	Label, Value string
	First, Last  int32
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
	if !options.IgnoreLinks {
		r.addLinks(row)
	}
	for _, t := range row.Traces {
		r.Traces = append(r.Traces, trace{
			t.Type, t.Position, t.Governor, orMinusOne(t.AntecedentStart), orMinusOne(t.AntecedentEnd), orMinusOne(t.Referent),
		})
	}
	return r
}

// addLinks leaves out the numbers of chains, which mean nothing outside their own parse.
// It names a mention by its head alone, so that a change in the tree does not pass for a change of referent.
func (r *record) addLinks(row *sentence.Sentence) {
	for _, e := range row.Entities {
		if e.Value != nil {
			r.Values = append(r.Values, link{e.Type, *e.Value, e.Start + 1, e.End})
		}
	}
	for _, m := range row.Mentions {
		label := "other"
		if m.Head > 0 && int(m.Head) <= len(row.Tokens) && row.Tokens[m.Head-1].UPOS == "PRON" {
			label = "pronoun"
		}
		if m.Referent != nil {
			r.Referents = append(r.Referents, link{label, *m.Referent, m.Head, m.Head})
		}
	}
	for _, q := range row.Quotes {
		r.Speakers = append(r.Speakers, link{"", *cmp.Or(q.Speaker, new("unknown")), q.Start + 1, q.End})
	}
}

func orMinusOne[T int32 | int64](n *T) T {
	if n == nil {
		return -1
	}
	return *n
}

// size estimates the bytes that a record holds on to.
func (r *record) size() int {
	const tagsOfAToken, labelOfAnArc, valueOfALink = 64, 16, 24
	return int(unsafe.Sizeof(*r)) + len(r.Place.Source) + len(r.Place.DocID) + 3*len(r.Text) + // text, forms and lemmas
		len(r.Tokens)*(int(unsafe.Sizeof(sentence.Token{}))+tagsOfAToken) +
		len(r.Arcs)*(int(unsafe.Sizeof(sentence.Arc{}))+labelOfAnArc) + len(r.Entities)*int(unsafe.Sizeof(sentence.Entity{})) +
		(len(r.Values)+len(r.Referents)+len(r.Speakers))*(int(unsafe.Sizeof(link{}))+valueOfALink)
}

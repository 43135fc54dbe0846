package files

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/arcmill/arcmill/internal/format/input"
)

var emptyDigest = chain(0, &input.Item{Kind: input.Empty})

// chain adds to a digest all of an item that can shape a row or a reject, except the name of its file.
// Digests are stored, so this must not change.
func chain(digest uint64, item *input.Item) uint64 {
	var hash xxhash.Digest
	var scratch [8]byte
	hash.Reset()
	numbers := func(values ...int64) {
		for _, value := range values {
			_, _ = hash.Write(binary.LittleEndian.AppendUint64(scratch[:0], uint64(value))) // a hash cannot fail
		}
	}
	texts := func(values ...string) {
		for _, value := range values {
			numbers(int64(len(value)))
			_, _ = hash.WriteString(value)
		}
	}
	document := &item.Document
	numbers(int64(digest), int64(item.Kind), document.CharStart, document.FirstIndex)
	texts(document.ID, document.Text, item.Reject.Place, item.Reject.Content)
	for _, field := range document.Meta {
		if field.Value != nil {
			texts(field.Name, *field.Value)
		}
	}
	if document.Date != nil {
		texts(*document.Date)
	}
	for _, s := range document.Sentences {
		texts(s.Text)
		for _, token := range s.Tokens {
			texts(token.Form, token.Lemma, token.UPOS, token.XPOS, token.Feats)
		}
	}
	return hash.Sum64()
}

package columns

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// metaColumn is the one column whose fields the user chooses.
const metaColumn = "meta"

func metaLeaf(name string) leaf { return leaf{name: name, kind: words, nullable: true, inMeta: true} }

// writeMeta takes a column for each of the names.
func writeMeta(columns []column, names []string, rows []row) {
	for i, name := range names {
		for r := range rows {
			columns[i].putWord(rows[r].Meta.Get(name))
		}
	}
}

// readMeta lets a row share the Meta of the row before, if they are equal, as they are within a document.
func readMeta(columns []column, names []string, rows []row) {
	meta := make(sentence.Meta, len(names))
	for i, name := range names {
		meta[i].Name = name
	}
	for r := 0; r < len(rows) && len(names) > 0; r++ {
		shared := r > 0
		for i := range names {
			value, present := columns[i].nextWord()
			if before := meta[i].Value; present == (before != nil) && (!present || value == *before) {
				continue
			}
			if shared {
				meta, shared = slices.Clone(meta), false
			}
			if meta[i].Value = nil; present {
				meta[i].Value = new(value)
			}
		}
		rows[r].Meta = meta
	}
}

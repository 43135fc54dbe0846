package input

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// passages cuts a document that comes as sentences, by the sizes by which running text is cut.
type passages struct {
	// waiting are the sentences since the last cut, and size is that of their text with a space between them.
	waiting []sentence.Sentence
	size    int
	// long says that the document is known to be more than one passage.
	long bool
}

func (p *passages) add(s sentence.Sentence) {
	p.size += len(s.Text) + min(len(p.waiting), 1)
	p.waiting, p.long = append(p.waiting, s), p.long || p.size > maxPassage
}

// next takes a passage whose end is certain, or returns nil. It ends with a paragraph if it can.
func (p *passages) next() []sentence.Sentence {
	if !p.long || p.size <= maxCutPassage || len(p.waiting) < 2 {
		return nil
	}
	count, size := 1, len(p.waiting[0].Text)
	for ; size+1+len(p.waiting[count].Text) <= maxCutPassage && (size < minCutPassage || !p.waiting[count].StartsParagraph); count++ {
		size += 1 + len(p.waiting[count].Text)
	}
	passage := slices.Clone(p.waiting[:count])
	p.waiting, p.size = slices.Delete(p.waiting, 0, count), p.size-size-1
	return passage
}

// rest takes all that waits.
func (p *passages) rest() []sentence.Sentence {
	rest := p.waiting
	p.waiting, p.size = nil, 0
	return rest
}

// StoredPassage numbers the passages of a document whose rows do not say where they start, as those of an older schema do not.
// It goes by a row's place alone, so that the rows of a huge document need not be read from its start.
func StoredPassage(row *sentence.Sentence) int64 {
	return max(row.CharEnd-1, maxPassage-1) / maxCutPassage
}

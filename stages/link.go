package stages

import (
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/quote"
	"github.com/arcmill/arcmill/internal/nlp/value"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// linking is what a batch keeps of its worker for the stage link, and that stage's scratch memory.
type linking struct {
	tagged
	heads
	linker *coref.Linker
	// ofPassage has the heads of each sentence of the passage at hand.
	ofPassage []coref.Heads
}

// handOver returns the batch's worker, and leaves in its place what link needs.
func (a *analysis) handOver(batch *pipeline.Batch) {
	w := batch.Work.(*worker)
	defer a.giveBack(w)
	if batch.Work = nil; w.reader == nil || w.reader.model.Linker == nil {
		return
	}
	l, isPooled := a.linkings.Get().(*linking)
	if !isPooled {
		l = &linking{linker: w.reader.model.Linker.NewLinker()}
	}
	l.tagged, w.tagged = w.tagged, l.tagged
	l.heads, w.reader.heads = w.reader.heads, l.heads
	batch.Work = l
}

// link gives each passage its values, mentions and quotations.
func (a *analysis) link(batch *pipeline.Batch) error {
	if _, isWorker := batch.Work.(*worker); isWorker { // the stage antecedents was left out
		a.handOver(batch)
	}
	l, isLinking := batch.Work.(*linking)
	if !isLinking {
		return nil
	}
	clear(l.rows)
	next := 0
	for d := range batch.Documents {
		rows, first := batch.Documents[d].Sentences, 0
		for i := range rows {
			found, starts := l.headsOf(&rows[i], &next)
			if starts && i > first {
				l.linkPassage(rows[first:i])
				first = i
			}
			l.ofPassage = append(l.ofPassage, found)
		}
		if len(rows) > 0 {
			l.linkPassage(rows[first:])
		}
	}
	l.forget()
	a.linkings.Put(l)
	batch.Work = nil
	return nil
}

// headsOf finds a row among the tagged sentences, where it is expected at next. It also reports whether a passage
// starts there, which holds too if the sentence that started it has been dropped.
func (l *linking) headsOf(row *sentence.Sentence, next *int) (_ coref.Heads, starts bool) {
	i := l.find(row, *next)
	if i < 0 {
		return coref.Heads{}, row.StartsPassage
	}
	for ; *next < i; *next++ {
		starts = starts || l.own[*next].StartsPassage
	}
	l.rows[i], *next = row, i+1
	return l.of(i), starts || row.StartsPassage
}

func (l *linking) linkPassage(passage []sentence.Sentence) {
	value.Fill(passage)
	quotations := quote.Find(passage)
	l.linker.Link(passage, l.ofPassage, quotations)
	quote.Write(passage, quotations)
	l.ofPassage = l.ofPassage[:0]
}

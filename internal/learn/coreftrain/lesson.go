package coreftrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/quote"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
)

// lesson is a parsed document, with its mentions and what the corpus says of them.
type lesson struct {
	parsed
	quotations []quote.Quotation
	stateWidth int
	mentions   []mention
	partial    bool
	isQuestion bool
}

type mention struct {
	features [coref.MentionFeatures]uint16
	state    []byte
	// gold is its chain in the corpus, or unmarked.
	gold int
}

// A question's mentions have these for their chains.
const (
	unmarked = iota - 1
	asked
	rightName
	wrongName
)

// mark finds the lesson's mentions, and looks each up in the document that was parsed.
func (l *lesson) mark(d *corefcorpus.Document, partial bool, words wordtable.Table) {
	l.partial, l.isQuestion = partial, d.Question != nil
	firsts := []int{0}
	for _, words := range l.Words {
		firsts = append(firsts, firsts[len(firsts)-1]+len(words))
	}
	gold := metric.ChainsOf(d.Sentences, l.Rows)
	for _, m := range coref.NewUntrainedLinker(words).Find(l.Rows, l.heads(nil), l.quotations) {
		own := mention{m.Features, l.States[(firsts[m.Sentence]+int(m.Vector))*l.stateWidth:][:l.stateWidth], unmarked}
		if l.isQuestion {
			own.gold = l.partInQuestion(d.Question, &m)
		} else if chain, isMarked := gold.Of[metric.PlaceOf(l.Rows, int(m.Sentence), m.Start, m.End)]; isMarked {
			own.gold = chain
		} else if chain, isMarked := gold.Of[metric.Place{Sentence: m.Sentence, Head: m.NameHead}]; isMarked && m.NameHead > m.Head && m.NameHead < m.End {
			own.gold = chain
		}
		l.mentions = append(l.mentions, own)
	}
}

func (l *lesson) partInQuestion(q *corefcorpus.Question, m *coref.Mention) int {
	row := &l.Rows[m.Sentence]
	if q.Pronoun.Holds(row, m.Head) {
		return asked
	}
	for i, name := range q.Names {
		if name.Holds(row, m.Head) || m.NameHead >= 0 && name.Holds(row, m.NameHead) {
			if q.Right[i] {
				return rightName
			}
			return wrongName
		}
	}
	return unmarked
}

// heads returns what the stage would hand to a linker. Without a model there are no vectors.
func (l *lesson) heads(model *coref.Model) []coref.Heads {
	heads, vectors := make([]coref.Heads, len(l.Words)), []float32(nil)
	if model != nil {
		vectors = model.Read(nil, kernel.Bytes{Data: l.States, Rows: len(l.States) / l.stateWidth, Columns: l.stateWidth, Stride: l.stateWidth})
	}
	for i, words := range l.Words {
		if heads[i] = (coref.Heads{Words: words, Vectors: vectors}); model != nil {
			vectors = vectors[len(words)*model.Width():]
		}
	}
	return heads
}

// choice is one example: a mention's options, of which some are right.
type choice struct {
	mention int32
	options []coref.Option
	right   []int32
}

// choices links the lesson, and returns the choices whose answer the corpus knows. Without a model it follows those answers.
func (l *lesson) choices(linker *coref.Linker, model *coref.Model) (choices []choice) {
	heads := l.heads(model)
	found := linker.Find(l.Rows, heads, l.quotations)
	linker.Observe = func(i int32, options []coref.Option) int {
		c := l.judge(i, options, found)
		if len(c.right) > 0 && len(c.right) < len(c.options) && !l.wasPruned(c, found) {
			c.options = slices.Clone(c.options)
			choices = append(choices, c)
		}
		switch {
		case model != nil:
			return -1
		case l.isQuestion:
			return 0
		}
		return int(c.right[0])
	}
	linker.Resolve(heads)
	return choices
}

// wasPruned holds for a pronoun whose antecedent is among the mentions but not on offer.
// Starting a chain is then the least wrong choice, but none to learn.
func (l *lesson) wasPruned(c choice, found []coref.Mention) bool {
	own := l.mentions[c.mention].gold
	return !l.isQuestion && c.right[0] == 0 && own != unmarked && found[c.mention].IsPronoun() &&
		slices.ContainsFunc(l.mentions[:c.mention], func(m mention) bool { return m.gold == own })
}

func (l *lesson) judge(i int32, options []coref.Option, found []coref.Mention) choice {
	c, own := choice{mention: i, options: options}, l.mentions[i].gold
	if l.isQuestion {
		if own != asked {
			return c
		}
		return l.judgeAnswer(c, found)
	}
	if own == unmarked {
		c.right = append(c.right, 0)
	}
	for k := 1; k < len(options); k++ {
		if l.mentions[options[k].Antecedent].gold == own && (own != unmarked || l.partial) {
			c.right = append(c.right, int32(k))
		}
	}
	if len(c.right) == 0 {
		c.right = append(c.right, 0)
	}
	return c
}

// judgeAnswer judges by the linker's own chains, since a question says nothing of the other mentions.
// It leaves out the options that may be the right name in other words.
func (l *lesson) judgeAnswer(c choice, found []coref.Mention) choice {
	parts, isAnswered := map[int32]int{}, false
	for i, m := range l.mentions {
		if m.gold == rightName || m.gold == wrongName && parts[found[i].Chain] != rightName {
			parts[found[i].Chain] = m.gold
		}
		isAnswered = isAnswered || m.gold == rightName
	}
	options := c.options
	c.options = nil
	for k, o := range options {
		part := 0
		if k > 0 {
			a := &found[o.Antecedent]
			if part = parts[a.Chain]; a.IsPronoun() && l.mentions[o.Antecedent].gold == unmarked && part == 0 {
				continue
			}
		}
		if part == rightName || !isAnswered && part != wrongName {
			c.right = append(c.right, int32(len(c.options)))
		}
		c.options = append(c.options, o)
	}
	return c
}

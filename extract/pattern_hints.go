package extract

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/arcmill/arcmill/sentence"
)

// Hints finds the labels and tags that a pattern asks for in vain, such as dobj, which is now obj.
// A model may have labels of its own, so it goes by the rows too: what some row has gets no hint.
type Hints struct {
	watched  []*watchedTerm
	patterns []*Pattern
	// sawEnglish says that the rows are like the built-in models'. From then on, what those can give needs no watching.
	sawEnglish, sawEntities atomic.Bool
}

// term is a label or tag that a pattern asks for.
type term struct {
	choice
	vocabulary *vocabulary
}

type watchedTerm struct {
	term
	rules   []string
	isUsual bool
	seen    atomic.Bool
	// twin is a value of the rows that differs only in case.
	twin atomic.Pointer[string]
}

func (p *patternParser) addTerms(v *vocabulary, asked value) {
	for i := 0; v != nil && i < len(asked.choices); i++ {
		p.terms = append(p.terms, term{asked.choices[i], v})
	}
	p.asksForEntities = p.asksForEntities || v == entityTypes || v == nerTypes
}

// Hints returns hints that have seen no row yet.
func (p *Pattern) Hints() *Hints { return newHints([]*Pattern{p}) }

// Hints returns hints that have seen no row yet.
func (r *Rules) Hints() *Hints { return newHints(r.patterns) }

func newHints(patterns []*Pattern) *Hints {
	h := &Hints{patterns: patterns}
	for _, p := range patterns {
		for _, t := range p.terms {
			i := slices.IndexFunc(h.watched, func(w *watchedTerm) bool { return w.written == t.written && w.vocabulary == t.vocabulary })
			if i < 0 {
				i, h.watched = len(h.watched), append(h.watched, &watchedTerm{term: t, isUsual: t.vocabulary.has(t.choice)})
			}
			if w := h.watched[i]; p.rule != nil && !slices.Contains(w.rules, *p.rule) {
				w.rules = append(w.rules, *p.rule)
			}
		}
	}
	return h
}

// See takes note of a row. It may be called from many goroutines at once.
func (h *Hints) See(row *sentence.Sentence) {
	if len(row.Entities) > 0 && !h.sawEntities.Load() {
		h.sawEntities.Store(true)
	}
	isEnglish := h.sawEnglish.Load()
	if !isEnglish && hasUniversalLabels(row) && slices.ContainsFunc(row.Tokens, func(t sentence.Token) bool { return t.XPOS == "VBD" || t.XPOS == "VBZ" }) {
		h.sawEnglish.Store(true)
	}
	for _, w := range h.watched {
		if w.seen.Load() || w.isUsual && isEnglish {
			continue
		}
		w.vocabulary.each(row, func(value string) {
			if w.test(value) {
				w.seen.Store(true)
			} else if strings.EqualFold(value, w.written) && w.twin.Load() == nil {
				w.twin.Store(new(strings.Clone(value)))
			}
		})
	}
}

// Lines returns a sentence or two for each hint, once the rows have been seen.
func (h *Hints) Lines() (lines []string) {
	isEnglish := h.sawEnglish.Load()
	for _, w := range h.watched {
		if w.seen.Load() || w.isUsual && (isEnglish || w.twin.Load() == nil) {
			continue
		}
		line := fmt.Sprintf("No row has the %s %q", w.vocabulary.what, w.written)
		if w.rules != nil {
			line += fmt.Sprintf(", which the rule %q asks for", w.rules[0])
		}
		if len(w.rules) > 1 {
			line += fmt.Sprintf(" (and %d more)", len(w.rules)-1)
		}
		if twin := w.twin.Load(); twin != nil {
			line += "; try " + *twin
		} else if advice := w.vocabulary.advise(w.written); advice != "" {
			line += "; try " + advice
		}
		lines = append(lines, line+".")
	}
	for _, p := range h.patterns {
		notes := p.notes
		if p.asksForEntities && !h.sawEntities.Load() {
			notes = append(slices.Clip(notes), "The pattern asks for entities, but no row has any. If an older model or version wrote the rows, parse again into a new folder.")
		}
		for _, note := range notes {
			if !slices.Contains(lines, note) {
				lines = append(lines, note)
			}
		}
	}
	return lines
}

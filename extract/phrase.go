package extract

import "strings"

// span is the words from first to last, both included.
type span struct{ first, last int32 }

func (s span) covers(w int32) bool { return s.first <= w && w <= s.last }

// cut says which dependents a phrase leaves out. The zero value keeps all.
type cut struct {
	// without is the relations that the head's own dependents may not have.
	without relation
	// after keeps out the head's dependents up to this word.
	after int32
	// stop is a word, such as the predicate, that the phrase may not run into.
	stop int32
	// trimAsides drops appositions and clauses that are set off by punctuation at the phrase's end.
	trimAsides bool
}

// phrase returns the unbroken run of words that depend on head, without punctuation at its ends.
func (t *tree) phrase(head int32, c cut) span {
	s := span{t.reach(head, -1, c), t.reach(head, 1, c)}
	if t.isSign(s.first - 1) {
		s.first--
	}
	return t.balanced(s)
}

// isSign holds for the minus of "fell to -18", where a model has made it a word of its own. The dash of "3-5" is none.
func (t *tree) isSign(w int32) bool {
	if form := t.form(w); form != "-" && form != "−" && form != "–" && form != "+" {
		return false
	}
	number := t.words[w+1].Token
	isNumber := number.UPOS == "NUM" || number.XPOS == "$"
	return isNumber && number.CharStart == t.words[w].CharEnd && (w == 1 || t.words[w-1].CharEnd < t.words[w].CharStart || t.form(w-1) == "(")
}

// reach returns the last word of head's phrase in the direction of step, which is -1 or 1.
func (t *tree) reach(head, step int32, c cut) int32 {
	for {
		outermost, covered := int32(0), head
		for child := t.nearestChild(head, step); child != 0; child = t.sibling(child, step) {
			w := &t.words[child]
			if w.rel == punct {
				continue
			}
			near, far := w.first, w.last
			if step < 0 {
				near, far = far, near
			}
			if w.rel&c.without != 0 || child <= c.after || t.covers(child, c.stop) || !t.onlyPunctuation(covered, near, step) {
				break
			}
			if covered = far; !c.trimAsides || !t.isAside(child) {
				outermost = child
			}
		}
		if outermost == 0 {
			return head
		}
		head, c = outermost, cut{stop: c.stop, trimAsides: c.trimAsides}
	}
}

// nearestChild returns the dependent that is next to head on one side, or 0.
func (t *tree) nearestChild(head, step int32) int32 {
	child := t.words[head].firstChild
	if step < 0 {
		child = t.words[head].lastChild
	}
	for child != 0 && (child-head)*step < 0 {
		child = t.sibling(child, step)
	}
	return child
}

func (t *tree) sibling(w, step int32) int32 {
	if step < 0 {
		return t.words[w].previous
	}
	return t.words[w].next
}

// onlyPunctuation reports whether nothing else lies between two words, going from the first in the direction of step.
func (t *tree) onlyPunctuation(from, to, step int32) bool {
	for w := from + step; (to-w)*step > 0; w += step {
		if !t.is(w, punct) {
			return false
		}
	}
	return true
}

// isAside reports whether a dependent adds a remark about its head, rather than saying which one is meant.
func (t *tree) isAside(w int32) bool {
	return t.is(w, parataxis|interjection) || t.is(w, appos|relcl|acl|advcl) && w > t.head(w) && t.isSetOff(w)
}

// isSetOff reports whether a comma, bracket or dash comes before a word's subtree.
func (t *tree) isSetOff(w int32) bool {
	before := t.words[w].first - 1
	for isQuote(t.form(before)) {
		before--
	}
	return t.is(before, punct) && t.form(before) != "-"
}

func isQuote(form string) bool {
	switch form {
	case `"`, "'", "“", "”", "‘", "’", "``", "''", "`", "«", "»":
		return true
	}
	return false
}

// balanced takes in the bracket or quotation mark that pairs with one inside the span.
func (t *tree) balanced(s span) span {
	brackets, quotes := 0, 0
	for w := s.first; w <= s.last; w++ {
		switch form := t.words[w].Form; {
		case !t.is(w, punct):
		case form == "(" || form == "[":
			brackets++
		case form == ")" || form == "]":
			brackets--
		case isQuote(form):
			quotes++
		}
	}
	for {
		before, after := t.form(s.first-1), t.form(s.last+1)
		switch {
		case brackets > 0 && (after == ")" || after == "]"):
			s.last, brackets = s.last+1, brackets-1
		case brackets < 0 && (before == "(" || before == "["):
			s.first, brackets = s.first-1, brackets+1
		case quotes%2 == 1 && isQuote(after):
			s.last, quotes = s.last+1, 0
		case quotes%2 == 1 && isQuote(before):
			s.first, quotes = s.first-1, 0
		case quotes%2 == 1 && (after == "," || after == ".") && isQuote(t.form(s.last+2)): // as in: called it “unfair.”
			s.last, quotes = s.last+2, 0
		default:
			return s
		}
	}
}

// text returns a span as it is written. It falls back on the forms when the row's offsets do not fit its text.
func (t *tree) text(s span) string {
	start, end := t.byteOffset(t.words[s.first].CharStart), t.byteOffset(t.words[s.last].CharEnd)
	if 0 <= start && start < end {
		return t.line[start:end]
	}
	forms := make([]string, 0, s.last-s.first+1)
	for w := s.first; w <= s.last; w++ {
		forms = append(forms, t.form(w))
	}
	return strings.Join(forms, " ")
}

// byteOffset returns -1 for an offset outside the text.
func (t *tree) byteOffset(offset int32) int {
	switch n := int(offset); {
	case len(t.byteAt) == 0 && n <= len(t.line):
		return n
	case 0 <= n && n < len(t.byteAt):
		return int(t.byteAt[n])
	case n == len(t.byteAt):
		return len(t.line)
	}
	return -1
}

// joined writes a list of words, each run of neighbours as the text has it.
func (t *tree) joined(words []int32) string {
	text := ""
	for start := 0; start < len(words); {
		end := start + 1
		for end < len(words) && words[end] == words[end-1]+1 {
			end++
		}
		if run := t.text(span{words[start], words[end-1]}); start == 0 {
			text = run
		} else {
			text += " " + run
		}
		start = end
	}
	return text
}

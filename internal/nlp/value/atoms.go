package value

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// atom is a run of digits, a run of letters, or one other character. The grammar reads atoms and not words,
// so it does not matter whether the segmenter made one word of "2024-03-05" or "C$3.2bn", or five.
type atom struct {
	text string
	term
	word int32
	// glued says that no space comes before it.
	glued bool
}

// line is one sentence as atoms.
type line struct {
	row   *sentence.Sentence
	atoms []atom
}

// read cuts a sentence into atoms, unless a quick look shows that it has no date or amount.
func (l *line) read(s *sentence.Sentence) bool {
	if !hasTrigger(s.Tokens) {
		return false
	}
	l.row, l.atoms = s, l.atoms[:0]
	for w := range s.Tokens {
		glued := w > 0 && s.Tokens[w-1].CharEnd == s.Tokens[w].CharStart
		for rest := s.Tokens[w].Form; rest != ""; {
			size, t := firstAtom(rest)
			if size < len(rest) && isOpaque(s.Tokens[w].Form) {
				size, t = len(rest), term{}
			}
			if rest[0] != ' ' {
				l.atoms = append(l.atoms, atom{rest[:size], t, int32(w), glued})
			}
			rest, glued = rest[size:], rest[0] != ' '
		}
	}
	return true
}

// maxWordBytes is a little more than a timestamp takes.
const maxWordBytes = 40

// isOpaque reports whether a word is an address, a file's name or the like, whose digits mean nothing.
func isOpaque(word string) bool {
	if len(word) > maxWordBytes || strings.ContainsAny(word, "_@=\\") {
		return true
	}
	_, afterPoint, _ := strings.Cut(word, ".")
	return len(afterPoint) >= 2 && isLetter(afterPoint[0]) && isLetter(afterPoint[1])
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func hasTrigger(words []sentence.Token) bool {
	for w := range words {
		for rest := words[w].Form; rest != ""; {
			size, t := firstAtom(rest)
			if t.class >= firstTrigger {
				return true
			}
			rest = rest[size:]
		}
	}
	return false
}

// maxDigits is the longest run of digits whose number an atom holds.
const maxDigits = 9

func firstAtom(text string) (size int, t term) {
	if isDigit(text[0]) {
		for t.class = digits; size < len(text) && isDigit(text[size]); size++ {
			if size < maxDigits {
				t.n = 10*t.n + int32(text[size]-'0')
			}
		}
		return size, t
	}
	for size < len(text) && isLetter(text[size]) {
		size++
	}
	if size > 0 && (size == len(text) || text[size] < utf8.RuneSelf) {
		return size, lookUp(text[:size])
	}
	for size < len(text) {
		r, width := utf8.DecodeRuneInString(text[size:])
		switch {
		case unicode.IsLetter(r):
			size += width
		case size > 0:
			return size, lookUp(text[:size])
		case r == '$' || r >= utf8.RuneSelf && unicode.Is(unicode.Sc, r):
			return width, term{class: currencySign}
		case r == '%' || r == '％':
			return width, term{class: percentSign}
		default:
			return width, term{class: symbol}
		}
	}
	return size, term{}
}

func isDigit(c byte) bool { return c-'0' < 10 }

var noAtom = atom{term: term{class: symbol}}

// at returns an empty atom beyond the sentence's ends.
func (l *line) at(i int) *atom {
	if i < 0 || i >= len(l.atoms) {
		return &noAtom
	}
	return &l.atoms[i]
}

// is reports whether an atom is one of the words, in any case.
func (l *line) is(i int, words ...string) bool { return isAny(l.at(i).text, words...) }

func isAny(text string, words ...string) bool {
	for _, word := range words {
		if len(word) == len(text) && strings.EqualFold(word, text) {
			return true
		}
	}
	return false
}

// skip passes over an atom if it is one of the words.
func (l *line) skip(i int, words ...string) int {
	if l.is(i, words...) {
		return i + 1
	}
	return i
}

// joins reports whether an atom is one of the marks, with no space on either side.
func (l *line) joins(i int, marks ...string) bool {
	return l.at(i).glued && l.at(i+1).glued && l.is(i, marks...)
}

var dashes = []string{"-", "–", "—", "−", "‑", "‐"}

// isSuffix reports whether an atom is letters or digits that go on from the one before, as "s" does in "1990s".
func (l *line) isSuffix(i int) bool {
	a := l.at(i)
	return a.glued && a.class != symbol && l.at(i-1).class != symbol
}

// continuesNumber reports whether digits are a later part of a longer number or code.
func (l *line) continuesNumber(i int) bool {
	return l.isSuffix(i) || l.joins(i-1, ".", ",", ":", "/") && l.at(i-2).class == digits
}

// numberGoesOn reports whether the number that ends before atom i has more to it.
func (l *line) numberGoesOn(i int) bool {
	return l.isSuffix(i) || l.joins(i, ".", ":", "/") && l.at(i+1).class == digits ||
		l.joins(i, ",") && len(l.at(i+1).text) == 3 && l.at(i+1).class == digits
}

// token returns the word that an atom is part of.
func (l *line) token(i int) *sentence.Token { return &l.row.Tokens[l.atoms[i].word] }

// tagged returns the type of the tagger's entity around an atom, or "".
func (l *line) tagged(i int) string {
	for _, e := range l.row.Entities {
		if e.Start <= l.atoms[i].word && l.atoms[i].word < e.End {
			return e.Type
		}
	}
	return ""
}

func (a *atom) isCapitalised() bool { return a.text != "" && a.text[0]-'A' < 26 }

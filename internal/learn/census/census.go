// Package census counts how the words of unlabelled text are written: how often, with which capitals, and beside which signs.
// It reads the text once, as a stream, for the learners of the segmenter, the lemmas and the language check.
package census

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/nlp/fold"
)

// Usage counts the uses of one run of letters, whatever its capitals.
type Usage struct {
	Total int
	// Small counts the uses without a capital.
	Small int
	// Inside counts the uses after a small letter or a comma. Capital counts those of them that start with a capital,
	// and Shouted those of these that are all capitals.
	Inside, Capital, Shouted int
	// Opener counts the uses after a terminal sign, and Closer those before any punctuation that ends a clause.
	Opener, Closer int
	// Dotted counts the full stops after it. Abbreviated counts those of them that a comma, digit or small letter
	// follows, and Form is the word as it is written before one of these.
	Dotted, Abbreviated int
	Form                string
}

// Census holds the counts, and a sample of the text. Its zero value is not ready; use New.
type Census struct {
	// Words is keyed by the word in small letters.
	Words map[string]*Usage
	// Compounds counts the pairs of words with a hyphen between them, such as "well-known".
	Compounds map[string]int
	// Sample holds every nth text, with the smallest n that keeps it within sampleBytes.
	Sample []string

	texts, stride, sampled int
	key                    []byte
}

const (
	sampleBytes = 96 << 20
	longestWord = 40
	// mostWords bounds the memory. Beyond it the words seen only once are dropped.
	mostWords = 4 << 20
)

// New returns an empty census.
func New() *Census {
	return &Census{Words: map[string]*Usage{}, Compounds: map[string]int{}, stride: 1}
}

// Read counts a text, and may keep it for the sample.
func (c *Census) Read(text string) {
	c.Count(text)
	if c.texts++; (c.texts-1)%c.stride == 0 {
		c.Sample, c.sampled = append(c.Sample, text), c.sampled+len(text)
	}
	if c.sampled > sampleBytes && len(c.Sample) > 1 {
		all := c.Sample
		c.Sample, c.sampled, c.stride = nil, 0, 2*c.stride
		for i := 0; i < len(all); i += 2 {
			c.Sample, c.sampled = append(c.Sample, all[i]), c.sampled+len(all[i])
		}
	}
}

// Count counts a text.
func (c *Census) Count(text string) {
	previous, previousEnd := 0, -1
	for first := 0; first < len(text); {
		end := lettersEnd(text, first)
		if end == first {
			_, size := utf8.DecodeRuneInString(text[first:])
			first += size
			continue
		}
		if end-first <= longestWord {
			c.countWord(text, first, end)
			if previousEnd == first-1 && text[previousEnd+flag(previousEnd < 0)] == '-' && first-previous <= longestWord {
				c.Compounds[Key(text[previous:end])]++
			}
		}
		previous, previousEnd, first = first, end, end
	}
	if len(c.Words)+len(c.Compounds) > mostWords {
		maps.DeleteFunc(c.Words, func(_ string, u *Usage) bool { return u.Total == 1 })
		maps.DeleteFunc(c.Compounds, func(_ string, n int) bool { return n == 1 })
	}
}

// Key returns the name under which a word is counted. It shares no memory with the word.
func Key(word string) string { return strings.Clone(strings.ToLower(fold.Word(word))) }

func lettersEnd(text string, i int) int {
	for first := i; i < len(text); {
		if b := text[i] | 0x20; b >= 'a' && b <= 'z' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if r < utf8.RuneSelf || !unicode.IsLetter(r) && (i == first || !unicode.IsMark(r) && r != '\u00ad') {
			break
		}
		i += size
	}
	return i
}

func (c *Census) usageOf(word string) *Usage {
	c.key = append(c.key[:0], word...)
	for i, b := range c.key {
		if b >= utf8.RuneSelf {
			c.key = append(c.key[:0], Key(word)...)
			break
		}
		c.key[i] = b | 0x20
	}
	u := c.Words[string(c.key)]
	if u == nil {
		u = &Usage{}
		c.Words[string(c.key)] = u
	}
	return u
}

func (c *Census) countWord(text string, first, end int) {
	word := text[first:end]
	u, before, after := c.usageOf(word), signBefore(text[:first]), signAfter(text[end:])
	initial, size := utf8.DecodeRuneInString(word)
	capital := unicode.IsUpper(initial)
	u.Total++
	u.Small += flag(!capital)
	u.Opener += flag(before == 0 || isTerminal(before))
	u.Closer += flag(after == 0 || isTerminal(after) || isPause(after))
	if unicode.IsLower(before) || isPause(before) && before != ':' {
		u.Inside++
		u.Capital += flag(capital)
		u.Shouted += flag(capital && size < len(word) && !strings.ContainsFunc(word, unicode.IsLower))
	}
	if rest, dotted := strings.CutPrefix(text[end:], "."); dotted && lettersEnd(rest, 0) == 0 && !strings.HasSuffix(text[:first], ".") {
		u.Dotted++
		if next := signAfter(rest); unicode.IsLower(next) || unicode.IsDigit(next) && rest[0] == ' ' || isPause(next) {
			u.Abbreviated, u.Form = u.Abbreviated+1, strings.Clone(text[first:end+1])
		}
	}
}

// signBefore returns the last character that is no space or quote, or 0 at the start of a text or after a blank line.
// A line that ends in a small letter may be wrapped or a heading, so there it returns a line feed.
func signBefore(text string) rune {
	for breaks := 0; text != "" && breaks < 2; {
		r, size := utf8.DecodeLastRuneInString(text)
		if !isSkipped(r) {
			if breaks > 0 && unicode.IsLetter(r) {
				return '\n'
			}
			return r
		}
		text, breaks = text[:len(text)-size], breaks+flag(r == '\n')
	}
	return 0
}

// signAfter returns the first character that is no space or quote, or 0 at the end of a text or before a blank line.
func signAfter(text string) rune {
	breaks := 0
	for _, r := range text {
		if !isSkipped(r) {
			return r
		}
		if breaks += flag(r == '\n'); breaks == 2 {
			break
		}
	}
	return 0
}

func isSkipped(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || r == '"' || r == '\''
	}
	return unicode.In(r, unicode.White_Space, unicode.Pi, unicode.Pf)
}

func isTerminal(r rune) bool {
	return r == '.' || r == '?' || r == '!' || r == '…' || r >= utf8.RuneSelf && unicode.Is(unicode.Sentence_Terminal, r)
}

func isPause(r rune) bool {
	return r == ',' || r == ';' || r == ':' || r >= utf8.RuneSelf && unicode.Is(unicode.Terminal_Punctuation, r) && !isTerminal(r)
}

// Frequent lists the words that were seen at least this often, the most frequent first.
func (c *Census) Frequent(least int) []string {
	type counted struct {
		word  string
		count int
	}
	var list []counted
	for word, u := range c.Words {
		if u.Total >= least {
			list = append(list, counted{word, u.Total})
		}
	}
	slices.SortFunc(list, func(a, b counted) int { return cmp.Or(b.count-a.count, strings.Compare(a.word, b.word)) })
	words := make([]string, len(list))
	for i := range list {
		words[i] = list[i].word
	}
	return words
}

// Of returns a word's counts by its Key. They are zero for a word that was never seen.
func (c *Census) Of(key string) Usage {
	if u := c.Words[key]; u != nil {
		return *u
	}
	return Usage{}
}

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}

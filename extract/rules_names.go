package extract

import (
	"bytes"
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/arcmill/arcmill/sentence"
)

// list is a set of words or names.
type list struct {
	entries wordSet
	// phrase is the first entry of several words, if there is one.
	phrase string
	// names has the entries as nameKey gives them.
	names wordSet
	// starts has a bit for the hash of each name's first word, first two words and so on. Unlike names it fits in a cache,
	// and a bit that is not set shows that no name starts so.
	starts []uint64
}

func (l *list) add(entry string) {
	entry = strings.Join(strings.Fields(entry), " ")
	if entry != "" {
		l.entries[entry] = true
	}
	if l.phrase == "" && strings.Contains(entry, " ") {
		l.phrase = entry
	}
}

// indexNames is called while the rules are compiled, and only for a list that {name:@list} uses.
func (l *list) indexNames() {
	if l.names != nil {
		return
	}
	l.names, l.starts = make(wordSet, len(l.entries)), make([]uint64, len(l.entries)+1)
	for entry := range l.entries {
		name, inWord := nameKey(entry), false
		l.names[name] = true
		for end, r := range name + " " {
			if !inWord || !isAlphanumeric(r) {
				word, bit := l.placeOfStart(maphash.String(startSeed, name[:end]))
				*word |= bit
			}
			inWord = isAlphanumeric(r)
		}
	}
}

var startSeed = maphash.MakeSeed()

func (l *list) placeOfStart(hash uint64) (word *uint64, bit uint64) {
	return &l.starts[(hash>>32)*uint64(len(l.starts))>>32], 1 << (hash % 64)
}

// nameKey spells a name so that it does not matter how it is cut into words or typeset: "J. P. O’Hara Inc." is "J.P.O'Hara Inc".
func nameKey(name string) string {
	key := make([]byte, 0, 64)
	for word := range strings.FieldsSeq(name) {
		key = appendToKey(key, word, true)
	}
	return strings.TrimSuffix(string(key), ".")
}

var plainMarks = strings.NewReplacer("’", "'", "‘", "'", "“", `"`, "”", `"`, "‐", "-", "‑", "-", "–", "-")

// appendToKey keeps a space only where it parts two letters or digits.
func appendToKey(key []byte, word string, spaced bool) []byte {
	if utf8.RuneCountInString(word) < len(word) {
		word = plainMarks.Replace(norm.NFC.String(word))
	}
	if spaced && wouldJoin(key, word) {
		key = append(key, ' ')
	}
	return append(key, word...)
}

func wouldJoin(key []byte, word string) bool {
	last, _ := utf8.DecodeLastRune(key)
	first, _ := utf8.DecodeRuneInString(word)
	return isAlphanumeric(last) && isAlphanumeric(first)
}

func isAlphanumeric(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsNumber(r) || r > unicode.MaxLatin1 && unicode.IsMark(r)
}

// legalForms may follow a firm's name without making it another's.
var legalForms = setOf(`inc incorporated corp corporation co company ltd limited llc llp lp plc ag gmbh sa nv se`)

func isLegalForm(word string) bool {
	return legalForms[strings.ToLower(strings.ReplaceAll(word, ".", ""))]
}

// hasReferent allows for the article and the legal form with which a text gives a name in full.
func (l *list) hasReferent(referent string) bool {
	has := func(words []string) bool { return l.names[nameKey(strings.TrimSuffix(strings.Join(words, " "), ","))] }
	words := strings.Fields(referent)
	for n := len(words); n > 0; n-- {
		if has(words[:n]) || strings.EqualFold(words[0], "the") && has(words[1:n]) {
			return true
		} else if !isLegalForm(words[n-1]) {
			break
		}
	}
	return false
}

// listedNames finds the names of a row, once for each list however many rules ask.
type listedNames struct {
	row *sentence.Sentence
	// found[i] belongs to lists[i]. Those behind them are room for the next row.
	lists []*list
	found [][]span
	key   []byte
}

func (n *listedNames) begin(row *sentence.Sentence) { n.row, n.lists = row, n.lists[:0] }

// of gives, for each word, the longest listed name that it is the head of, or else the zero span.
// A mention whose referent is listed gets the span of its head alone.
func (n *listedNames) of(l *list) []span {
	i := slices.Index(n.lists, l)
	if i >= 0 {
		return n.found[i]
	}
	if i, n.lists = len(n.lists), append(n.lists, l); i == len(n.found) {
		n.found = append(n.found, nil)
	}
	found := zeroed(n.found[i], len(n.row.Tokens)+1)
	for first := range int32(len(n.row.Tokens)) {
		n.addNamesFrom(first+1, l, found)
	}
	for w, name := range found {
		if name != (span{}) && n.isPartOfLonger(int32(w), name) {
			found[w] = span{}
		}
	}
	for _, m := range n.row.Mentions {
		if m.Referent != nil && m.Head > 0 && int(m.Head) < len(found) && found[m.Head] == (span{}) && l.hasReferent(*m.Referent) {
			found[m.Head] = span{m.Head, m.Head}
		}
	}
	n.found[i] = found
	return found
}

// addNamesFrom takes one word after another, for as long as some name may start with them.
func (n *listedNames) addNamesFrom(first int32, l *list, found []span) {
	tokens := n.row.Tokens
	// A row without offsets has them all 0, and then its words count as spaced.
	spaceAfter := func(w int32) bool {
		return int(w) == len(tokens) || tokens[w].CharStart > tokens[w-1].CharEnd || tokens[w].CharEnd == 0
	}
	n.key = n.key[:0]
	for last := first; int(last) <= len(tokens); last++ {
		form := tokens[last-1].Form
		if n.key = appendToKey(n.key, form, last > first && spaceAfter(last-1)); !spaceAfter(last) && wouldJoin(n.key, tokens[last].Form) {
			continue // no name ends within "3M" or "cannot"
		}
		key := bytes.TrimSuffix(n.key, []byte("."))
		if word, bit := l.placeOfStart(maphash.Bytes(startSeed, key)); *word&bit == 0 {
			return
		}
		if form != "." && l.names[string(key)] {
			name := span{first, last}
			head := n.headOf(name)
			found[head] = name.with(found[head])
		}
	}
}

// headOf returns the highest word of a span. Of several as high, a compound yields to the word after it.
func (n *listedNames) headOf(name span) (head int32) {
	tokens, least := n.row.Tokens, 0
	for w := name.first; w <= name.last; w++ {
		depth := 0
		for above := w; above != 0 && depth <= len(tokens); above = tokens[above-1].Head { // the row may yet prove to have a cycle
			depth++
		}
		switch {
		case head != 0 && tokens[w-1].UPOS == "PUNCT":
		case head == 0 || depth < least || tokens[head-1].UPOS == "PUNCT" || depth == least && relationOf(tokens[head-1].Deprel)&(compound|amod|det) != 0:
			head, least = w, depth
		}
	}
	return head
}

// isPartOfLonger reports whether a word is really the head of a longer name, as Morgan is in "Morgan Freeman".
func (n *listedNames) isPartOfLonger(head int32, name span) bool {
	entity := entityAround(n.row, head)
	if entity == nil {
		return false
	}
	for w := max(entity.Start, 0) + 1; w <= min(entity.End, int32(len(n.row.Tokens))); w++ {
		token := &n.row.Tokens[w-1]
		if !name.covers(w) && token.Head == head && token.UPOS == "PROPN" && relationOf(token.Deprel)&(flat|compound) != 0 && !isLegalForm(token.Form) {
			return true
		}
	}
	return false
}

package extract

import "slices"

// Match is one way in which a sentence fits a pattern.
type Match struct {
	// Word is the number of the word that fits the pattern's first node.
	Word int32 `json:"word" parquet:"word"`
	// Nodes holds the named nodes, in the pattern's order. One in an unmatched optional part or alternative is left out.
	Nodes []Node `json:"nodes" parquet:"nodes,list"`
	// Rule names the pattern among [Rules]. It is nil for a pattern on its own.
	Rule *string `json:"rule" parquet:"rule,dict"`
	// Mood, Negated and Speaker are those that a [Fact] has in the clause that Word lies in. If Word is no predicate and the
	// pattern leads from it to a head, the clause is that head's. Mood and Negated are nil for a row that [Facts] cannot read.
	Mood    *Mood   `json:"mood" parquet:"mood,dict"`
	Negated *bool   `json:"negated" parquet:"negated"`
	Speaker *string `json:"speaker" parquet:"speaker,dict"`
}

// Node is the word that a named node of a pattern stands for.
type Node struct {
	Name  string `json:"name" parquet:"name,dict"`
	Word  int32  `json:"word" parquet:"word"`
	Form  string `json:"form" parquet:"form,dict"`
	Lemma string `json:"lemma" parquet:"lemma,dict"`
	// Phrase is the word with all that depends on it in the tree, without punctuation at its ends.
	Phrase string `json:"phrase" parquet:"phrase"`
	// Referent, Entity and Value are as in an [Argument], and describe NamePhrase.
	Referent *string `json:"referent" parquet:"referent,dict"`
	Entity   string  `json:"entity" parquet:"entity,dict"`
	Value    *string `json:"value" parquet:"value,dict"`
	// CharStart and CharEnd are Phrase's place in the sentence's text, in code points.
	CharStart int32 `json:"char_start" parquet:"char_start"`
	CharEnd   int32 `json:"char_end" parquet:"char_end"`
	// NamePhrase is the word with its own modifiers, without clauses and prepositions. A name stays whole, as "Bank of Ghana" does.
	NamePhrase string `json:"name_phrase" parquet:"name_phrase"`
}

// appendMatches runs a pattern on the row that the search has begun.
func (s *search) appendMatches(matches []Match, p *Pattern) ([]Match, error) {
	if s.run(p); s.isSpent() {
		return matches, ErrLimit
	}
	if len(s.found) == 0 {
		return matches, nil
	}
	if !s.isRead {
		if err := s.reader.read(s.row); err != nil {
			return matches, err
		}
		s.isRead, s.isEnglish = true, hasUniversalLabels(s.row) && IsEnglish(s.row)
	}
	matches = slices.Grow(matches, len(s.governors))
	nodes := make([]Node, 0, len(s.governors)*len(p.names))
	for i, governor := range s.governors {
		words := s.found[i*len(s.bound):][:len(s.bound)]
		for n, w := range words[1:] {
			if w != 0 {
				nodes = append(nodes, s.describe(p.names[n], w))
			}
		}
		match := Match{Word: words[0], Nodes: slices.Clip(nodes), Rule: p.rule}
		s.addStanding(&match, governor)
		matches, nodes = append(matches, match), nodes[len(nodes):]
	}
	return matches, nil
}

// addStanding prefers the governor's clause because a subject may serve several: in "Acme hopes to buy it",
// the tree puts Acme in the clause of "hopes", but {}=buyer <nsubj:xsubj {lemma:buy} is about buying.
func (s *search) addStanding(match *Match, governor int32) {
	w := match.Word
	if governor != 0 && !s.reader.clauses[w].found {
		w = governor
	}
	mood, negated, speaker := s.reader.standing(w)
	if match.Speaker = speaker; s.isEnglish {
		match.Mood, match.Negated = &mood, &negated
	}
}

func (s *search) describe(name string, w int32) Node {
	t, token := &s.reader.tree, &s.row.Tokens[w-1]
	phrase, own := t.phrase(w, cut{without: cc}), t.namePhrase(w)
	for _, l := range s.pattern.nameLists {
		own = own.with(s.names.of(l)[w])
	}
	own = t.balanced(own)
	d := t.denotationOf(w, own)
	return Node{
		Name: name, Word: w, Form: token.Form, Lemma: token.Lemma, Phrase: t.text(phrase), NamePhrase: t.text(own),
		Referent: d.referent, Entity: d.entity, Value: d.value,
		CharStart: t.words[phrase.first].CharStart, CharEnd: t.words[phrase.last].CharEnd,
	}
}

// with widens a span to take in another, unless that is the zero span.
func (s span) with(other span) span {
	if other == (span{}) {
		return s
	}
	return span{min(s.first, other.first), max(s.last, other.last)}
}

// namePhrase returns the words of [Node.NamePhrase].
func (t *tree) namePhrase(w int32) span {
	// An adverb belongs to "about 50", but not to the noun of "is also a bank".
	before := det | amod | nummod | possessor | title | compound | flat | other
	if !t.isNoun(w) && !t.isVerb(w) && !t.has(w, cop) {
		before |= advmod
	}
	own := span{t.reach(w, -1, cut{without: ^before}), w}
	for c := range t.children(w, flat|compound|fixed|title|appos|nummod) {
		if c < w || t.isAside(c) {
			continue
		}
		if after := t.namePhrase(c); t.onlyPunctuation(own.last, after.first, 1) {
			own = own.with(after)
		}
	}
	if entity := entityAround(t.row, w); entity != nil && entity.Head == w && entity.Start >= 0 && int(entity.End) < len(t.words) {
		own = own.with(span{entity.Start + 1, entity.End})
	}
	return own
}

package value

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// direction says whether something lies in the past or the future. It is 0 if the sentence does not tell.
type direction int8

const (
	past   direction = -1
	future direction = 1
	// always is for what comes round: "It usually rains in July".
	always direction = 2
)

// maxClimb bounds the search up the tree for a verb with a tense.
const maxClimb = 8

// planning holds the words under which an infinitive, or a date after "for", is still to come.
var planning = setOf(`plan schedule expect due set slate intend hope aim go agree promise vow pledge want likely postpone delay
	adjourn reschedule extend book`)

// top returns the word of a date that hangs from a word outside it, counted from 0.
func (l *line) top(from, to int) int32 {
	first, last := l.atoms[from].word, l.atoms[to-1].word
	for w := first; w < last; w++ {
		if head := l.row.Tokens[w].Head - 1; (head < first || head > last) && l.row.Tokens[w].UPOS != "PUNCT" {
			return w
		}
	}
	return last
}

// direction reads the tense of the clause that a date belongs to.
func (l *line) direction(from, to int) direction {
	if l.is(from-1, "since") {
		return past
	}
	words, awaited := l.row.Tokens, l.is(from-1, "for", "until", "to")
	for w, climbs := l.top(from, to), 0; w >= 0 && climbs < maxClimb; w, climbs = words[w].Head-1, climbs+1 {
		if awaited && planning[words[w].Lemma] {
			return future
		}
		switch verb := finiteVerb(words, w); {
		case verb == nil && words[w].XPOS == "VBN" && words[w].Deprel == "acl": // "a study published on Monday"
			return past
		case verb == nil:
			awaited = awaited || words[w].XPOS == "VB"
		case verb.XPOS != "VBD" && verb.Lemma != "will" && l.tellsOfHabit(to) ||
			verb.Lemma == "can" && l.at(from).class == monthName && to == from+1:
			return always
		case verb.XPOS == "MD" && !hasDependent(words, w, "have"):
			return future
		case verb.XPOS == "VBD" || verb.XPOS == "MD" || verb.Lemma == "have" && verb.UPOS == "AUX":
			return past
		case words[w].XPOS == "VB" && verb.Lemma == "be" || l.is(from-1, "on") && verb.Deprel == "cop" && l.at(from).class == weekdayName,
			// "is to close in May", "is on Friday"
			verb == &words[w] && !lasting[verb.Lemma] && verb.Lemma != "say" || words[w].XPOS == "VBG" ||
				planning[words[w].Lemma] || verb.Lemma == "be" && awaited:
			return future // "The trial starts on Monday"
		case to == from+1 && l.at(from).class == monthName: // "July is the wettest month"
			return always
		default:
			return 0
		}
	}
	return 0
}

// tellsOfHabit looks for "usually" and its like, or for "mornings" after a date.
func (l *line) tellsOfHabit(after int) bool {
	return l.is(after, "mornings", "afternoons", "evenings", "nights") || slices.ContainsFunc(l.row.Tokens, func(t sentence.Token) bool {
		return isAny(t.Form, "usually", "often", "always", "regularly", "normally", "typically", "generally", "annually", "weekly", "every")
	})
}

// finiteVerb returns the word that carries the tense of the clause that w heads, or nil if it heads none.
func finiteVerb(words []sentence.Token, w int32) *sentence.Token {
	for i := range words {
		if t := &words[i]; t.Head == w+1 && t.UPOS == "AUX" && isFinite(t) && (t.Deprel == "cop" || strings.HasPrefix(t.Deprel, "aux")) {
			return t
		}
	}
	if isFinite(&words[w]) {
		return &words[w]
	}
	return nil
}

func isFinite(t *sentence.Token) bool {
	return t.XPOS == "VBD" || t.XPOS == "VBZ" || t.XPOS == "VBP" || t.XPOS == "MD"
}

func hasDependent(words []sentence.Token, w int32, lemma string) bool {
	return slices.ContainsFunc(words, func(t sentence.Token) bool { return t.Head == w+1 && t.Lemma == lemma })
}

// lasting holds verbs whose present tense tells how things are, and not what is about to happen.
var lasting = setOf(`be have remain live use own know stand serve house exist employ include consider survive work rely depend
	believe think show seem look mean account occur offer continue`)

// meansNowadays tells "Today few people write letters" from "The museum opens today".
func (l *line) meansNowadays(i int) bool {
	words, w := l.row.Tokens, l.atoms[i].word
	if l.is(i-1, "still", "even", "of", "known") && !l.is(i-2, "as", "end") {
		return true
	}
	if head := words[w].Head - 1; head >= 0 && words[w].Deprel == "nmod:poss" {
		return words[head].XPOS == "NNS" || isAny(words[head].Lemma, "world", "society", "economy", "market", "money", "youth", "technology")
	}
	for climbs := 0; w >= 0 && climbs < maxClimb; w, climbs = words[w].Head-1, climbs+1 {
		if verb := finiteVerb(words, w); verb != nil {
			simplePresent := (verb.XPOS == "VBZ" || verb.XPOS == "VBP") && words[w].XPOS != "VBG" && (verb.Lemma != "have" || verb.UPOS != "AUX")
			speaksOfSelf := hasDependent(words, w, "I") || hasDependent(words, w, "you")
			if hasDependent(words, w, "still") {
				return true
			}
			if !simplePresent || planning[words[w].Lemma] || speaksOfSelf || words[l.atoms[i].word].Deprel == "nsubj" {
				return verb.Lemma == "can"
			}
			return lasting[verb.Lemma] || verb.XPOS == "VBP" && !starting[words[w].Lemma] || i == 0 && !starting[words[w].Lemma]
		}
	}
	return false
}

// starting holds verbs for an event of one day.
var starting = setOf(`start begin open reopen close end meet vote arrive leave return launch announce mark celebrate expire resume publish release`)

// isOccasion reports whether an atom's word hangs from a verb for an event of one day. "Will build it in three days" is a length of time.
func (l *line) isOccasion(i int) bool {
	head := l.token(i).Head
	return head > 0 && starting[l.row.Tokens[head-1].Lemma]
}

// setsScene reports whether a date is when something took place, and not a part of a name for something else or an aside.
func (l *line) setsScene(from, to int) bool {
	words := l.row.Tokens
	w := l.top(from, to)
	for climbs := 0; climbs < 2 && words[w].Head > 0 && words[w].Deprel == "nmod" && isPartWord(words[words[w].Head-1].Form); climbs++ {
		w = words[w].Head - 1 // "at the end of 1941"
	}
	return !l.is(from-1, "since", "until", "(") &&
		(strings.HasPrefix(words[w].Deprel, "obl") || words[w].Deprel == "root" || l.is(from-1, "in", "on"))
}

package extract

import (
	"cmp"
	_ "embed"
	"strings"
)

// An embedded clause is asserted only where its construction is known to imply it. This file holds that knowledge.

// implication says what a construction implies of its clause, when its governing word is plain and when it is negated:
// '+' that it happened, '-' that it did not, and '?' neither. "Manage to" has "+-". The zero value implies nothing.
type implication [2]byte

// construction is a governing word with the frame of its clause.
//
// The frames are "that" for a full clause, "to", "object to" as in "forced her to go", "bare" as in "kept going" and
// "made her go", "subject" as in "it took a year to sell", and a preposition's, such as "for -ing".
// "passive that" and "passive to" list participles, not lemmas.
type construction struct{ frame, word string }

//go:embed implications.tsv
var learnedTable string

// suppliedTable has what the corpora hold too seldom or not at all: adjectives, nouns, and most prepositions.
const suppliedTable = `
that	++	know discover learn remember recall see admit acknowledge reveal find_out point_out aware unaware glad happy proud
that	++	sorry sad lucky fortunate unfortunate angry grateful thankful fact news odd strange surprising remarkable ironic
that	++	interesting shame pity good great nice wonder problem trouble truth reality reason result thing point difference
that	+-	true case
that	++	mind furious now
that	+?	emerge clear obvious evident turn_out happen mean so such
to	+-	remember dare able
to	+?	go_on learn like love hate proceed grow prove turn serve live help first last quick slow lucky fortunate proud glad sorry sad
to	-?	unable unwilling failure refusal inability cease
object to	+?	compel drive prompt
passive to	+?	made compelled driven prompted surprised
bare	+?	let help see hear watch feel notice find catch spot leave spend waste go come try resume finish practise practice
bare	+?	have end_up wind_up keep_on carry_on go_on remember recall admit busy sit stand lie die
bare	-+	stop cease quit give_up
bare	-?	avoid escape resist skip
subject	+?	take cost great nice good fun pleasure honour honor mistake
from -ing	-?	prevent stop keep block refrain abstain desist deter dissuade restrain save spare
from -ing	+?	benefit profit suffer result return recover tired
into -ing	+?	force trick fool dupe coerce talk bully pressure lure shame mislead deceive
in -ing	+?	helpful active succeed successful result persist engage participate specialise specialize instrumental
of -ing	+?	convict guilty tired proud ashamed fond result habit
to -ing	+?	confess admit own_up guilty resort take turn switch accustomed used addition due owing thanks
with -ing	+?	credit get_away
for -ing	+?	praise honour honor reward commend congratulate applaud celebrate criticise criticize condemn rebuke reprimand
for -ing	+?	punish fine jail imprison sentence convict sack fire dismiss expel suspend ban penalise penalize apologise apologize
for -ing	+?	appreciate forgive know remember famous notorious renowned sorry thanks award prize medal
despite -ing	+?	*
upon -ing	+?	*
since -ing	+?	*
through -ing	+?	*
besides -ing	+?	*
while -ing	+?	*
whilst -ing	+?	*
when -ing	+?	*
although -ing	+?	*
though -ing	+?	*
as well as -ing	+?	*
in addition to -ing	+?	*
in spite of -ing	+?	*
apart from -ing	+?	*
because of -ing	+?	*
`

var learned, supplied = readImplications(learnedTable), readImplications(suppliedTable)

func readImplications(table string) map[construction]implication {
	known := map[construction]implication{}
	for line := range strings.Lines(table) {
		if fields := strings.Split(line, "\t"); len(fields) == 3 {
			for word := range setOf(fields[2]) {
				known[construction{fields[0], word}] = implication([]byte(fields[1]))
			}
		}
	}
	return known
}

// unvouched are the classes whose clause people tend to believe although the text does not state it, as after "seems to",
// "is accused of" or "complains that". What was learned of their words does not count.
const unvouched = allows | intends | orders | reports | accuses | denies

// implicationOf looks up a word with one frame.
func implicationOf(frame, word string, class governorClass) implication {
	if found, known := supplied[construction{frame, word}]; known || class&unvouched != 0 {
		return found
	}
	// The corpora have American spelling.
	return cmp.Or(learned[construction{frame, word}], learned[construction{frame, strings.Replace(word, "ise", "ize", 1)}])
}

// implied returns what a governor implies of a clause with the given frame.
func (r *reader) implied(governor int32, frame string) implication {
	lemma := r.lemma(governor)
	class, word, participle := governors[lemma], lemma, strings.ToLower(r.form(governor))
	if p := r.child(governor, particle); p != 0 { // "ruled out" is not "ruled"
		word, participle = word+" "+r.lemma(p), participle+" "+r.lemma(p)
	}
	isPassive := r.clauses[governor].passive
	switch {
	case frame == "bare": // few gerunds are known, but "regrets selling" is like "regrets that she sold"
		if like := cmp.Or(implicationOf(frame, word, class), implicationOf("that", word, class)); like != (implication{}) || r.has(governor, obj) {
			return like
		}
		return implicationOf("to", word, class)
	case frame == "to" && r.has(governor, obj|iobj):
		return implicationOf("object to", word, class)
	case frame == "to" && isPassive:
		return implicationOf("passive to", participle, class)
	case frame == "that" && r.isVerb(governor) && r.has(governor, csubj) && !isPassive: // "it surprised me that"
		return cmp.Or(implicationOf(frame, word, class), implicationOf("passive that", strings.TrimSuffix(lemma, "e")+"ed", class))
	case frame == "that" && isPassive, r.words[governor].UPOS == "ADJ":
		return cmp.Or(implicationOf(frame, word, class), implicationOf("passive "+frame, participle, class))
	}
	return implicationOf(frame, word, class)
}

// applied returns the stance of a clause whose governor has the stance outer. It is false if nothing is known of the construction.
func (i implication) applied(outer stance) (stance, bool) {
	sign := i[0]
	if outer.negated {
		sign = i[1]
	}
	if sign == '?' { // "did not force her to sell" leaves open whether she sold
		return stance{negated: i[0] == '+', mood: outer.mood.or(Possible)}, true
	}
	return stance{negated: sign == '-', mood: outer.mood}, sign != 0
}

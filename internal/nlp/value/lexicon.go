package value

import "strings"

// class is what an atom can be in a date or an amount.
type class uint8

const (
	plain  class = iota
	symbol       // punctuation, and any other single character
	numberWord
	ordinalWord
	multiplier

	// A sentence without one of the classes below has no date or amount.

	digits
	monthName
	weekdayName
	dayWord // yesterday, today, tomorrow
	timeUnit
	dayPart
	currencySign
	currencyName
	sharedCode // the code of a currency that shares its sign, which a passage may declare
	percentSign

	firstTrigger = digits
)

// term is the meaning of an atom. N is a number's value, a multiplier's power of ten, the number of a month or a weekday,
// a day's distance from today, or a unit.
type term struct {
	class class
	n     int32
}

// unit is a length of time, and the precision of a date.
type unit int32

const (
	days unit = iota + 1
	weeks
	months
	years
)

var lexicon = func() map[string]term {
	terms := map[string]term{}
	// add numbers the entries of a list, each of which has its spellings between slashes.
	add := func(c class, first, step int32, list string) {
		for i, spellings := range strings.Fields(list) {
			for word := range strings.SplitSeq(spellings, "/") {
				terms[word] = term{c, first + step*int32(i)}
			}
		}
	}
	add(numberWord, 0, 1, `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
		seventeen eighteen nineteen`)
	add(numberWord, 20, 10, `twenty thirty forty fifty sixty seventy eighty ninety`)
	add(ordinalWord, 1, 1, `first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
		fifteenth sixteenth seventeenth eighteenth nineteenth twentieth`)
	add(ordinalWord, 30, 0, `thirtieth`)
	add(multiplier, 2, 0, `hundred`)
	add(multiplier, 3, 3, `thousand million/mln/mn billion/bln/bn trillion/trn/tn`)
	add(multiplier, 5, 2, `lakh/lakhs crore/crores`)
	add(monthName, 1, 1, `january/jan february/feb march/mar april/apr may june/jun july/jul august/aug september/sep/sept
		october/oct november/nov december/dec`)
	add(weekdayName, 0, 1, `sunday/sun monday/mon tuesday/tue/tues wednesday/wed thursday/thu/thur/thurs friday/fri saturday/sat`)
	add(dayWord, -1, 1, `yesterday today/tonight tomorrow`)
	add(timeUnit, int32(days), 1, `day/days week/weeks/weekend month/months year/years`)
	add(dayPart, 0, 0, `morning afternoon evening night`)
	add(percentSign, 0, 0, `percent pct`)
	for name := range currencyNames {
		terms[name], terms[name+"s"] = term{class: currencyName}, term{class: currencyName}
	}
	for code := range familyOf {
		terms[strings.ToLower(code)] = term{class: sharedCode}
	}
	return terms
}()

// sieve has a bit for each word of the lexicon. It spares most other words the lookup, which would double the cost of Fill.
var sieve = func() (bits [1 << 10]uint64) {
	for word := range lexicon {
		h := sketch(word)
		bits[h>>6] |= 1 << (h & 63)
	}
	return bits
}()

func sketch(word string) uint16 {
	first, middle, last := uint16(word[0]&31), uint16(word[len(word)/2]&31), uint16(word[len(word)-1]&31)
	return (first<<11 | middle<<6 | last<<1) ^ uint16(len(word))*0x0841
}

// lookUp ignores case.
func lookUp(word string) term {
	var lower [16]byte
	if h := sketch(word); sieve[h>>6]&(1<<(h&63)) == 0 || len(word) > len(lower) {
		return term{}
	}
	for i := range len(word) {
		lower[i] = word[i] | 0x20
	}
	return lexicon[string(lower[:len(word)])]
}

package value

import (
	"math/big"
	"strings"
)

// sum is money whose currency may depend on the rest of the passage.
type sum struct {
	// figure is empty in doubt.
	figure   string
	currency currencyUse
	// converted marks the second sum of "C$3m ($2m)".
	converted bool
}

// amountAt reads the money or the percentage that starts at an atom. Last is the match before it in the sentence, or nil.
func (l *line) amountAt(i int, last *match) (m match, found bool) {
	if l.at(i).class == digits && l.continuesNumber(i) {
		return m, false
	}
	before, start := l.currencyBefore(i)
	negative := start > i && l.is(start, "-", "−") && l.at(start+1).glued // $-5
	if negative {
		start++
	}
	n, found := l.numberAt(start)
	if !found {
		return m, false
	}
	upper, isRange := l.rangeEnd(i, n)
	after, end := l.unitAfter(upper)
	switch {
	case after == percent && before == (currencyUse{}):
		m.kind = percentType
	case before != (currencyUse{}) && after != percent && !l.isSuffix(end) || after != (currencyUse{}) && after != percent:
		m.kind = moneyType
	default:
		return m, false
	}
	use := before.with(after)
	if m.kind == moneyType && !l.isMoney(use, upper, end) {
		return m, false
	}
	m.from, m.to = i, end
	if sign, size := l.signBefore(i, last); size > 0 {
		m.from, negative = i-size, sign < 0
	}
	value := l.evaluate(n)
	if value == nil || isRange || l.isVague(m.from) || m.kind == moneyType && l.isUnsure(use, n, end) {
		return m, true
	}
	if negative {
		value.Neg(value)
	}
	if m.kind == percentType {
		m.value = decimal(value)
		return m, true
	}
	if use.hundredths {
		value.Mul(value, big.NewRat(1, 100))
	}
	bracket := m.from - 1
	if l.is(bracket, "about", "around", "roughly") {
		bracket--
	}
	m.sum = sum{decimal(value), use, last != nil && last.kind == moneyType && last.to == bracket && l.is(bracket, "(")}
	return m, true
}

// rangeEnd finds the second number of "10-15%" or "$5 to 10 million". A range has no one value.
// In "from 10 to 15%" and "in 2019 to 15%" the second number stands alone.
func (l *line) rangeEnd(start int, lower number) (upper number, isRange bool) {
	dash := l.is(lower.to, dashes...) && l.at(lower.to).glued == l.at(lower.to+1).glued
	if !dash && (!l.is(lower.to, "to", "or") || l.is(start-1, "from")) {
		return lower, false
	}
	upper, found := l.numberAt(lower.to + 1)
	if !found {
		return lower, false
	}
	unit, _ := l.unitAfter(upper)
	if start == lower.from && unit == (currencyUse{}) || start < lower.from && unit == percent {
		return lower, false
	}
	if dash && l.at(lower.to).glued {
		return upper, true
	}
	low, high := l.evaluate(lower), l.evaluate(upper)
	// "gave $5 to 10 people" is no range, and "in 2019 to 3,000 euros" is none either.
	if low == nil || high == nil || low.Cmp(high) >= 0 || l.isYear(lower.from) || start < lower.from && upper.scaled == upper.to {
		return lower, false
	}
	return upper, true
}

// signBefore returns the sign before an amount, and its number of atoms. A dash between two things is no minus.
func (l *line) signBefore(i int, last *match) (sign, size int) {
	if last != nil && last.kind != dateType && last.to >= i-1 {
		return 0, 0
	}
	standsApart := l.at(i).glued && (!l.at(i-1).glued || l.is(i-2, "(", "[", ":", "=", "\"", "“", "~"))
	switch {
	case l.is(i-1, "minus", "negative") && !l.is(i-2, "or", "plus", "/"),
		l.is(i-1, "-", "−", "–") && standsApart, l.is(i-1, "−") && !l.at(i-1).glued:
		return -1, 1
	case l.is(i-1, "+") && standsApart:
		return 1, 1
	}
	return 0, 0
}

// isVague reports whether the words before a number change it: "a few hundred", "a quarter of a million", "a tenth of one percent".
func (l *line) isVague(i int) bool {
	return l.at(i).class != digits && l.is(i-1, "of") &&
		(l.is(i-2, "quarter", "quarters", "half", "tenths", "thirds") || l.at(i-2).class == ordinalWord) ||
		l.at(i).class == digits && l.is(i-1, "of") && l.is(i-2, "half", "tenth", "tenths") && l.at(i).n == 1
}

// isUnsure reports whether a sum can be read in two ways: "€1.500", and "$5" in "between $5 and $10 million".
func (l *line) isUnsure(use currencyUse, n number, end int) bool {
	if n.scaled < n.to || l.at(n.from).class != digits {
		return false
	}
	if n.to == n.from+3 && l.is(n.from+1, ".") && l.isGroup(n.from+2) && l.at(n.from).n > 0 && use.family != dollar && use.code != "USD" {
		return true
	}
	if !l.is(end, "to", "and", "or") && !l.is(end, dashes...) {
		return false
	}
	_, start := l.currencyBefore(end + 1)
	next, found := l.numberAt(start)
	if !found || next.scaled == next.to {
		return false
	}
	next.to = next.scaled
	low, high := l.evaluate(n), l.evaluate(next)
	return low == nil || high == nil || low.Cmp(high) < 0
}

// isMoney sets apart the currencies that are also other words: "90 pounds of flour", "two won", "PHP 7".
func (l *line) isMoney(use currencyUse, n number, end int) bool {
	if !use.doubtful {
		return true
	}
	if use.code != "GBP" {
		return n.scaled < n.to || n.scaled-n.from >= 3 && l.isGroup(n.scaled-1) && l.token(end-1).UPOS != "VERB"
	}
	isWeight := l.is(end, "heavier", "lighter") || l.is(end, "per") && !l.is(end+1, "year", "month", "week", "hour") ||
		l.is(end, "of") && !l.is(end+1, "debt", "aid", "funding", "investment", "savings", "taxpayers", "public")
	if isWeight {
		return false
	}
	words := l.row.Tokens
	for w, climbs := l.token(end-1).Head, 0; w > 0 && climbs < 2; w, climbs = words[w-1].Head, climbs+1 {
		if paying[strings.ToLower(words[w-1].Lemma)] {
			return true
		}
		if words[w-1].UPOS == "VERB" {
			return l.is(n.from-1, "for") && isAny(words[w-1].Lemma, "sell", "buy")
		}
	}
	return l.is(n.from-1, "worth")
}

// paying holds the words under which "pounds" are money.
var paying = setOf(`cost pay spend earn owe borrow lend invest fine charge worth price fee salary wage profit revenue debt loan
	award donate value budget bill tax rent deal fund refund bid raise sale turnover grant`)

func setOf(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

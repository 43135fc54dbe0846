package value

import "strings"

// yearAlone reads a number that is a year by itself. Most numbers are not, so something must show it.
func (l *line) yearAlone(i int, partner *date) (d date, end int) {
	a := l.at(i)
	if a.class != digits || len(a.text) > 4 || a.n == 0 && partner == nil {
		return d, i
	}
	d = date{form: calendar, year: a.n}
	if end = l.era(&d, i+1); end > i+1 || l.at(i-1).text == "AD" {
		return d, end
	}
	afterYear := partner != nil && partner.year != 0 && partner.month == 0
	if afterYear && len(a.text) == 2 && l.joins(i-1, dashes...) && a.n > partner.year%100 && !l.numberGoesOn(i+1) { // 1939-45
		return date{form: calendar, year: partner.year/100*100 + a.n}, i + 1
	}
	if l.numberGoesOn(i+1) && !l.joins(i+1, "/") || l.isCode(i, afterYear) ||
		l.counts(i, i+1) && (a.n%50 == 0 || l.tagged(i) != dateType || !l.isYear(i)) {
		return date{}, i
	}
	if l.joins(i+1, "'", "’") && l.is(i+2, "s") && a.n%10 == 0 { // the 1930's
		return date{}, i
	}
	if a.n%100 == 0 && (l.is(i-1, "over", "than") || l.is(i+1, "+") || l.at(l.skipHyphen(i+1)).class == timeUnit) {
		return date{}, i
	}
	if !l.isYear(i) {
		if len(a.text) == 3 && a.text[0] != '0' &&
			(l.tagged(i) == dateType && (l.afterTimeWord(i) || l.is(i-1, "around", "about", "after", "by")) || l.isCirca(i) ||
				afterYear && partner.year < a.n && a.n < partner.year+100) {
			return l.rangeInEra(d, i)
		}
		return date{}, i
	}
	if second := l.at(i + 2); second.class == digits && (l.joins(i+1, dashes...) || l.joins(i+1, "/")) {
		switch {
		case l.joins(i+3, "-", "/") && l.at(i+4).class == digits || len(second.text) == 3 || second.n > a.n+maxRange:
			return date{}, i
		case len(second.text) == 2 && second.n == (a.n+1)%100 || l.is(i+1, "/"): // a season or a tax year, or December 2011
			return date{}, i + 3
		case len(second.text) == 2 && second.n <= 12 && second.n < a.n%100 && l.is(i+1, "-") && second.n > 0:
			return date{form: calendar, year: a.n, month: second.n}, i + 3
		case l.isYear(i+2) && second.n > a.n && (a.n%100 != 0 || second.n%100 != 0) && !l.counts(i+2, i+3):
			return l.rangeInEra(d, i)
		}
	}
	if afterYear || l.tagged(i) == dateType || l.afterTimeWord(i) || l.isCirca(i) || l.looksLikeYear(i) {
		return l.rangeInEra(d, i)
	}
	return date{}, i
}

// maxRange is the most years that "1337-1453" may span. More is taken for a telephone number.
const maxRange = 500

func (l *line) isCirca(i int) bool {
	return l.is(i-1, ".") && l.is(i-2, "c", "ca") && !l.at(i-2).isCapitalised()
}

// rangeInEra lets the "BC" of "from 431 to 404 BC" speak for the first year too.
func (l *line) rangeInEra(d date, i int) (date, int) {
	if l.connects(i+1, i+2) && l.at(i+2).class == digits {
		l.era(&d, i+3)
	}
	return d, i + 1
}

// isCode reports whether a number is part of a telephone number, an address, a time of day or a label.
func (l *line) isCode(i int, afterYear bool) bool {
	before := i - 1
	if l.joins(before, dashes...) {
		if l.at(i-2).class == digits && !afterYear || l.at(i-2).class == plain && !l.is(i-2, "mid", "pre", "post", "early", "late") {
			return true
		}
	} else if l.is(before, ".") {
		before--
	}
	isAddress := l.at(i+1).isCapitalised() && (l.is(i+2, streets...) || l.is(i+3, streets...) && l.at(i+2).isCapitalised())
	return isAddress || l.isGroup(i-1) || l.at(i-1).class == currencySign || l.is(before, labels...) ||
		l.is(i+1, "hours", "hrs", "GMT", "UTC", "x", "×")
}

// labels come before numbers that count or name something other than years.
var labels = strings.Fields(`# § no number room suite box page pages p pp at iso rfc windows flight route ext extension resolution
	model port x ×`)

var streets = []string{"Street", "St", "Avenue", "Ave", "Road", "Rd", "Boulevard", "Blvd", "Drive", "Lane", "Terrace", "Way"}

// looksLikeYear weighs a number that the tagger passed over: "(1964)", "the 2008 election", "by 2030".
// Round numbers before 1900 are too often counts.
func (l *line) looksLikeYear(i int) bool {
	if n := l.at(i).n; n < 1500 || n > 2100 || n%50 == 0 && n < 1900 {
		return false
	}
	if l.is(i-1, "(", ",") && l.is(i+1, ")", ";", ",") ||
		l.is(i-1, "from", "by", "before", "after", "between", "around", "through", "for", "of", "to") && l.at(i).n != 2000 {
		return true
	}
	t := l.token(i)
	return t.Head > l.at(i).word+1 && (t.Deprel == "compound" || t.Deprel == "nummod") && !strings.HasSuffix(l.row.Tokens[t.Head-1].XPOS, "S")
}

// mayBeDate judges a date of the tagger's that the grammar cannot read. Those with words stay, such as "the 1990s" and
// "three weeks". Of bare numbers, only what may be a day and a month, or a year.
func mayBeDate(text string) bool {
	if strings.ContainsFunc(text, func(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }) {
		return !strings.ContainsAny(text, "@=")
	}
	groups := strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	switch len(groups) {
	case 1:
		return len(groups[0]) == 2 && strings.ContainsAny(text, "'’") || len(groups[0]) == 3
	case 2, 3:
		return strings.Contains(text, "/") && len(groups[0]) <= 2
	}
	return false
}

package value

import "strings"

// otherWeekdays come before a weekday that is not simply the nearest one.
var otherWeekdays = strings.Fields(`a every each any one the that other following previous same first second third last next
	good black easter`)

// namedAt reads a date with the name of a month or a weekday, or a day that borrows its month, as in "3 to 5 May".
func (l *line) namedAt(i int, partner *date) (d date, end int) {
	if a := l.at(i); a.class == weekdayName {
		next := l.skip(l.skip(l.skipPoint(i+1), ",", "("), "the")
		if d, end = l.figuresAt(next); end == next {
			d, end = l.dayAndMonthAt(next)
		}
		if d.day != 0 && !l.is(next-1, "(") {
			d.weekday = a.n + 1
			return d, end
		}
		if !strings.HasSuffix(strings.ToLower(a.text), "day") {
			return date{}, i
		}
		if l.is(i-1, otherWeekdays...) || l.is(i+1, "after", "before", "of", "last", "next", "week") || d.day != 0 {
			return date{}, i + 1
		}
		return date{form: calendar, weekday: a.n + 1}, i + 1
	}
	if d, end = l.dayAndMonthAt(i); end > i {
		if d.day == 0 && d.year == 0 && d.form == calendar && !l.isMonthAlone(i, end, partner) {
			return date{}, i
		}
		return d, end
	}
	day, end := l.dayAt(i)
	if end == i || l.at(i).class != digits {
		return d, i
	}
	if partner != nil && partner.day != 0 && partner.day < day && partner.form == calendar &&
		partner.year == 0 && !l.is(i-1, ",") { // "May 3-5, 2020"
		d = date{form: calendar, month: partner.month, day: day}
		if after := l.yearAfter(&d, end); after > end || l.at(end).class == symbol || l.is(i-1, dashes...) && l.at(i).glued {
			return d, after
		}
	}
	if next, _ := l.dayAndMonthAt(end + 1); l.connects(end, end+1) && !l.is(end, ",") && next.day > day && l.at(end+1).class == digits {
		return date{form: calendar, month: next.month, day: day}, end
	}
	return date{}, i
}

// skipSeparator passes over a mark of "5-Mar-2024" or "5/Mar/2024".
func (l *line) skipSeparator(i int) int {
	if l.joins(i, "-", "/") {
		return i + 1
	}
	return i
}

// skipPoint passes over the point of an abbreviation, unless it only ends the sentence.
func (l *line) skipPoint(i int) int {
	if l.is(i, ".") && l.at(i).glued && len(l.at(i-1).text) <= 4 && (i+1 < len(l.atoms) || l.at(i).word == l.at(i-1).word) {
		return i + 1
	}
	return i
}

// dayAndMonthAt reads "5th of March", "March 5" or "March", each perhaps with a year.
func (l *line) dayAndMonthAt(i int) (d date, end int) {
	d.form = calendar
	if day, next := l.dayAt(i); next > i {
		month := l.skip(l.skipSeparator(next), "of")
		if l.is(next, "day") && l.is(next+1, "of") {
			month = next + 2
		}
		if !l.isMonth(month) || l.at(i).class != digits && !l.is(month-1, "of") {
			return date{}, i
		}
		d.day, d.month = day, l.at(month).n
		if end = l.yearAfter(&d, l.skipPoint(month+1)); d.year == 0 && !l.at(month).isCapitalised() && l.at(month).text == "may" {
			return date{}, i
		}
		if other, after := l.dayAt(l.skipPoint(month + 1)); other > 0 && d.year == 0 && after > month+1 && l.isYear(l.skip(after, ",")) {
			return date{}, i // "page 3 May 5, 2020"
		}
		return d, end
	}
	if !l.isMonth(i) {
		return date{}, i
	}
	d.month, end = l.at(i).n, l.skipPoint(i+1)
	next := l.skip(end, "the")
	if day, after := l.dayAt(next); after > next &&
		(l.at(next).class == digits || next > end || l.at(after).class == symbol) && !l.counts(next, after) {
		d.day, end = day, after
	}
	return d, l.yearAfter(&d, end)
}

// isMonth tells a month from the verbs "may" and "march", and from the end of a person's name.
func (l *line) isMonth(i int) bool {
	a := l.at(i)
	if a.class != monthName {
		return false
	}
	if !a.isCapitalised() {
		tag := l.token(i).UPOS
		return tag != "AUX" && tag != "VERB"
	}
	return i == 0 || l.tagged(i) != "PER" || l.tagged(i-1) != "PER" || !l.at(i-1).isCapitalised()
}

// isMonthAlone reports whether something shows that a bare "May" or "Jan" is a month.
func (l *line) isMonthAlone(i, end int, partner *date) bool {
	a := l.at(i)
	if a.text == "March" && l.token(i).Deprel != "compound" &&
		(l.is(i-1, "the", "s") || i > 1 && l.at(i-1).isCapitalised() && l.at(i-1).class == plain) {
		return false // the Long March
	}
	alsoName := len(a.text) == len("Jan") || l.is(i, "March", "April", "June", "August", "Sept")
	if alsoName && l.token(i).Deprel == "nsubj" {
		return false
	}
	if l.tagged(i) == dateType || partner != nil && partner.month != 0 && a.isCapitalised() {
		return true
	}
	if next := l.at(end); next.isCapitalised() && next.class == plain && next.text != "I" &&
		l.token(i).Head != 0 && l.token(i).Deprel == "compound" || l.is(end, "'", "’") {
		return false
	}
	if !alsoName {
		return true
	}
	return a.isCapitalised() && (l.afterTimeWord(i) || l.is(i-1, "by", "from", "between", "before", "after", "for") && l.tagged(i) == "")
}

// afterTimeWord reports whether the word before an atom is one that nearly always leads up to a time.
func (l *line) afterTimeWord(i int) bool {
	if l.joins(i-1, "-") {
		i--
	}
	return l.is(i-1, "in", "since", "until", "till", "during", "throughout", "early", "late", "mid", "circa",
		"year", "fiscal", "spring", "summer", "autumn", "winter") ||
		l.is(i-1, "of") && (isPartWord(l.at(i-2).text) || l.is(i-2, "as", "month"))
}

// dayAt reads 5, 05, 5th, "fifth" or "twenty-fifth".
func (l *line) dayAt(i int) (day int32, end int) {
	switch a, second := l.at(i), l.skipHyphen(i+1); {
	case a.class == ordinalWord:
		return a.n, i + 1
	case a.class == numberWord && (a.n == 20 || a.n == 30) && l.at(second).class == ordinalWord && l.at(second).n < 10:
		return a.n + l.at(second).n, second + 1
	case a.class != digits || len(a.text) > 2 || a.n == 0 || a.n > 39:
		return 0, i
	case l.at(i+1).glued && l.is(i+1, "st", "nd", "rd", "th"):
		return a.n, i + 2
	case l.numberGoesOn(i+1) && l.at(i+1).class != monthName:
		return 0, i
	default:
		return a.n, i + 1
	}
}

// counts reports whether a number counts what follows, as in "In May 12 people died".
func (l *line) counts(from, to int) bool {
	if unit, _ := l.unitAfter(number{from, to, to}); unit != (currencyUse{}) && !unit.doubtful || l.at(to).class == multiplier {
		return true
	}
	t := l.token(from)
	if to >= len(l.atoms) || t.Deprel != "nummod" || t.Head <= l.at(from).word+1 || l.at(to).class == symbol {
		return false
	}
	noun := &l.row.Tokens[t.Head-1]
	return noun.XPOS == "NNS" && !l.is(from-2, "on", "the") && l.token(max(from-1, 0)).UPOS != "DET" &&
		!l.is(from-1, "s", "his", "her", "its", "their")
}

// yearAfter reads the year that may follow a month or a day, and returns the end of the date.
func (l *line) yearAfter(d *date, i int) (end int) {
	next := l.skip(l.skipSeparator(i), ",", "of", "in")
	a := l.at(next)
	switch {
	case l.isYear(next) && !l.numberGoesOn(next+1) && (next == i && d.day != 0 || !l.counts(next, next+1) || a.n%100 != 0 && a.n > 1700):
		d.year, end = a.n, next+1
	case a.class == digits && len(a.text) == 3 && !l.numberGoesOn(next+1) && !l.is(i, ",", "in") &&
		(l.at(next+1).class == symbol || l.is(next+1, "AD", "CE", "BC", "BCE")):
		d.year, end = a.n, next+1
	case l.is(next, "'", "’") && l.at(next+1).class == digits && len(l.at(next+1).text) == 2,
		len(a.text) == 2 && a.class == digits &&
			(l.joins(i, "-", "/") && l.joins(i-2, "-", "/") ||
				(l.is(i, "of") || next == i && d.day != 0) && l.at(next+1).class == symbol && !l.numberGoesOn(next+1)):
		d.form = unknown // "March '24" and "5-Mar-24" give no century.
		return l.skip(next, "'", "’") + 1
	case a.class == numberWord && (next == i || l.is(i, "of")) && (l.at(next+1).class == numberWord || l.at(next+1).class == multiplier):
		d.form = unknown // a year in words
		return l.endOfWords(next)
	default:
		start := l.skip(next, "the")
		if year, after := l.relativeAt(start); year.unit == years && year.month == 0 && !l.is(i, ",") && l.at(start).class == plain {
			d.form, d.unit, d.offset = year.form, years, year.offset
			return after
		}
		return i
	}
	return l.era(d, end)
}

// era reads "AD" or "BC" after a year. Years before the common era have no value.
func (l *line) era(d *date, i int) (end int) {
	switch {
	case l.at(i).text == "BC" || l.at(i).text == "BCE":
		*d = date{form: ancient}
		return i + 1
	case l.at(i).text == "B" && l.is(i+1, ".") && l.is(i+2, "C"):
		*d = date{form: ancient}
		return l.skipPoint(i + 3)
	case l.at(i).text == "AD" || l.at(i).text == "CE":
		return i + 1
	}
	return i
}

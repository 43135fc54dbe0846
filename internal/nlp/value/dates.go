package value

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// date is a date as it is written. A part that is not given is 0.
type date struct {
	form             form
	year, month, day int32
	// weekday counts from 1 for Sunday.
	weekday int32
	// The date lies so many units from today or from the date before it. A month may be given too: "in May last year".
	offset int32
	unit   unit
	// moved is the distance in "two days after 5 March".
	moved   int32
	movedBy unit
	// when says on which side of today a date without a year lies.
	when direction
	// strict marks "last May" and "next Friday", which cannot be the present one.
	strict bool
	// sets says that the sentence's event takes place then, so that later dates may be read from it. "The 1998 law" does not.
	sets bool
	// opens marks a date at the start of its sentence.
	opens bool
	// quoted marks one after an opening quotation mark.
	quoted bool
}

type form uint8

const (
	unknown  form = iota
	calendar      // 5 March 2024, March, Monday
	numeric       // 03/04/2024, whose month and day may be the other way round
	short         // 03/04/24, which also lacks its century
	ancient       // before the common era
	fromToday
	fromLast // "the next day"
)

// dateAt reads the date that starts at an atom. Last is the match before it in the sentence, or nil.
func (l *line) dateAt(i int, last *match) (m match, found bool) {
	if l.at(i).class == digits && l.continuesNumber(i) && !l.is(i-1, "AD") {
		return m, false
	}
	// In a list or a range, the date before vouches for this one.
	var partner *date
	if last != nil && last.kind == dateType && l.connects(last.to, i) {
		partner = &last.date
	}
	m = match{kind: dateType, from: i}
	base, moved, by := l.distanceAt(i)
	if m.date, m.to = l.plainDateAt(base, partner); m.to == base && base > i {
		base, moved, by = i, 0, 0
		m.date, m.to = l.plainDateAt(i, partner)
	}
	if m.to == base {
		return m, false
	}
	m.date.moved, m.date.movedBy = moved, by
	m.date.opens = l.atoms[i].word <= 3 && l.token(0).UPOS == "ADP"
	m.date.quoted = m.date.form == fromToday &&
		slices.ContainsFunc(l.row.Tokens[:l.atoms[i].word], func(t sentence.Token) bool { return t.Form == `"` || t.Form == "“" })
	if m.date.when == 0 {
		m.date.when = l.direction(m.from, m.to)
	}
	m.date.sets = m.date.when != future && l.setsScene(m.from, m.to)
	return m, true
}

func (l *line) plainDateAt(i int, partner *date) (d date, end int) {
	if d, end = l.relativeAt(i); end > i {
		return d, end
	}
	if d, end = l.figuresAt(i); end > i {
		return d, end
	}
	if d, end = l.namedAt(i, partner); end > i {
		return d, end
	}
	return l.yearAlone(i, partner)
}

// connects reports whether just a dash, "to" or "and" lies between two dates.
func (l *line) connects(from, to int) bool {
	if l.is(from, ",") && to == from+2 {
		from++
	}
	return to == from+1 && (l.is(from, dashes...) || l.is(from, ",", "to", "and", "or", "through", "until", "&"))
}

// figuresAt reads 2024-03-05, 5/3/2024, 5.3.2024 and 5/3/24.
func (l *line) figuresAt(i int) (d date, end int) {
	a, b, c := l.at(i), l.at(i+2), l.at(i+4)
	mark := l.at(i + 1).text
	if b.class == monthName && l.isYear(i) && l.joins(i+1, "-", "/") && l.joins(i+3, mark) &&
		c.class == digits && len(c.text) <= 2 { // 2024-Mar-05
		return validParts(date{form: calendar, year: a.n, month: b.n, day: c.n}), i + 5
	}
	if a.class != digits || b.class != digits || c.class != digits || !l.joins(i+1, "-", "/", ".") || !l.joins(i+3, mark) || len(b.text) > 2 ||
		l.joins(i-1, "-") && l.at(i-2).class == digits && len(l.at(i-2).text) != 4 {
		return d, i
	}
	end = i + 5
	if l.at(end).text == "T" && l.at(end).glued { // a timestamp
		for l.at(end).glued && (l.at(end).class == digits || l.is(end, "T", "Z") || l.joins(end, ":", ".", "+", "-")) {
			end++
		}
	} else if l.numberGoesOn(end) || l.joins(end, mark) && l.at(end+1).class == digits {
		return d, i
	}
	switch {
	case l.isYear(i) && len(c.text) <= 2 && b.n <= 31 && c.n <= 39:
		return validParts(date{form: calendar, year: a.n, month: b.n, day: c.n}), end
	case len(a.text) > 2 || a.n > 39 || b.n > 39 || l.is(i-1, "version", "v", "section", "release"):
	case l.isYear(i + 4):
		return validParts(date{form: numeric, year: c.n, month: a.n, day: b.n}), end
	case len(c.text) == 2 && mark == "/" && min(a.n, b.n) <= 12 && (l.tagged(i) == dateType || l.afterTimeWord(i) || l.is(i-1, "on", "dated")):
		return validParts(date{form: short, year: c.n, month: a.n, day: b.n}), end
	}
	return d, i
}

// validParts keeps a zero from passing for a part that was not given.
func validParts(d date) date {
	if d.month == 0 || d.day == 0 {
		return date{}
	}
	return d
}

const firstYear, lastYear = 1000, 2199

func (l *line) isYear(i int) bool {
	a := l.at(i)
	return a.class == digits && len(a.text) == 4 && firstYear <= a.n && a.n <= lastYear
}

// shareParts lets neighbours inform each other. The first date of "3 May to 5 June 2020" gets the year of the second.
func (l *line) shareParts(matches []match) {
	for i := len(matches) - 2; i >= 0; i-- {
		d, next := &matches[i].date, &matches[i+1].date
		// In "Monday, two weeks from now" the weekday is not the nearest one.
		if gap := matches[i].to; matches[i].kind == matches[i+1].kind && l.skip(gap, ",", "on") == matches[i+1].from {
			for _, pair := range [][2]*date{{d, next}, {next, d}} {
				if weekday, other := pair[0], pair[1]; weekday.weekday != 0 && weekday.month == 0 &&
					other.weekday == 0 && (other.unit != days || other.offset > 1 || other.offset < -1) {
					*weekday = date{}
				}
			}
		}
		if d.form != calendar || d.year != 0 || d.month == 0 || next.month == 0 || !l.connects(matches[i].to, matches[i+1].from) {
			continue
		}
		back := int32(0)
		if d.month > next.month {
			back = 1
		}
		if next.form == calendar && next.year != 0 {
			d.year = next.year - back
		} else if next.unit == years {
			d.form, d.unit, d.offset = next.form, years, next.offset-back
		}
	}
}

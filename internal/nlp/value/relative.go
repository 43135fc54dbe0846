package value

// relativeAt reads a date that is counted from today, or from the date before it in the text.
func (l *line) relativeAt(i int) (d date, end int) {
	a, next := l.at(i), l.at(i+1)
	switch {
	case a.class == dayWord:
		if a.n == 0 && l.is(i, "today") && l.meansNowadays(i) {
			return date{}, i + 1
		}
		return date{form: fromToday, unit: days, offset: a.n}, i + 1
	case l.is(i, "day", "year") && l.is(i+1, "before", "after"):
		return l.oneFurther(i)
	case a.class == plain && next.class > digits &&
		l.is(i, "last", "next", "this", "past", "coming", "that", "same", "following", "previous", "preceding"):
		return l.pointedAt(i)
	}
	count, unitAt := l.countAt(i)
	if unitAt == i || l.at(unitAt).class != timeUnit {
		return d, i
	}
	d = date{unit: unit(l.at(unitAt).n), offset: count}
	switch end = unitAt + 2; {
	case l.is(unitAt+1, "ago"):
		d.form, d.offset = fromToday, -count
	case l.is(unitAt+1, "from") && l.is(unitAt+2, "now", "today"):
		d.form, end = fromToday, end+1
	case l.is(unitAt+1, "later") && !l.is(end, "than"):
		d.form = fromLast
	case l.is(unitAt+1, "earlier") && !l.is(end, "than"):
		d.form, d.offset = fromLast, -count
	case l.is(i-1, "in") && l.at(unitAt+1).class == symbol && l.direction(i, unitAt+1) == future &&
		l.isOccasion(unitAt): // "will open in three days"
		d.form, end = fromToday, end-1
	default:
		return date{}, i
	}
	// Nobody means a year by "500 years ago" or "over ten years ago".
	isRough := l.is(i-1, "than", "over", "about", "around", "some", "nearly", "almost", "roughly", "least", "half")
	endsRange := l.is(i-1, "to", "or", "and") || l.is(i-1, dashes...) && l.at(i).glued
	if isRough || endsRange || count > 30 && count%10 == 0 {
		d = date{}
	}
	return d, end
}

// distanceAt reads "two days after" or "a week before", and returns the atom after it.
func (l *line) distanceAt(i int) (end int, distance int32, by unit) {
	count, unitAt := l.countAt(i)
	if unitAt == i || l.at(unitAt).class != timeUnit || !l.is(unitAt+1, "after", "before") || l.is(i-1, "for", "than", "in", "within", "the") {
		return i, 0, 0
	}
	if by = unit(l.at(unitAt).n); by == weeks {
		count, by = 7*count, days
	}
	if l.is(unitAt+1, "before") {
		count = -count
	}
	return unitAt + 2, count, by
}

// countAt reads a small whole number: "a", 3, "three" or "twenty-three".
func (l *line) countAt(i int) (count int32, end int) {
	switch a, second := l.at(i), l.skipHyphen(i+1); {
	case l.at(i-1).class == multiplier || l.is(i-1, "and") && l.at(i-2).class == multiplier:
	case a.class == numberWord && a.n >= 20 && l.at(second).class == numberWord && l.at(second).n < 10:
		return a.n + l.at(second).n, second + 1
	case a.class == numberWord || a.class == digits && len(a.text) <= 3:
		return a.n, i + 1
	case l.is(i, "a"):
		return 1, i + 1
	}
	return 0, i
}

// oneFurther reads "day after tomorrow", "year before last" and "the day before".
func (l *line) oneFurther(i int) (d date, end int) {
	d = date{form: fromToday, unit: unit(l.at(i).n), offset: 1}
	if l.is(i+1, "before") {
		d.offset = -1
	}
	switch base := l.at(i + 2); {
	case base.class == dayWord && base.n == d.offset && d.unit == days,
		d.unit == years && l.is(i+2, "last", "next") && l.at(i+3).class <= symbol:
		d.offset *= 2
		return d, i + 3
	case base.class == symbol && l.is(i-1, "the"):
		d.form = fromLast
		return d, i + 2
	}
	return date{}, i
}

// pointedAt reads "last year", "next Friday", "this May", "that year" and "the following day".
func (l *line) pointedAt(i int) (d date, end int) {
	noun, step := l.at(i+1), int32(0)
	switch {
	case l.is(i, "last", "past", "previous", "preceding"):
		step = -1
	case l.is(i, "next", "coming", "following"):
		step = 1
	}
	determined := i > 0 && (l.is(i-1, "the", "s") || l.token(i-1).Deprel == "nmod:poss")
	d.form, end = fromToday, i+2
	switch {
	case l.is(i, "that", "same", "following", "previous", "preceding") || l.is(i, "next") && determined:
		d.form = fromLast
	case determined || l.is(i, "past", "coming") && !l.is(i-1, "this"): // "in the last year" is a length of time
		return date{}, i
	}
	switch {
	case noun.class == timeUnit && !l.is(i+1, "days", "weeks", "months", "years"):
		d.unit, d.offset = unit(noun.n), step
		// "Over the next year" is a length of time, and "the same day as" looks elsewhere.
		if d.unit == weeks || d.form == fromToday && d.unit == days || l.is(end, "of", "as", "or") ||
			determined && l.is(i-2, "over", "for", "within") {
			return date{}, end
		}
	case noun.class == dayPart && (step != 1 || d.form == fromLast):
		d.unit, d.offset = days, step
	case noun.class == weekdayName && len(noun.text) >= len("Monday"):
		if full, after := l.namedAt(i+1, nil); after > end && full.day != 0 {
			return date{}, i
		}
		if d.form == fromLast || l.is(end, "of", "in") && l.at(end+1).class == monthName {
			return date{}, end
		}
		d = date{form: calendar, weekday: noun.n + 1, when: direction(step), strict: step != 0}
	case l.isMonth(i+1) && (noun.isCapitalised() || len(noun.text) > len("march")) && d.form == fromToday:
		if d, end = l.dayAndMonthAt(i + 1); d.year == 0 {
			d.when, d.strict = direction(step), step != 0
		}
	case l.isMonth(i+1) && noun.isCapitalised() && step != 0: // "the following May"
		return date{}, end
	default:
		return date{}, i
	}
	return d, end
}

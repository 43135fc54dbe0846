package value

import (
	"time"

	"github.com/arcmill/arcmill/sentence"
)

// period is a year, a month or a day, given by its first day. The zero period stands for doubt.
type period struct {
	start time.Time
	unit  unit
}

// periodOf returns the zero period for a date that does not exist, such as 30 February.
func periodOf(year, month, day int32) period {
	p := period{time.Date(int(year), time.Month(max(month, 1)), int(max(day, 1)), 0, 0, 0, 0, time.UTC), days}
	switch {
	case year < 1 || year > 9999 || p.year() != year || p.month() != max(month, 1):
		return period{}
	case month == 0:
		p.unit = years
	case day == 0:
		p.unit = months
	}
	return p
}

func (p period) year() int32  { return int32(p.start.Year()) }
func (p period) month() int32 { return int32(p.start.Month()) }

func (p period) String() string {
	return p.start.Format([...]string{days: time.DateOnly, months: "2006-01", years: "2006"}[p.unit])
}

// shift counts from a period, which must be at least as precise as the unit.
func (p period) shift(offset int32, by unit) period {
	switch {
	case p.unit == 0 || p.unit > by:
		return period{}
	case by == weeks: // "Two weeks ago" is not exact to the day, so it gives the month, where that is certain.
		if month := p.shift(7*offset-3, days).shift(0, months); month == p.shift(7*offset+3, days).shift(0, months) {
			return month
		}
		return period{}
	case by == years:
		return periodOf(p.year()+offset, 0, 0)
	case by == months:
		month := 12*p.year() + p.month() - 1 + offset
		return periodOf(month/12, month%12+1, 0)
	}
	day := p.start.AddDate(0, 0, int(offset))
	return periodOf(int32(day.Year()), int32(day.Month()), int32(day.Day()))
}

// anchor is an earlier date of the passage.
type anchor struct {
	period
	sentence int
	opens    bool
}

// timeline settles the dates of a passage in their order.
type timeline struct {
	today period
	// monthFirst and dayFirst say that a date such as 07/23/2015 shows that order.
	monthFirst, dayFirst bool
	// history says that the passage tells of earlier years, so that "in May" is not the May nearest to today.
	history bool
	// scene is when the latest event took place.
	scene anchor
}

func settleDates(passage []sentence.Sentence, matches []match) {
	if len(matches) == 0 {
		return
	}
	var t timeline
	if written := passage[0].Date; written != nil {
		if day, err := time.Parse(time.DateOnly, *written); err == nil {
			t.today = period{day, days}
		}
	}
	t.survey(matches)
	for i := range matches {
		m := &matches[i]
		if m.kind != dateType {
			continue
		}
		p := t.settle(m.date, m.sentence)
		if m.date.movedBy != 0 {
			p = p.shift(m.date.moved, m.date.movedBy)
		}
		if p.unit != 0 {
			m.value = p.String()
		}
		// A bare year adds nothing to a scene within it.
		if p.unit == years && p.year() == t.scene.year() && m.date.form == fromLast {
			t.scene.sentence = m.sentence
		} else if p.unit != 0 && m.date.sets {
			t.scene = anchor{p, m.sentence, m.date.opens}
		}
	}
}

// A passage is a history if it has at least minHistory dates from earlier years, and historyRatio for each such as "yesterday".
const minHistory, historyRatio = 3, 8

func (t *timeline) survey(matches []match) {
	old, current := 0, 0
	for i := range matches {
		switch d := &matches[i].date; {
		case d.form == numeric || d.form == short:
			t.monthFirst = t.monthFirst || d.day > 12 && periodOf(leapYear, d.month, d.day).unit != 0
			t.dayFirst = t.dayFirst || d.month > 12 && periodOf(leapYear, d.day, d.month).unit != 0
		case d.form == fromToday || d.form == calendar && d.weekday != 0 && d.month == 0:
			current++
		case d.form == ancient:
			old++
		case d.year != 0 && d.sets && (t.today.unit == 0 || !t.isRecent(d.year)):
			old++
		}
	}
	t.history = old >= minHistory && old >= historyRatio*current
}

const leapYear = 2000

func (t *timeline) isRecent(year int32) bool {
	return t.today.year()-1 <= year && year <= t.today.year()+1
}

func (t *timeline) settle(d date, sentence int) (p period) {
	switch {
	case d.form == unknown || d.form == fromToday && d.quoted && t.history: // said on some earlier day
	case d.form == ancient:
		t.scene = anchor{}
	case d.form == numeric || d.form == short:
		p = t.ordered(d)
	case d.form == fromToday:
		p = within(t.today.shift(d.offset, d.unit), d)
	case d.form == fromLast && sentence-t.scene.sentence > reachOfNext || d.form == fromLast && t.scene.unit == 0:
	case d.form == fromLast:
		p = within(t.scene.shift(d.offset, d.unit), d)
	case d.year != 0:
		p = periodOf(d.year, d.month, d.day)
	default:
		p = t.withoutYear(d, sentence)
		if d.weekday != 0 && int32(p.start.Weekday())+1 != d.weekday { // The weekday shows that the year was guessed wrongly.
			return period{}
		}
	}
	return p
}

// within narrows a year to the month and day that a date names.
func within(year period, d date) period {
	if d.month == 0 || year.unit == 0 {
		return year
	}
	return periodOf(year.year(), d.month, d.day)
}

// ordered reads 03/04/2024 in the order that it or the passage's other dates show.
func (t *timeline) ordered(d date) period {
	if d.form == short { // the year in the century that ends 20 years from now, or else in 1969 to 2068 as in POSIX
		last := int32(2068)
		if t.today.unit != 0 {
			last = t.today.year() + 20
		}
		d.year = last - (last-d.year)%100
	}
	switch {
	case d.day > 12 || d.day == d.month || d.month <= 12 && t.monthFirst && !t.dayFirst:
		return periodOf(d.year, d.month, d.day)
	case d.month > 12 || t.dayFirst && !t.monthFirst:
		return periodOf(d.year, d.day, d.month)
	}
	return period{}
}

// A scene holds for so many sentences: for "the next day", and for "in May" in a history.
var reachOfNext, reachOfScene = 2, 10

// withoutYear settles "in May", "on 3 May" and "on Monday", from the scene or from today.
func (t *timeline) withoutYear(d date, sentence int) period {
	distance := sentence - t.scene.sentence
	elsewhen := t.scene.unit != 0 && !d.strict && (t.today.unit == 0 || !t.isRecent(t.scene.year()))
	switch {
	case d.when == always:
		return period{}
	case t.history && !d.strict && (t.scene.unit == 0 || elsewhen || d.when != future):
		if d.month == 0 || distance > reachOfScene {
			return period{}
		}
		return t.inScene(d)
	case elsewhen && d.when != future && distance <= 1 && (t.scene.unit != years || t.scene.opens):
		// After "The war began in March 1941", "in May" may be then. With a day of writing it may also be now.
		if d.month != 0 && (t.today.unit == 0 || distance == 0 && t.scene.opens) {
			return t.inScene(d)
		} else if d.month != 0 || t.scene.unit == days {
			return period{}
		}
	}
	return beside(t.today, d)
}

// inScene puts a month in the scene's year. A story moves forward, so after November, February is in the next year.
func (t *timeline) inScene(d date) period {
	if t.scene.unit == 0 {
		return period{}
	}
	year := t.scene.year()
	if t.scene.unit != years {
		switch step := d.month - t.scene.month(); {
		case step <= -8:
			year++
		case step < -2 || step > 7:
			return period{}
		}
	}
	return periodOf(year, d.month, d.day)
}

// nearMonths is how near to today a date without a year or a tense must be.
const nearMonths = 2

// beside finds the nearest month, day or weekday on the side of base that the date asks for.
func beside(base period, d date) period {
	if base.unit == 0 || base.unit == years {
		return period{}
	}
	if d.month == 0 {
		ahead := (d.weekday - 1 - int32(base.start.Weekday()) + 7) % 7
		switch {
		case d.when == past && (ahead > 0 || d.strict):
			return base.shift(ahead-7, days)
		case d.when == past || d.when == future && ahead > 0 && (!d.strict || int32(base.start.Weekday())+ahead > 7 || ahead > 3):
			return base.shift(ahead, days)
		case d.when == future && ahead == 0 && d.strict:
			return base.shift(7, days)
		}
		return period{} // On a Wednesday, people differ on "next Friday".
	}
	ahead, year := d.month-base.month(), base.year()
	side := ahead
	if side == 0 && d.day != 0 && base.unit == days {
		side = d.day - int32(base.start.Day())
	}
	switch {
	case d.when == past && (side > 0 || side == 0 && d.strict):
		year--
	case d.when == future && (side < 0 || side == 0 && d.strict):
		year++
	case d.when == 0 && ahead >= 12-nearMonths:
		year--
	case d.when == 0 && ahead <= nearMonths-12:
		year++
	case d.when == 0 && (ahead > nearMonths || ahead < -nearMonths):
		return period{}
	}
	// A tense that sends a date of the last or next few weeks a whole year away is more likely misread.
	if year != base.year() && !d.strict && d.when != 0 && (ahead == 0 || d.day != 0 && (ahead == 1 || ahead == -1)) {
		return period{}
	}
	return periodOf(year, d.month, d.day)
}

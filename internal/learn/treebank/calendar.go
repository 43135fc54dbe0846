package treebank

import (
	"regexp"
	"strings"
)

// Corpora of time expressions also mark durations, times of day, events ("the war") and long phrases around a date.
// These patterns cut an English expression down to the words that give a calendar date, as GUM mostly does.
const (
	namedTime = `(?:jan|feb|mar|apr|jun|jul|aug|sept?|oct|nov|dec)\b|january|february|march|april|may|june|july|august|september|october|november|december|` +
		`(?:mon|tues|wednes|thurs|fri|satur|sun|yester|to)day|tomorrow|spring|summer|autumn|winter`
	timeUnit   = `day|week|weekend|month|year|decade|century|season|quarter|fall`
	pointer    = `last|next|this|that|same|following|previous`
	direction  = `ago|later|earlier|back|before`
	decadeName = `\d{1,3}0['’]?s|(?:twen|thir|for|fif|six|seven|eigh|nine)ties`
	numberWord = `an?|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|[a-z]+teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|few|several|couple`
	ordinal    = `\d+(?:st|nd|rd|th)|first|second|third|(?:four|fif|six|seven|eigh|nin|ten|eleven|twelf|[a-z]+teen|twentie)th`
	era        = `b\.?c\.?e?|a\.?d|ce`

	dateWord = `\b(?:(?:` + timeUnit + `)s (?:` + direction + `)|` + namedTime + `|` + timeUnit + `|` + pointer + `|` + direction + `|` + decadeName + `|` +
		numberWord + `|` + ordinal + `|` + era + `|(?:ad)?\d+(?:bc|ad)?|the|of|early|mid|late|past)\b`
)

var (
	dateWords = regexp.MustCompile(`(?i)` + dateWord + `(?:[\s\x{a0},./–-]+` + dateWord + `)*`)
	// looseStart and looseEnd match words that lead into or out of a date, and are no part of it.
	looseStart = regexp.MustCompile(`(?i)^(?:(?:the (?:year|day) of|of|before)\b[\s,]*)+`)
	looseEnd   = regexp.MustCompile(`(?i)(?:[\s,-]+(?:of|the|an?|that|this|early|late|first|second|last))+$`)
	// article matches the "the" of a decade or a century, which GUM leaves out more often than not.
	article = regexp.MustCompile(`(?i)^(the\s+).*\b(?:` + decadeName + `|(?:` + ordinal + `)[\s-]century)\b`)
	// anchored matches words that place a time in the calendar by themselves.
	anchored = regexp.MustCompile(`(?i)\b(?:` + namedTime + `|(?:\d{2,3}0['’]?s|[a-z]+ties)|(?:1\d|20)\d\d|\d+\s*(?:` + era + `)|ad\s*\d+|(?:` + ordinal + `)[\s-]century|` +
		`(?:` + pointer + `) (?:past )?(?:` + timeUnit + `)|(?:` + timeUnit + `)s? (?:` + direction + `))\b`)
	bareNumber = regexp.MustCompile(`^(?:the )?\d+(?:st|nd|rd|th)?$`)
	clockTime  = regexp.MustCompile(`(?i)\d+:\d\d\S*|\d+\s*[ap]\.?m\b`)
)

// calendarParts returns the byte ranges of an expression's words that are calendar dates.
func calendarParts(words string, e timeExpression) (parts [][2]int) {
	isPeriod := strings.HasPrefix(e.Value, "P") && !strings.HasSuffix(e.Value, "_REF")
	switch {
	case e.Type == "DURATION" || e.Type == "SET":
		return nil
	case bareNumber.MatchString(words): // the "28" of "28 and 29 May"; only its value tells it from an hour or a count
		if isPeriod || e.Type == "TIME" || strings.Contains(e.Value, "T") {
			return nil
		}
		return [][2]int{{0, len(words)}}
	}
	words = clockTime.ReplaceAllStringFunc(words, func(time string) string { return strings.Repeat("_", len(time)) })
	for _, run := range dateWords.FindAllStringIndex(words, -1) {
		start, end := run[0], run[1]
		start += len(looseStart.FindString(words[start:end]))
		end -= len(looseEnd.FindString(words[start:end]))
		if found := article.FindStringSubmatch(words[start:end]); found != nil {
			start += len(found[1])
		}
		if anchored.MatchString(words[start:end]) {
			parts = append(parts, [2]int{start, end})
		}
	}
	return parts
}

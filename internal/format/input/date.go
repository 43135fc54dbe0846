package input

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// writtenDays are the ways in which a date or a timestamp gives its day. The groups are joined by spaces for the layouts.
// What follows the day is not read, so that a zone never moves it.
var writtenDays = []struct {
	pattern *regexp.Regexp
	layouts []string
}{
	{regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:$|[Tt Z_,+-])`), []string{"2006 1 2"}},
	{regexp.MustCompile(`^((?:1\d|20)\d{6})(?:$|T|\d{4}$|\d{6}$)`), []string{"20060102"}},
	// As in mail and feeds, in American prose, and in C's ctime.
	{regexp.MustCompile(`^(?:\pL+,? )?(\d\d?)(?:st|nd|rd|th)?[ -](\pL{3})\pL*\.?,?[ -](\d{4})\b`), []string{"2 Jan 2006"}},
	{regexp.MustCompile(`^(?:\pL+,? )?(\pL{3})\pL*\.? +(\d\d?)(?:st|nd|rd|th)?,? (?:[\d:]{5,8} (?:\S+ )?)?(\d{4})\b`), []string{"Jan 2 2006"}},
	{regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})\b`), []string{"1 2 2006", "2 1 2006"}},
}

// sinceEpoch is seconds, or else milli-, micro- or nanoseconds, of the years 1973 to 2096.
var sinceEpoch = regexp.MustCompile(`^([1-9]\d{8}|[1-3]\d{9})(?:\d{3}){0,3}(?:\.\d+)?$`)

// dayOf gives the day of a date or timestamp as 2024-03-05. It is nil unless there is exactly one way to read it.
func dayOf(written string) (day *string) {
	written = strings.TrimSpace(written)
	for _, way := range writtenDays {
		groups := way.pattern.FindStringSubmatch(written)
		for i := 0; groups != nil && i < len(way.layouts); i++ {
			// Systems write the year 1 for a date that they do not have.
			if read, err := time.Parse(way.layouts[i], strings.Join(groups[1:], " ")); err == nil && read.Year() > 1 {
				if day != nil && *day != read.Format(time.DateOnly) {
					return nil
				}
				day = new(read.Format(time.DateOnly))
			}
		}
		if day != nil {
			return day
		}
	}
	if _, err := time.Parse("2006010215", written); err == nil && written[0] == '2' {
		return nil // a day with its hour, or seconds
	}
	if groups := sinceEpoch.FindStringSubmatch(written); groups != nil {
		seconds, _ := strconv.ParseInt(groups[1], 10, 64)
		return new(time.Unix(seconds, 0).UTC().Format(time.DateOnly))
	}
	return nil
}

package value_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/nlp/value"
	"github.com/arcmill/arcmill/internal/testkit/english"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// values lists the values of a passage, with "?" for a sum or a percentage in doubt. Dates without one are left out,
// since which of those there are depends on the tagger.
func values(passage []sentence.Sentence) string {
	var found []string
	for _, s := range passage {
		for _, e := range s.Entities {
			if e.Value != nil || e.Type == "MONEY" || e.Type == "PERCENT" {
				found = append(found, *cmp.Or(e.Value, new("?")))
			}
		}
	}
	return strings.Join(found, ", ")
}

// check parses each text as written on a day, which may be empty.
func check(t *testing.T, day string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		passage := english.Parse(t, pipeline.Document{Text: text})
		if day != "" {
			passage[0].Date = &day
		}
		value.Fill(passage)
		if got := values(passage); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestAbsoluteDates(t *testing.T) {
	check(t, "", map[string]string{
		"It opened on the 3rd of June, 1987 and shut on Sept. 4th 1990.":      "1987-06-03, 1990-09-04",
		"It opened on Tuesday, 5 March 2024.":                                 "2024-03-05",
		"It opened on the twenty-first of May 2001.":                          "2001-05-21",
		"It ran from 28 December to 3 January 2020.":                          "2019-12-28, 2020-01-03",
		"It ran between March and August 2011.":                               "2011-03, 2011-08",
		"It was logged on 05-Mar-2024, on 2024/3/6 and on 7/Mar/2024.":        "2024-03-05, 2024-03-06, 2024-03-07",
		"It failed at 2023-07-14T23:30:00Z.":                                  "2023-07-14",
		"The wall was built in AD 122, long after the raid of 55 BC.":         "0122",
		"The 2008 election came two weeks after 21 October 2008.":             "2008, 2008-11-04",
		"It is due on 30 February 2024, on 29 February 2023 or on 31/4/2020.": "",
		"It is due on 29 February 2024.":                                      "2024-02-29",
		"It left on 03/04/2024.":                                              "",
		"It left on 03/04/2024. It came back on 25/04/2024.":                  "2024-04-03, 2024-04-25",
		"It left on 03/04/2024. It came back on 04/25/2024.":                  "2024-03-04, 2024-04-25",
		"It left on 03/04/2024, on 04/25/2024 and on 26/04/2024.":             "2024-04-25, 2024-04-26",
		"It left on 7/23/98 and on 05.05.2020.":                               "1998-07-23, 2020-05-05",
		"It rained yesterday, on Monday and in May.":                          "",
	})
}

func TestOtherNumbersAndNamesAreNoDates(t *testing.T) {
	check(t, "2024-03-06", map[string]string{
		"Call 555-2014 or (713) 853 1998.":                                    "",
		"They sold 1500 cars and over 2000 vans.":                             "",
		"Go to room 2015 at 1600 Mill Road.":                                  "",
		"Install version 1.2.2020 from https://example.com/2024/03/05/notes.": "",
		"April said that Windows 2000 breaks ISO 2022.":                       "",
		"Theresa May said that they may march.":                               "",
		"It was built in the 1990s and the repairs took three weeks.":         "",
		"Prices rose in the 2011-12 season.":                                  "",
	})
}

func TestDatesRelativeToAWednesday(t *testing.T) {
	check(t, "2024-03-06", map[string]string{
		"She left the day before yesterday and returns the day after tomorrow.": "2024-03-04, 2024-03-08",
		"It burned last night, and the owner spoke this morning.":               "2024-03-05, 2024-03-06",
		"It opened three months ago and will close next year.":                  "2023-12, 2025",
		"The court ruled on Friday.":                                            "2024-03-01",
		"The court ruled on Wednesday.":                                         "2024-03-06",
		"The court ruled last Wednesday.":                                       "2024-02-28",
		"The court will rule on Monday.":                                        "2024-03-11",
		"The court will rule next Friday.":                                      "",
		"The shop closed in May.":                                               "2023-05",
		"The shop will close in January.":                                       "2025-01",
		"She said that the shop would close in May.":                            "2024-05",
		"The shop closed in May last year.":                                     "2023-05",
		"The vote was postponed until April 9.":                                 "2024-04-09",
		"The shop has been shut since October.":                                 "2023-10",
		"They met on Friday, March 1.":                                          "2024-03-01",
		"They met on Monday, March 1.":                                          "",
		"It usually rains in July, and we swim every Monday.":                   "",
		"Today most people own a phone.":                                        "",
		"The plant is to close in June.":                                        "2024-06",
		"The meeting is on Friday.":                                             "2024-03-08",
		"It will reopen in three days.":                                         "2024-03-09",
		"We will build it in three days.":                                       "",
		"It shut three weeks ago, not a week ago.":                              "2024-02",
		"He was born on 4 July 76.":                                             "",
		"The museum opens today.":                                               "2024-03-06",
		"Sales fell in the last year of the war.":                               "",
		"It was built about 200 years ago.":                                     "",
		"The firm was founded in 1999. It cut 200 jobs in February.":            "1999, 2024-02",
	})
}

func TestDatesRelativeToTheStory(t *testing.T) {
	const story = "She was born in 1870. She married in 1895. She sailed on 30 November 1901. "
	const told = "1870, 1895, 1901-11-30"
	check(t, "2024-03-06", map[string]string{
		story + "She landed two days later.":              told + ", 1901-12-02",
		story + "She came home in February.":              told + ", 1902-02",
		story + "She came home the following year.":       told + ", 1902",
		story + "She landed on Monday.":                   told,
		"She joined in March 2010. She resigned in May.":  "2010-03",
		"The next day the river rose.":                    "",
		"The mill burned in 1902. The next day it rained": "1902",
	})
}

func TestMoney(t *testing.T) {
	check(t, "", map[string]string{
		"It cost C$3.2bn, US$40m, HK$7 million and £1.1tn.":        "CAD 3200000000, USD 40000000, HKD 7000000, GBP 1100000000000",
		"It cost $0.07, $1,234.50, $.99 and 50 cents.":             "USD 0.07, USD 1234.5, USD 0.99, USD 0.5",
		"It cost $4.35 million, not $9,007,199,254,740,993.":       "USD 4350000, USD 9007199254740993",
		"It cost EUR 1.234,56, 20 € and CHF 1'000.":                "EUR 1234.56, EUR 20, CHF 1000",
		"It cost ₹1,00,000 and Rs. 5 crore.":                       "INR 100000, INR 50000000",
		"It cost half a million euros and 3 million Swiss francs.": "EUR 500000, CHF 3000000",
		"It cost two hundred and fifty thousand dollars.":          "USD 250000",
		"It cost two and a half billion yen.":                      "JPY 2500000000",
		"It cost several million dollars and 40 pesos.":            "?, ?",
		"It cost €1.500.":                                          "?",
		"It cost $5-10 million.":                                   "?",
		"It cost between $5 and $10 million.":                      "?, USD 10000000",
		"It rose from $4.50 to $5.":                                "USD 4.5, USD 5",
		"The balance was -$20, then $-5.":                          "USD -20, USD -5",
		"He paid 90 pounds for 20 pounds of flour.":                "GBP 90",
		"It runs on PHP 7, and the TOP 100 won.":                   "",
		"All prices are in Canadian dollars. A room costs $120.":   "CAD 120",
		"All figures are in AUD. A room costs $120.":               "AUD 120",
		"It costs 99p and records in 1080p.":                       "GBP 0.99",
		"In Shanghai the flat cost ¥5 million.":                    "?",
		"He is paid in Canadian dollars. He earns $90.":            "?",
		"It raised A$5m. It spent $3m.":                            "AUD 5000000, ?",
		"It raised C$4 billion ($3 billion) and spent $1 million":  "CAD 4000000000, USD 3000000000, USD 1000000",
	})
}

func TestPercentages(t *testing.T) {
	check(t, "", map[string]string{
		"Growth was -2.3%, +0.50 % and minus four per cent.":  "-2.3, 0.5, -4",
		"Rates are 3 1/2 percent and twenty-five percent.":    "3.5, 25",
		"It fell half a percent, or 2 percentage points.":     "0.5",
		"It was 10%-15%, plus or minus 3%.":                   "10, 15, 3",
		"Some 10-15% failed, and 20 to 30 percent were late.": "?, ?",
		"It rose from 10 to 15 percent.":                      "15",
		"It rose in 2019 to 15 percent.":                      "2019, 15",
	})
}

// untagged makes a sentence with no tags and a flat tree. Spaces part its words, and so does "|", which is not written.
func untagged(text string) sentence.Sentence {
	s := sentence.Sentence{Text: strings.ReplaceAll(text, "|", "")}
	at := int32(0)
	for token := range strings.SplitSeq(text, " ") {
		for form := range strings.SplitSeq(token, "|") {
			end := at + int32(utf8.RuneCountInString(form))
			s.Tokens, at = append(s.Tokens, sentence.Token{Form: form, CharStart: at, CharEnd: end}), end
		}
		at++
	}
	return s
}

func TestItDoesNotMatterHowWordsAreCut(t *testing.T) {
	for cut, want := range map[string]string{
		"C|$|3|.|2|bn": "CAD 3200000000", "-|2.3|%": "-2.3", "2024|-|03|-|05": "2024-03-05", "Feb|. 9|, 2021": "2021-02-09", "-|$|5|M": "USD -5000000",
	} {
		for _, text := range []string{cut, strings.ReplaceAll(cut, "|", ""), strings.Replace(cut, "|", "", 1)} {
			passage := []sentence.Sentence{untagged("it was " + text + " then")}
			value.Fill(passage)
			if got := passage[0].Entities; values(passage) != want || got[0].Text != strings.ReplaceAll(cut, "|", "") {
				t.Errorf("%s: got %s in %+v, want %s", text, values(passage), got, want)
			}
		}
	}
}

func TestTheTaggersDatesAreMendedOrDropped(t *testing.T) {
	s := untagged("Ann 5 March 2024 rang 713-853-7906 in the 1990s and late 1999 of USA Today")
	s.Entities = []sentence.Entity{
		{Type: "PER", End: 2}, {Type: "DATE", Start: 2, End: 3}, {Type: "DATE", Start: 5, End: 6, Text: "713-853-7906"},
		{Type: "DATE", Start: 7, End: 9, Text: "the 1990s"}, {Type: "DATE", Start: 10, End: 12}, {Type: "ORG", Start: 13, End: 15},
	}
	passage := []sentence.Sentence{s}
	value.Fill(passage)
	var got []string
	for _, e := range passage[0].Entities {
		got = append(got, e.Text)
	}
	if want := []string{"Ann", "5 March 2024", "the 1990s", "late 1999", "USA Today"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEntitiesStayInOrderWhateverTheWords(t *testing.T) {
	pieces := strings.Fields(`0 5 12 31 000 347 1999 2024 99999999999 . , - / ' ( $ € % C US USD Rs bn m million hundred half a and to of in the
		May March Friday last next this year day days ago later after before yesterday two first point minus dollars pounds per cent AD BC T ½`)
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		for i, piece := range rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 30).Draw(t, "pieces") {
			if i > 0 {
				text.WriteString(rapid.SampledFrom([]string{" ", " ", "|", ""}).Draw(t, "gap"))
			}
			text.WriteString(piece)
		}
		s := untagged(text.String())
		s.Date = new("2024-03-06")
		for i := range s.Tokens {
			s.Tokens[i].Head = rapid.Int32Range(0, int32(len(s.Tokens))).Draw(t, "head")
		}
		for start := int32(0); int(start) < len(s.Tokens); {
			end := rapid.Int32Range(start+1, min(start+4, int32(len(s.Tokens)))).Draw(t, "end")
			if kind := rapid.SampledFrom([]string{"", "DATE", "PER"}).Draw(t, "type"); kind != "" {
				s.Entities = append(s.Entities, sentence.Entity{Type: kind, Start: start, End: end})
			}
			start = end
		}
		passage := []sentence.Sentence{s}
		value.Fill(passage)
		end := int32(0)
		for _, e := range passage[0].Entities {
			if e.Start < end || e.End <= e.Start || int(e.End) > len(s.Tokens) {
				t.Fatalf("%s: got %+v", &text, passage[0].Entities)
			}
			end = e.End
		}
	})
}

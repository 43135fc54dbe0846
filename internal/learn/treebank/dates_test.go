package treebank

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/model"
)

func readDatesFrom(t *testing.T, file string) ([]Sentence, error) {
	t.Helper()
	english, err := model.Named("english-fast")
	if err != nil {
		t.Fatal(err)
	}
	return Options{Stdin: strings.NewReader(file), Format: "dates", Segment: components.Of(english).Segmenter.NewSegmenter().Segment}.Read("-")
}

func TestOnlyCalendarDatesBecomeEntities(t *testing.T) {
	const before = "Zoë waited. She left "
	for _, c := range []struct{ words, kind, value, want string }{
		{"5 March 2024", "", "2024-03-05", "5 March 2024"},
		{"Monday, May 6, 1991", "DATE", "1991-05-06", "Monday, May 6, 1991"},
		{"last week", "DATE", "", "last week"},
		{"three years later", "", "1904", "three years later"},
		{"the late 1980s", "", "198", "late 1980s"},
		{"the 3rd century BC", "", "BC02", "3rd century BC"},
		{"the end of 1640", "", "1640", "1640"},
		{"the evening of 2 June", "", "1811-06-02TEV", "2 June"},
		{"between April and July", "DATE", "", "April|July"},
		{"17", "", "1811-06-17", "17"},
		{"17", "", "P17D", ""},
		{"nine days", "", "P9D", ""},
		{"the last four years", "DATE", "", ""},
		{"10:15", "TIME", "10:15:00", ""},
		{"every Friday", "SET", "XXXX-WXX-5", ""},
		{"the Thirty Years War", "DATE", "", ""},
		{"now", "", "PRESENT_REF", ""},
	} {
		start := utf8.RuneCountInString(before)
		record, _ := json.Marshal(timedText{"diary", before + c.words + " by boat.", []timeExpression{{[2]int{start, start + len(c.words)}, c.kind, c.value}}})
		got, err := readDatesFrom(t, string(record))
		if err != nil || len(got) != 2 {
			t.Fatalf("%s: %d sentences, %v", c.words, len(got), err)
		}
		var dates []string
		for _, s := range got {
			if !s.HasEntities || !slices.Equal(s.EntityTypes, []string{"DATE"}) || s.DocID != "diary" {
				t.Errorf("%s: got %+v", c.words, s)
			}
			for _, e := range s.Entities {
				dates = append(dates, e.Text)
			}
		}
		if strings.Join(dates, "|") != c.want {
			t.Errorf("%s: got %q, want %q", c.words, dates, c.want)
		}
	}
}

func TestABadDocumentOfDatesIsNamed(t *testing.T) {
	for _, bad := range []string{`{"text": "May", "values": [{"span": [0, 4]}]}`, `{"text": "May"}`, `{"text": 5}`} {
		if _, err := readDatesFrom(t, `{"text": "No.", "values": []}`+"\n"+bad); err == nil || !strings.Contains(err.Error(), "line 2") {
			t.Errorf("%s: got %v", bad, err)
		}
	}
}

package input

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
)

// keptOf writes each piece's meta and date, and then what a run would say of missing fields.
func keptOf(items []Item, options Options) string {
	var lines []string
	search := Search{Wanted: options.Wanted()}
	for _, item := range items {
		if search.Add(&item); item.Kind == Piece {
			lines = append(lines, fmt.Sprintf("%s %s", must(json.Marshal(item.Document.Meta)), must(json.Marshal(item.Document.Date))))
		}
	}
	missing, _, _ := strings.Cut(search.Missing(), "; check")
	return strings.TrimSpace(strings.Join(append(lines, missing), "\n"))
}

func TestEachFormatKeepsItsFields(t *testing.T) {
	for _, c := range []struct{ from, keep, date, content, want string }{
		{"jsonl", "url, author.name,n,tags,a.b", "when", `{"text": "A", "URL": "u", "author": {"name": "Zo\u00eb"}, "n": 1.50, "tags": [1, "x"], "a.b": true, "when": "2024-03-05T23:30:00-08:00"}
			{"text": "B", "url": "", "author": null, "n": null, "when": "soon"}`,
			`{"url":"u","author_name":"Zoë","n":"1.50","tags":"[1, \"x\"]","a_b":"true"} "2024-03-05"` + "\n" +
				`{"url":"","author_name":null,"n":null,"tags":null,"a_b":null} null`},
		{"jsonl", "ulr,id", "date", `{"text": "A", "url": "u", "id": null}`,
			`{"ulr":null,"id":null} null` + "\n" + `none of the 1 records so far has "ulr", "date"; the fields found are "text", "url", "id"`},
		{"jsonl", "a,b", "b", `{"text": "A", "a": "NaN \" NaN", "b": NaN}`, `{"a":"NaN \" NaN","b":null} null`},
		{"csv", "Url,note", "day", "text,url,day,note\nA.,\"a,b\",5 March 2024,\nB., c\n",
			`{"Url":"a,b","note":""} "2024-03-05"` + "\n" + `{"Url":"c","note":null} null`},
		{"wet", "WARC-Target-URI", "WARC-Date", "WARC/1.0\r\nWARC-Type: conversion\r\nWARC-Target-URI: http://a.example/\r\nWARC-Date: 2024-03-05T01:02:03Z\r\nContent-Length: 2\r\n\r\nHi\r\n\r\n",
			`{"WARC-Target-URI":"http://a.example/"} "2024-03-05"`},
		{"wikiextractor", "title,rev", "", "<doc id=\"1\" title=\"Owl\">\nOwls sleep.\n</doc>\n",
			`{"title":"Owl","rev":null} null` + "\n" + `none of the 1 records so far has "rev"; the fields found are "id", "title"`},
		{"text", "url", "", "Owls sleep.", `{"url":null} null` + "\n" + `none of the 1 records so far has "url"; the fields found are none`},
	} {
		options := Options{From: c.from, Keep: c.keep, DateField: c.date}
		if got := keptOf(mustRead(t, c.content, options), options); got != c.want {
			t.Errorf("%s --keep %s: got\n%s\nwant\n%s", c.from, c.keep, got, c.want)
		}
	}
}

func TestEveryPieceOfARecordHasItsFields(t *testing.T) {
	options := Options{From: "jsonl", Keep: "url", DateField: "date"}
	items := Message("topic", "key", fmt.Appendf(nil, `{"url": "u", "date": 1709600000, "text": %q}`, strings.Repeat("Owls sleep.\n\n", 30_000)), options)
	if got := keptOf(items, options) + "\n"; len(items) < 2 || got != strings.Repeat(`{"url":"u"} "2024-03-05"`+"\n", len(items)) {
		t.Errorf("got %s", got)
	}
}

func TestParquetValuesAreKeptInTheirJSONSpelling(t *testing.T) {
	type person struct {
		Name *string  `parquet:"name"`
		Pets []string `parquet:"pets,list"`
	}
	type record struct {
		Text    string           `parquet:"text"`
		Day     int32            `parquet:"day,date"`
		At      time.Time        `parquet:"at,timestamp(microsecond)"`
		Spark   deprecated.Int96 `parquet:"spark"`
		Price   int64            `parquet:"price,decimal(2:10)"`
		Large   uint64           `parquet:"large"`
		Score   float64          `parquet:"score"`
		Open    bool             `parquet:"open"`
		Author  *person          `parquet:"author"`
		Readers []person         `parquet:"readers,list"`
		Bare    []int32          `parquet:"bare"`
		Labels  map[int32]string `parquet:"labels"`
	}
	var file bytes.Buffer
	must(0, parquet.Write(&file, []record{{
		"A", 19787, time.Date(2024, 3, 5, 23, 0, 0, 5000, time.UTC), deprecated.Int96{1e9, 0, 2460375}, -105, math.MaxUint64, 0.25, true,
		&person{Name: new("Ada")}, []person{{Pets: []string{"a", "b"}}, {Name: new("Bo")}, {Pets: []string{"c"}}}, []int32{1, 2}, map[int32]string{7: "x"},
	}, {Text: "B", Score: math.NaN()}}))
	for field, want := range map[string][2]any{
		"day": {"2024-03-05", "1970-01-01"}, "at": {"2024-03-05T23:00:00.000005Z", "0001-01-01T00:00:00Z"}, "price": {"-1.05", "0.00"},
		"spark": {"2024-03-05T00:00:01Z"}, "large": {"18446744073709551615", "0"}, "score": {"0.25", nil}, "open": {"true", "false"},
		"author": {`{"name":"Ada","pets":[]}`, nil}, "Author.name": {"Ada", nil}, "readers.1.name": {"Bo", nil}, "bare": {"[1,2]", "[]"},
		"readers": {`[{"name":null,"pets":["a","b"]},{"name":"Bo","pets":[]},{"name":null,"pets":["c"]}]`, "[]"},
		"labels":  {`{"7":"x"}`, "{}"}, "labels.7": {"x", nil}, "text": {"A", "B"}, "none": {nil, nil},
	} {
		for i, item := range must(collect(stdin, bytes.NewReader(file.Bytes()), Options{Keep: field, DateField: "at"})) {
			var got any
			if value := item.Document.Meta[0].Value; value != nil {
				got = *value
			}
			if got != want[i] && (field != "spark" || i == 0) || (item.Document.Date != nil) != (i == 0) {
				t.Errorf("%s of row %d: got %v and the date %v, want %v", field, i, got, item.Document.Date, want[i])
			}
		}
	}
}

func TestNamesThatWouldClashAreRefused(t *testing.T) {
	for keep, want := range map[string]string{
		"a.b,url,a_b": `"a.b" and "a_b", which would both be meta.a_b`, "url,URL": `"url" and "URL"`, "url,,id": "empty", "a\x00": "not text",
	} {
		if err := (Options{Keep: keep}).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", keep, err)
		}
	}
}

func TestADateKeepsItsWrittenDay(t *testing.T) {
	for _, written := range []string{
		"2024-03-05", " 2024-03-05T23:59:59-12:00", "2024-03-05 00:00:01+14", "2024/3/5", "2024-03-05Z", "20240305", "20240305T2300", "20240305230000",
		"Tue, 05 Mar 2024 23:00:00 -0800", "5th March 2024", "05-MAR-2024", "March 5, 2024", "Tuesday, Mar. 5th, 2024 at noon",
		"Tue Mar 05 23:00:00 +0000 2024", "Tue Mar  5 23:00:00 2024", "1709680000", "1709680000.5", "1709680000123", "1709680000123456789",
	} {
		if day := dayOf(written); day == nil || *day != "2024-03-05" {
			t.Errorf("%q gave %s", written, must(json.Marshal(day)))
		}
	}
	for written, want := range map[string]string{"25/03/2024": "2024-03-25", "3/25/2024 9:00": "2024-03-25", "04.04.2024": "2024-04-04"} {
		if day := dayOf(written); day == nil || *day != want {
			t.Errorf("%q gave %s", written, must(json.Marshal(day)))
		}
	}
	for _, written := range []string{
		"", "soon", "03/04/2024", "2024", "2024-03", "March 2024", "2024-02-30", "2024-03-055", "0001-01-01T00:00:00Z", "0", "45356", "2024030512", "5/3/24",
	} {
		if day := dayOf(written); day != nil {
			t.Errorf("%q gave %s", written, *day)
		}
	}
}

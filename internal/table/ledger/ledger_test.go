package ledger

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestOnlyOffsetsThatWereKnowinglySkippedAreNoFault(t *testing.T) {
	now := Settings{InputSetting: "Kafka"}
	for name, c := range map[string]struct {
		number, skipped int64
		settings        Settings
		isFault         bool
	}{
		"recorded":                             {1, 3, now, false},
		"by the first release":                 {1, 0, nil, false},
		"not recorded":                         {1, 0, now, true},
		"more than recorded":                   {1, 2, now, true},
		"a part of the first release was lost": {2, 0, nil, true},
	} {
		l := NewLedger(nil)
		for _, part := range []Manifest{
			{Kafka: &Offsets{Topic: "t", To: 5}},
			{Number: c.number, Settings: c.settings, Kafka: &Offsets{Topic: "t", From: 8, To: 9, Skipped: c.skipped}},
		} {
			part.ID, part.Stream = "id", KafkaStream("t", 0)
			l.Add(&Entry{Summary: Summary{Manifest: part}, File: part.Name()})
		}
		if l.Finish(); len(l.Faults) > 0 != c.isFault || !c.isFault && !slices.Equal(l.Skipped, []Offsets{{Topic: "t", From: 5, To: 8}}) {
			t.Errorf("%s: got the faults %q and the skips %+v", name, l.Faults, l.Skipped)
		}
	}
}

// filePart is part number of a shard's stream, with the items [from, to) of one file.
func filePart(shard int, number int64, source string, from, to int64) *Entry {
	e := &Entry{Summary: Summary{
		Manifest: Manifest{ID: "id", Stream: ShardStream(0, shard), Number: number},
		Spans:    []Span{{Source: source, From: from, To: to, Sentences: to - from}},
	}}
	e.File = e.Name()
	return e
}

func topicPart(number, from, to int64) *Entry {
	e := &Entry{Summary: Summary{Manifest: Manifest{
		ID: "id", Stream: KafkaStream("t", 0), Number: number, Settings: Settings{}, Kafka: &Offsets{Topic: "t", From: from, To: to},
	}}}
	e.File = e.Name()
	return e
}

func TestWhatPartsSayTogether(t *testing.T) {
	const reparsedFromKafka, reparsedFromFiles = "model=m/part-t-p00000-00000004.parquet", "model=m/part-g00000-s00000-00000004.parquet"
	copied, noRows := filePart(0, 0, "a", 0, 2), filePart(0, 0, "a", 0, 2)
	copied.File, noRows.Spans[0].Sentences = PartName{copied.Stream, 1}.String(), 0
	for name, c := range map[string]struct {
		parts []*Entry
		// fault is in the first, or "" if there is none.
		fault string
	}{
		"a file over two parts":               {[]*Entry{filePart(0, 0, "a", 0, 2), filePart(0, 1, "a", 2, 5)}, ""},
		"two shards":                          {[]*Entry{filePart(0, 0, "a", 0, 2), filePart(1, 0, "b", 0, 2)}, ""},
		"a file without rows starts again":    {[]*Entry{noRows, filePart(0, 1, "a", 0, 1)}, ""},
		"a hole in the numbers":               {[]*Entry{filePart(0, 0, "a", 0, 2), filePart(0, 2, "b", 0, 2)}, "00000001.parquet is missing"},
		"a hole in a file":                    {[]*Entry{filePart(0, 0, "a", 0, 2), filePart(0, 1, "a", 3, 5)}, "items 2 to 2 of a are in no part"},
		"a file in two shards":                {[]*Entry{filePart(0, 0, "a", 0, 2), filePart(1, 0, "a", 0, 2)}, "repeats items of a from 0"},
		"a part under two names":              {[]*Entry{filePart(0, 0, "a", 0, 2), copied}, "is a copy of"},
		"files start late":                    {[]*Entry{filePart(0, 1, "a", 0, 2)}, "00000000.parquet is missing"},
		"a reparse of files starts late":      {[]*Entry{filePart(0, 1, reparsedFromFiles, 1, 2)}, "00000000.parquet is missing"},
		"a reparse of a topic starts late":    {[]*Entry{filePart(0, 1, reparsedFromKafka, 1, 2)}, ""},
		"a topic starts late":                 {[]*Entry{topicPart(3, 30, 40), topicPart(4, 40, 50)}, ""},
		"a topic starts late, and has a hole": {[]*Entry{topicPart(3, 30, 40), topicPart(5, 50, 60)}, "00000004.parquet is missing"},
		"offsets twice":                       {[]*Entry{topicPart(0, 0, 10), topicPart(1, 9, 20)}, "repeats offsets of t partition 0 from 9"},
	} {
		l := NewLedger(nil)
		for _, part := range c.parts {
			l.Add(part)
		}
		if l.Finish(); (c.fault == "") != (len(l.Faults) == 0) || c.fault != "" && !strings.Contains(l.Faults[0], c.fault) {
			t.Errorf("%s: got %q", name, l.Faults)
		}
	}
}

func TestSpansAddUpFromWhatWasInherited(t *testing.T) {
	l := NewLedger([]Span{{Source: "a", To: 2, Sentences: 7}, {Source: "b", To: 1, Sentences: 1, Done: true}})
	l.Add(filePart(0, 0, "a", 2, 5))
	l.Finish()
	if a := l.Inputs["a"]; len(l.Faults) > 0 || a.From != 0 || a.To != 5 || a.Sentences != 10 || !slices.Equal(l.Unfinished(), []string{"a"}) {
		t.Errorf("got %+v, with the faults %q", a, l.Faults)
	}
}

func TestNamesOfPartsGoBothWays(t *testing.T) {
	for file, want := range map[string]PartName{
		"part-g00001-s00002-00000003.parquet":   {ShardStream(1, 2), 3},
		"part-my-topic-p00007-00000000.parquet": {KafkaStream("my-topic", 7), 0},
		"part-facts-p00000-00000001.parquet":    {KafkaStream("facts", 0), 1},
		"facts-g00000-s00000-00000001.parquet":  {"facts-" + ShardStream(0, 0), 1},
		"facts-00000.parquet":                   {},
		"part-rows-1.parquet":                   {},
		"copy of part-rows-00000001.parquet":    {},
	} {
		if got, isPart := ParsePartName(file, PartSuffix); isPart != (want != PartName{}) || isPart && got != want {
			t.Errorf("%s: got %+v, %v", file, got, isPart)
		}
	}
}

func TestRangesAreJoinedAndCutWithinTheirStreams(t *testing.T) {
	a := func(from, to int64) Range { return Range{Stream: KafkaStream("a", 1), From: from, To: to} }
	b := Range{Stream: ShardStream(0, 0), Model: "m", From: 2, To: 5}
	if got := Union([]Range{a(5, 7), b, a(0, 3)}, []Range{a(3, 4), a(9, 9)}); !slices.Equal(got, []Range{a(0, 4), a(5, 7), b}) {
		t.Errorf("the union is %v", got)
	}
	left := Without([]Range{a(0, 10), b}, []Range{a(2, 3), a(8, 20)})
	const want = "offsets 0 to 1 of a partition 1, offsets 3 to 7 of a partition 1, part-g00000-s00000-00000002.parquet and the next 2 of model m"
	if got := ListRanges(left); got != want {
		t.Errorf("got %s", got)
	}
}

func TestProgressNeverForgetsWhatIsMissing(t *testing.T) {
	first := Progress{Reached: map[string]int64{"a": 5, "b": 1}, Missing: []Range{{Stream: "a", To: 2}}, Behind: []Lag{{"m", 3}}, Growing: true}
	got := first.Then(Progress{Reached: map[string]int64{"a": 4, "b": 2}})
	if want := (&Progress{Reached: map[string]int64{"a": 5, "b": 2}, Missing: first.Missing}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestWhichPartitionIsTheNewest(t *testing.T) {
	// A partition was first and last complete at these times, and is catching up if the last is negative.
	partition := func(model, reparseOf string, first, last int64) *Partition {
		p := &Partition{Model: model, firstCompleted: time.Unix(first, 0), lastCompleted: time.Unix(max(last, -last), 0)}
		if p.Terms.First = (Settings{InputSetting: ReparseInput(reparseOf)}); last > 0 {
			p.Completed = p.lastCompleted
		}
		return p
	}
	for name, partitions := range map[string][]*Partition{
		"completed last":                  {partition("old", "", 2, 2), partition("new", "", 1, 3)},
		"reparsed from one that goes on":  {partition("old", "", 1, 3), partition("new", "old", 2, 2)},
		"younger, and catching up":        {partition("old", "", 1, 3), partition("new", "", 2, -2)},
		"beside one that never completed": {partition("new", "", 1, 1), {Model: "old"}},
	} {
		if got := newestOf(partitions); got.Model != "new" {
			t.Errorf("%s: got %s", name, got.Model)
		}
	}
}

package columns

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/sentence"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// fill gives every field a random value, so a field that is added to the row cannot be forgotten here.
// Integers stay below most, which decides whether they get a dictionary.
func fill(v reflect.Value, random *rand.Rand, most int) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), random, most)
		}
	case reflect.Slice:
		length := max(random.IntN(12)-2, 0)
		v.Set(reflect.MakeSlice(v.Type(), length, length))
		for i := range length {
			fill(v.Index(i), random, most)
		}
	case reflect.Pointer:
		if random.IntN(3) > 0 {
			v.Set(reflect.New(v.Type().Elem()))
			fill(v.Elem(), random, most)
		}
	case reflect.String:
		v.SetString(strings.Repeat(fmt.Sprint("é", random.IntN(most)), random.IntN(3)))
	case reflect.Bool:
		v.SetBool(random.IntN(2) == 0)
	case reflect.Float32:
		v.SetFloat(random.NormFloat64())
	case reflect.Int64:
		v.SetInt(random.Int64() - 1<<62)
	default:
		v.SetInt(int64(random.IntN(most) - most/1000))
	}
}

func randomRows(count, most int) []row {
	rows, random := make([]row, count), rand.New(rand.NewPCG(uint64(count), uint64(most)))
	for i := range rows {
		fill(reflect.ValueOf(&rows[i]).Elem(), random, most)
		rows[i].Meta = nil
	}
	return rows
}

var newest = Schema{Version: Newest}

func encodeFile(schema Schema, groups ...[]row) []byte {
	file, footer := []byte(Magic), Footer{Keys: map[string]string{"key": "value"}}
	for _, rows := range groups {
		encoder := NewEncoder(schema)
		for some := range slices.Chunk(rows, 100) {
			encoder.Add(some)
		}
		group := must(encoder.Finish())
		footer.Groups, file = append(footer.Groups, group.At(int64(len(file)))), append(file, group.Content...)
	}
	return append(file, must(footer.Encode(schema))...)
}

// joinColumns makes one row group of all those in a file.
func joinColumns(file []byte) []byte {
	schema := Schema{Newest, footerOf(file).Meta}
	encoder := NewEncoder(schema)
	for _, group := range footerOf(file).Groups {
		encoder.AddColumns(must(group.Load(bytes.NewReader(file), All)))
	}
	group := must(encoder.Finish())
	footer := Footer{Groups: []Layout{group.At(int64(len(Magic)))}, Keys: map[string]string{"key": "value"}}
	return slices.Concat([]byte(Magic), group.Content, must(footer.Encode(schema)))
}

func footerOf(file []byte) *Footer { return must(DecodeFooter(file[len(file)-int(FooterSize(file)):])) }

func decodeFile(file []byte, names ...string) (rows []row, err error) {
	for _, group := range footerOf(file).Groups {
		keep := func(some []row) bool { rows = append(rows, some...); return true }
		if err := group.Decode(bytes.NewReader(file), must(Select(names...)), keep); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// libraryFile is written as the first release wrote its parts.
func libraryFile(rows []row, pageSize int) []byte {
	var file bytes.Buffer
	must(0, parquet.Write(&file, rows, parquet.Compression(codec), parquet.DataPageVersion(1),
		parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain), parquet.PageBufferSize(pageSize)))
	return file.Bytes()
}

func TestWeAndTheLibraryReadWhatEitherWrote(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {7, 3}, {700, 1}, {700, 200}, {900, 400}, {300, 1 << 30}} {
		rows := randomRows(size[0], size[1])
		ours := encodeFile(newest, rows[:len(rows)/3+1], rows[:1], rows)
		all := slices.Concat(rows[:len(rows)/3+1], rows[:1], rows)
		for name, same := range map[string]bool{
			"the library reads ours":         reflect.DeepEqual(must(parquet.Read[row](bytes.NewReader(ours), int64(len(ours)))), all),
			"columns are copied as rows are": bytes.Equal(joinColumns(ours), encodeFile(newest, all)),
			"we read ours":                   reflect.DeepEqual(must(decodeFile(ours)), all),
			"we read the library's":          reflect.DeepEqual(must(decodeFile(libraryFile(rows, 500))), rows),
		} {
			if !same {
				t.Errorf("%d rows of values below %d: not so that %s", size[0], size[1], name)
			}
		}
	}
}

func TestTheDictionaryAgreesWithAMap(t *testing.T) {
	var d dictionary
	var known []string
	plain, random := map[string]int32{}, rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		letters := make([]byte, random.IntN(11))
		for i := range letters {
			letters[i] = []byte{0, 1, 0xff}[random.IntN(3)]
		}
		want, seen := plain[string(letters)]
		if !seen {
			want = int32(len(plain))
			plain[string(letters)] = want
		}
		s := string(letters)
		if got := [...]int32{d.findTag(s, &known), d.findTag(s, &known), d.find(s, &known)}; got != [...]int32{want, want, want} {
			t.Fatalf("%q has the numbers %d, want %d", s, got, want)
		}
		// The start of a string has the same address.
		if start := s[:len(s)/2]; d.findTag(start, &known) != d.find(start, &known) {
			t.Fatalf("%q is taken for %q", start, s)
		} else if _, seen := plain[start]; !seen {
			plain[start] = int32(len(plain))
		}
	}
}

func TestADictionaryMayNeedThreeBytes(t *testing.T) {
	rows := []row{{Tokens: make([]token, 70_000)}}
	for i := range rows[0].Tokens {
		rows[0].Tokens[i].Form = fmt.Sprint(i)
	}
	file := encodeFile(newest, rows)
	for _, got := range [][]row{must(decodeFile(file)), must(parquet.Read[row](bytes.NewReader(file), int64(len(file))))} {
		if !slices.Equal(got[0].Tokens, rows[0].Tokens) {
			t.Error("the words differ")
		}
	}
}

func TestAnOlderVersionLacksTheLaterColumns(t *testing.T) {
	for version, last := range map[Version]string{WithoutEntities: "traces.list.element.referent", WithoutLinks: "entities.list.element.text"} {
		rows := randomRows(300, 5)
		file := encodeFile(Schema{Version: version}, rows)
		for i := range rows {
			r := &rows[i]
			r.Mentions, r.Quotes, r.StartsParagraph, r.StartsPassage, r.Date = []mention{}, []quote{}, false, false, nil
			for e := range r.Entities {
				r.Entities[e].Value = nil
			}
			if version == WithoutEntities {
				r.Entities = []entity{}
			}
		}
		paths := must(parquet.OpenFile(bytes.NewReader(file), int64(len(file)))).Schema().Columns()
		if got := strings.Join(paths[len(paths)-1], "."); got != last {
			t.Errorf("version %d ends with the column %s", version, got)
		}
		if !reflect.DeepEqual(must(decodeFile(joinColumns(file))), rows) || !reflect.DeepEqual(must(decodeFile(file)), rows) {
			t.Errorf("version %d gives other rows", version)
		}
		for i, got := range must(decodeFile(file, "entities.value", "meta")) {
			if len(got.Entities) != len(rows[i].Entities) || got.Meta != nil {
				t.Fatalf("version %d: got %+v", version, got)
			}
		}
		if f := footerOf(file); !f.Fits(version, int64(len(file))) || f.Fits(Newest, int64(len(file))) || f.Fits(version, 100) {
			t.Error("the footer fits the wrong version or size")
		}
	}
}

func TestMetaIsAStructInTheOrderAskedFor(t *testing.T) {
	type kept struct {
		URL  *string `parquet:"url"`
		Meta *string `parquet:"meta"`
		Odd  *string `parquet:"a \"b\""`
	}
	type fact struct {
		Text string        `parquet:"text"`
		Arcs []arc         `parquet:"arcs,list"`
		Meta sentence.Meta `parquet:"-"`
	}
	type stored struct {
		Text string `parquet:"text"`
		Arcs []arc  `parquet:"arcs,list"`
		Meta kept   `parquet:"meta"`
	}
	names, rows, random := []string{"url", "meta", `a "b"`}, randomRows(600, 5), rand.New(rand.NewPCG(1, 2))
	var facts []fact
	var want []stored
	var values kept
	for i := range rows {
		if i%3 == 0 {
			values = kept{}
			fill(reflect.ValueOf(&values).Elem(), random, 3)
		}
		r := &rows[i]
		r.Meta = sentence.Meta{{Name: names[0], Value: values.URL}, {Name: names[1], Value: values.Meta}, {Name: names[2], Value: values.Odd}}
		facts, want = append(facts, fact{r.Text, r.Arcs, r.Meta}), append(want, stored{r.Text, r.Arcs, values})
	}
	ours := encodeFile(Schema{Newest, names}, rows[:10], rows[10:])
	if !reflect.DeepEqual(must(decodeFile(joinColumns(ours))), rows) || !footerOf(ours).Fits(Newest, int64(len(ours))) {
		t.Error("we read other rows than we wrote")
	}
	if got := must(decodeFile(ours, "text"))[0]; got.Meta != nil {
		t.Errorf("meta was read unasked: %v", got.Meta)
	}
	var other bytes.Buffer
	metas := make([]sentence.Meta, len(facts))
	for i, f := range facts {
		metas[i] = f.Meta
	}
	must(0, WriteAnswers(&other, facts, nil, metas, names))
	for table, file := range map[string][]byte{"rows": ours, "facts": other.Bytes()} {
		if got := must(parquet.Read[stored](bytes.NewReader(file), int64(len(file)))); !reflect.DeepEqual(got, want) || !slices.Equal(footerOf(file).Meta, names) {
			t.Errorf("the library reads other %s, or the fields are %q", table, footerOf(file).Meta)
		}
	}
}

func TestOnlyTheWantedColumnsAreRead(t *testing.T) {
	rows := randomRows(300, 50)
	file := encodeFile(newest, rows)
	text := footerOf(file).Groups[0].chunks[5]
	file[text.start+text.size-1] ^= 1
	if _, err := decodeFile(file); err == nil || !strings.Contains(err.Error(), "column text: a page does not match its checksum") {
		t.Errorf("got %v", err)
	}
	for i, got := range must(decodeFile(file, "doc_id", "tokens.head", "traces")) {
		want := row{DocID: rows[i].DocID, Tokens: []token{}, Traces: rows[i].Traces}
		for _, word := range rows[i].Tokens {
			want.Tokens = append(want.Tokens, token{Head: word.Head})
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
	if _, err := Select("tokens.colour"); err == nil {
		t.Error("an unknown column was selected")
	}
}

func TestStatisticsAreTrueAndShort(t *testing.T) {
	long := strings.Repeat("long ", 1<<18)
	file := encodeFile(newest, []row{
		{Source: "b", DocID: long, Index: 7, Text: long, KafkaOffset: new(int64(3))}, {Source: "a", DocID: "d", Index: -1},
	})
	chunks := must(parquet.OpenFile(bytes.NewReader(file), int64(len(file)))).RowGroups()[0].ColumnChunks()
	for i, want := range []string{"a b 0", "0", "-1 7 0", "2", "3 3 1", "0"} {
		chunk := chunks[i].(*parquet.FileColumnChunk)
		got := fmt.Sprint(chunk.NullCount())
		if least, most, has := chunk.Bounds(); has {
			got = fmt.Sprint(least.String(), " ", most.String(), " ", got)
		}
		if got != want {
			t.Errorf("%s: got the bounds and nulls %.40s, want %s", leaves[i], got, want)
		}
	}
	if len(file) > 20_000 {
		t.Errorf("one repetitive sentence made a file of %d bytes", len(file))
	}
}

func TestNoChangedByteOfARowGroupGivesOtherRows(t *testing.T) {
	rows := randomRows(2, 3)
	file := encodeFile(newest, rows)
	for i := range len(file) - int(FooterSize(file)) {
		file[i] ^= 2
		if got, err := decodeFile(file); err == nil && !reflect.DeepEqual(got, rows) {
			t.Errorf("byte %d changed the rows without an error", i)
		}
		file[i] ^= 2
	}
}

var part = flag.String("part", "", "a part of real text, for the benchmark")

// Run it as: go test -run NONE -bench . ./internal/table/columns -part FILE.
func BenchmarkAgainstTheLibrary(b *testing.B) {
	if *part == "" {
		b.Skip("it needs -part")
	}
	content := must(os.ReadFile(*part))
	rows, words := must(decodeFile(content))[:footerOf(content).Groups[0].Rows], 0
	for _, r := range rows {
		words += len(r.Tokens)
	}
	ours, theirs := encodeFile(newest, rows), libraryFile(rows, 128<<10)
	measure := func(name string, size int, work func()) {
		b.Run(name, func(b *testing.B) {
			fastest := time.Hour // which other work on the machine disturbs least
			for b.Loop() {
				started := time.Now()
				work()
				fastest = min(fastest, time.Since(started))
			}
			b.ReportMetric(float64(fastest.Nanoseconds())/float64(words), "ns/word")
			b.ReportMetric(float64(size)/float64(words), "bytes/word")
		})
	}
	measure("encode", len(ours), func() { encodeFile(newest, rows) })
	measure("library encode", len(theirs), func() { libraryFile(rows, 128<<10) })
	measure("decode", len(ours), func() {
		must(0, footerOf(ours).Groups[0].Decode(bytes.NewReader(ours), must(Select()), func([]sentence.Sentence) bool { return true }))
	})
	measure("library decode", len(theirs), func() { must(parquet.Read[row](bytes.NewReader(theirs), int64(len(theirs)))) })
}

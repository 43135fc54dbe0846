package arrow

import (
	"reflect"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"
	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/sentence"
)

// leaves spells the paths of the columns as Parquet does.
func leaves(columns []column, parent ...string) (paths [][]string) {
	for _, c := range columns {
		path := append(slices.Clone(parent), c.name)
		switch c.kind {
		case reflect.Slice:
			paths = append(paths, leaves(c.children, append(path, "list")...)...)
		case reflect.Struct:
			paths = append(paths, leaves(c.children, path...)...)
		default:
			paths = append(paths, path)
		}
	}
	return paths
}

func wantParquetsColumns[T any](t *testing.T) {
	if got, want := leaves(NewCodec[T](nil).columns), parquet.SchemaOf(new(T)).Columns(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheColumnsAreThoseOfParquet(t *testing.T) {
	wantParquetsColumns[sentence.Sentence](t)
	wantParquetsColumns[query.Fact](t)
	wantParquetsColumns[query.Match](t)
}

type sample struct {
	Name  *string `parquet:"name"`
	Large int64   `parquet:"large"`
	Items []struct {
		Flag   bool     `parquet:"flag"`
		Number *int32   `parquet:"number"`
		Share  float32  `parquet:"share"`
		Words  []string `parquet:"words,list"`
	} `parquet:"items,list"`
}

func TestRowsComeBackAndDamageIsAnError(t *testing.T) {
	codec := NewCodec[sample](nil)
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.Make[sample](), 1, 12).Draw(t, "rows")
		message := codec.Encode(rows)
		if got, err := codec.Decode(message); err != nil || !reflect.DeepEqual(got, rows) {
			t.Fatalf("got %+v, %v", got, err)
		}
		if _, err := codec.Decode(slices.Clip(message[:rapid.IntRange(0, len(message)-8).Draw(t, "cut")])); err == nil {
			t.Fatal("a message that was cut short passed")
		}
	})
	if _, err := codec.Decode(codec.Schema()); err == nil {
		t.Error("a schema passed for rows")
	}
}

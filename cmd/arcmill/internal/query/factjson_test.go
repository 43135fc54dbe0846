package query

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/extract"
)

func TestAFactIsWrittenAsEncodingJSONWritesIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := rapid.Make[Fact]().Draw(t, "fact")
		f.Arguments = append(f.Arguments, extract.Argument{Text: "a\"b\\\n<é\xff", Role: "\"\n\\"})
		f.Confidence = float32(rapid.IntRange(0, 1000).Draw(t, "thousandths")) / 1000
		got, _ := appendJSON(nil, &f)
		if want, err := appendJSON(nil, f); string(got) != string(want) { // only a pointer takes the fast way
			t.Fatalf("got  %swant %s(%v)", got, want, err)
		}
	})
}

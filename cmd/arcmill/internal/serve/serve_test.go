package serve

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
)

// The tests in python/ cover the answers. These need only Go, and cover the order of the frames.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// untilEnd reads the replies to one request. It gives their kinds and texts, and each row of a batch in its place.
func untilEnd(in io.Reader) string {
	read := func(size uint32) []byte { return must(io.ReadAll(io.LimitReader(in, int64(size)))) }
	var seen []string
	for header := (reply{}); header.Kind != "done" && header.Kind != "error"; {
		sizes := read(sizesLength)
		header = reply{}
		must(0, json.Unmarshal(read(binary.LittleEndian.Uint32(sizes)), &header))
		body := read(binary.LittleEndian.Uint32(sizes[4:]))
		if seen = append(seen, strings.TrimSpace(header.Kind+" "+header.Text)); header.Kind == "batch" {
			for _, row := range must(rowCodec.Decode(body)) {
				seen = append(seen, fmt.Sprintf("%s:%d %s", row.DocID, row.Index, row.Text))
			}
		}
	}
	return strings.Join(seen, ", ")
}

func TestRequestsAreAnsweredInTurnUntilTheClientGoes(t *testing.T) {
	in, requests := io.Pipe()
	answers, out := io.Pipe()
	ended := make(chan error)
	go func() {
		ended <- Run(t.Context(), in, out, func(downloads io.Writer) ([]pipeline.Stage, string, error) {
			_, err := io.WriteString(downloads, "weights\n")
			return []pipeline.Stage{pipetest.Stage{}}, "id", err
		}, store.Options{})
	}()
	if got := untilEnd(answers); got != "download weights, schema records, schema rows, done id" {
		t.Errorf("the greeting is %s", got)
	}
	texts := recordCodec.Encode([]record{{Text: new("One\nTwo")}, {}, {Text: new(" ")}, {Text: new("Three")}})
	for _, c := range []struct {
		do   string
		body []byte
		want string
	}{
		{"parse", texts[:40], "error not a record batch"},
		{"sing", texts, "error unknown request"},
		{"parse", recordCodec.Encode(nil), "schema, batch, done"},
		{"parse", texts, "schema, batch, 0:0 One, 0:1 Two, 3:0 Three, done"},
	} {
		header := must(json.Marshal(request{Do: c.do, From: "records"}))
		sizes := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, uint32(len(header))), uint32(len(c.body)))
		must(requests.Write(slices.Concat(sizes, header, c.body)))
		if got := untilEnd(answers); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	if err := errors.Join(requests.Close(), <-ended); err != nil {
		t.Error(err)
	}
}

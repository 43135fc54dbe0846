package kafka

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/format/input"
)

func framed(schema uint32, payload string) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{0}, schema), payload...)
}

// schemaIDs have bytes that pass for controls, white space, letters, JSON and broken UTF-8.
var schemaIDs = []uint32{0, 1, 7, 10, 65, 123, 200, 256, 100_001, 1<<24 + 0x0101}

func TestFramedJSONIsReadWithAnySchemaID(t *testing.T) {
	for _, schema := range schemaIDs {
		for _, from := range []string{"", "jsonl"} {
			for _, payload := range []string{`{"text": "Café closed."}`, `[ {"text": "Café closed."}]`, `"Caf\u00e9 closed."`} {
				items := decodeValue("source", "key", framed(schema, payload), input.Options{From: from})
				if len(items) != 1 || items[0].Document.Text != "Café closed." || len(items[0].Warnings) > 0 {
					t.Errorf("schema %d, --from %q, %s: got %+v", schema, from, payload, items)
				}
			}
		}
	}
	if items := decodeValue("source", "key", framed(65, `{"text": "cut`), input.Options{}); len(items) != 1 || items[0].Kind != input.Rejected {
		t.Errorf("broken JSON gave %+v", items)
	}
}

func TestAvroAndProtobufAreRejectedWhole(t *testing.T) {
	for _, payload := range []string{
		"\x04a1\x2eThe cat sat on the mat.",                 // Avro: each string follows its doubled length
		"\x22She said \"go\" now",                           // Avro: a length that looks like a quote
		"\x00\x0a\x02a1\x12\x17The cat sat on the mat.\xff", // Protobuf: the message's index, then tagged fields
		"",
	} {
		for _, schema := range schemaIDs {
			for _, from := range []string{"", "text", "jsonl"} {
				value := framed(schema, payload)
				items := decodeValue("source", "key", value, input.Options{From: from})
				if len(items) != 1 || !strings.Contains(items[0].Reject.Reason, fmt.Sprintf("Confluent's framing, with schema id %d,", schema)) ||
					items[0].Reject.Content != base64.StdEncoding.EncodeToString(value) {
					t.Errorf("schema %d, --from %q, %q: got %+v", schema, from, payload, items)
				}
			}
		}
	}
}

func TestWideTextIsNotTakenForFraming(t *testing.T) {
	const text = "It is wide."
	widen := func(zeros string) string { return zeros + strings.Join(strings.Split(text, ""), zeros) }
	for _, c := range []struct{ value, encoding string }{
		{widen("\x00"), ""}, {widen("\x00\x00\x00"), "utf-32be"}, {"\x00\x00\xfe\xff" + widen("\x00\x00\x00"), ""},
	} {
		if items := decodeValue("source", "key", []byte(c.value), input.Options{Encoding: c.encoding}); items[0].Document.Text != text {
			t.Errorf("%q: got %+v", c.value, items)
		}
	}
}

package kafka

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcmill/arcmill/internal/format/input"
)

func framed(schema uint32, payload string) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{0}, schema), payload...)
}

func decodeValue(value []byte, options input.Options) []input.Item {
	return decode("source", "0:7", message{value: value}, options)
}

// schemaIDs have bytes that pass for controls, white space, letters, JSON and broken UTF-8.
var schemaIDs = []uint32{0, 1, 7, 10, 65, 123, 200, 256, 100_001, 1<<24 + 0x0101}

func TestFramedJSONIsReadWithAnySchemaID(t *testing.T) {
	for _, schema := range schemaIDs {
		for _, from := range []string{"", "jsonl"} {
			for _, payload := range []string{`{"text": "Café closed."}`, `[ {"text": "Café closed."}]`, `"Caf\u00e9 closed."`} {
				items := decodeValue(framed(schema, payload), input.Options{From: from})
				if len(items) != 1 || items[0].Document.Text != "Café closed." || len(items[0].Warnings) > 0 {
					t.Errorf("schema %d, --from %q, %s: got %+v", schema, from, payload, items)
				}
			}
		}
	}
	if items := decodeValue(framed(65, `{"text": "cut`), input.Options{}); len(items) != 1 || items[0].Kind != input.Rejected {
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
				items := decodeValue(value, input.Options{From: from})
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
		if items := decodeValue([]byte(c.value), input.Options{Encoding: c.encoding}); items[0].Document.Text != text {
			t.Errorf("%q: got %+v", c.value, items)
		}
	}
}

// received takes a record through the wire format, which is where its headers are found.
func received(t *testing.T, key, value string, namesAndValues ...string) message {
	record := kmsg.Record{Key: []byte(key), Value: []byte(value)}
	for i := 0; i < len(namesAndValues); i += 2 {
		record.Headers = append(record.Headers, kmsg.Header{Key: namesAndValues[i], Value: []byte(namesAndValues[i+1])})
	}
	body := record.AppendTo(nil)[1:] // without its length, which is still 0
	m := message{size: int64(len(body))}
	if err := m.parse(body, 0); err != nil {
		t.Fatal(err)
	}
	return m
}

const guidHeader = "\x01\x00\x11\x22\x33\x44\x55\x66\x77\x88\x99\xaa\xbb\xcc\xdd\xee\xff"

var earlierEdition = input.Options{Edition: input.SecondEdition}

func TestASchemaIDInAHeaderCountsAsAFrame(t *testing.T) {
	for header, schema := range map[string]string{guidHeader: "00112233-4455-6677-8899-aabbccddeeff", string(framed(7, "")): "7"} {
		for _, value := range []string{`{"text": "Café closed."}`, `"Caf\u00e9 closed."`, string(framed(9, `"Café closed."`))} {
			items := decode("source", "0:7", received(t, "", value, "trace", "1", valueSchemaHeader, header), input.Options{})
			if len(items) != 1 || items[0].Document.Text != "Café closed." {
				t.Errorf("%q: got %+v", value, items)
			}
		}
		// Without its header, this Avro passes for text.
		const avro = ".The cat sat on the mat."
		m := received(t, "", avro, valueSchemaHeader, "stale", valueSchemaHeader, header)
		if reject := decode("source", "0:7", m, input.Options{})[0].Reject; !strings.Contains(reject.Reason, "schema id "+schema+",") ||
			reject.Content != base64.StdEncoding.EncodeToString([]byte(avro)) {
			t.Errorf("got %+v", reject)
		}
		if got := decode("source", "0:7", m, earlierEdition)[0].Document.Text; got != avro {
			t.Errorf("an earlier edition read %q", got)
		}
	}
}

func TestAKeyBecomesAnIDWithoutItsFrame(t *testing.T) {
	frame := string(framed(7, ""))
	for _, c := range []struct{ why, key, header, want string }{
		{"text", "story é", "", "story é"},
		{"no key", "", guidHeader, "0:7"},
		{"bytes", "\xff\x01", "", "0xff01"},
		{"a JSON string", frame + `"story-1"`, "", "story-1"},
		{"a JSON number", frame + `123`, "", "123"},
		{"a JSON object", frame + `{"id":1}`, "", `{"id":1}`},
		{"an Avro string", frame + "\x0estory-1", "", "story-1"},
		{"an Avro string whose length looks like a tag", frame + "\x0astory", "", "story"},
		{"a Protobuf string", frame + "\x00\x0a\x07story-1", "", "story-1"},
		{"an Avro record", frame + "\x02a\x02b", "", "0x02610262"},
		{"JSON under a header", `"story-1"`, guidHeader, "story-1"},
		{"Avro under a header", "\x0estory-1", guidHeader, "story-1"},
		{"a small long", "\x00\x00\x00\x00\x00123", "", "0x0000000000313233"},
		{"a large long", "\x00\x00\x01\x8e\x00\x01\x02\x03", "", "0x0000018e00010203"},
	} {
		m := received(t, c.key, frame+`"Text."`, keySchemaHeader, c.header)
		if got := decode("source", "0:7", m, input.Options{})[0].Document.ID; got != c.want {
			t.Errorf("%s: got %q, want %q", c.why, got, c.want)
		}
	}
	// A folder that was begun with the frames in its ids goes on so.
	m := received(t, frame+`"story-1"`, "Text.")
	if got := decode("source", "0:7", m, earlierEdition)[0].Document.ID; got != string(m.key) {
		t.Errorf("an earlier edition gave %q", got)
	}
}

package kafka

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/pipeline"
)

// itemsOf gives each message a source of its own, so that rows stay unique when a key comes again.
func (s *Source) itemsOf(partition int32, m message) []input.Item {
	place := strconv.Itoa(int(partition)) + ":" + strconv.FormatInt(m.offset, 10)
	source := "kafka:" + s.Address.Topic + ":" + place
	var items []input.Item
	if m.size > s.MaxMessage {
		const shown = 1 << 10
		items = rejected(source, fmt.Sprintf("oversized: the message has %d bytes, and --max-message-size is %d", m.size, s.MaxMessage),
			strings.ToValidUTF8(string(m.value[:min(len(m.value), shown)]), "\ufffd"))
	} else if len(m.value) > 0 { // a tombstone has no text
		items = decode(source, place, m, s.Input)
	}
	for i := range items {
		items[i].Document.KafkaPartition, items[i].Document.KafkaOffset = &partition, new(m.offset)
		if items[i].Kind == input.Rejected {
			items[i].Reject.Place = fmt.Sprintf("partition %d, offset %d", partition, m.offset)
		}
	}
	return items
}

func rejected(source, reason, content string) []input.Item {
	return []input.Item{{Kind: input.Rejected, Reject: pipeline.Reject{Source: source, Reason: reason, Content: content}}}
}

// decode reads a message's value, and names its documents by the key or else by place.
// It rejects a value that has a schema and is not JSON: only the schema could tell its text from the rest.
func decode(source, place string, m message, options input.Options) []input.Item {
	knowsHeaders := !options.Edition.Before(input.ThirdEdition)
	if !knowsHeaders {
		m.valueSchema = nil
	}
	schema, payload := unframeValue(m, options.Encoding)
	id := string(m.key)
	if knowsHeaders {
		id = keyID(m, schema != "")
	} else if !utf8.Valid(m.key) {
		id = hexID(m.key)
	}
	id = cmp.Or(id, place)
	if schema == "" {
		return input.Message(source, id, payload, options)
	}
	if startOfRecords.Match(payload) {
		options.From = cmp.Or(options.From, "jsonl")
		return input.Message(source, id, payload, options)
	}
	if text, ok := jsonString(payload); ok { // a schema of the type string
		options.From, options.Encoding = "text", "utf-8"
		return input.Message(source, id, []byte(text), options)
	}
	return rejected(source, fmt.Sprintf("not text: the value is Avro, Protobuf or the like in Confluent's framing, with schema id %s, "+
		"and is kept here in base64; copy the text to a topic of plain text or JSON", schema), base64.StdEncoding.EncodeToString(m.value))
}

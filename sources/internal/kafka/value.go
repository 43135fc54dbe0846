package kafka

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"regexp"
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
		id := cmp.Or(string(m.key), place)
		if !utf8.Valid(m.key) {
			id = "0x" + hex.EncodeToString(m.key)
		}
		items = decodeValue(source, id, m.value, s.Input)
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

// frameSize is that of Confluent's framing, which its serializers put before a value: a zero byte and a schema id.
const frameSize = 5

// startOfRecords is how JSON objects, or a list of them, begin. The reader of records says what is wrong with the rest.
var startOfRecords = regexp.MustCompile(`^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*\]\s*$`)

// decodeValue reads JSON without its framing, and rejects other framed values: only their schema can tell their text from the rest.
func decodeValue(source, id string, value []byte, options input.Options) []input.Item {
	if !isFramed(value, options.Encoding) {
		return input.Message(source, id, value, options)
	}
	payload, text := value[frameSize:], ""
	if startOfRecords.Match(payload) {
		options.From = cmp.Or(options.From, "jsonl")
		return input.Message(source, id, payload, options)
	}
	if bytes.HasPrefix(payload, []byte(`"`)) && json.Unmarshal(payload, &text) == nil { // a schema of the type string
		options.From, options.Encoding = "text", "utf-8"
		return input.Message(source, id, []byte(text), options)
	}
	return rejected(source, fmt.Sprintf("not text: the value is Avro, Protobuf or the like in Confluent's framing, with schema id %d, "+
		"and is kept here in base64; copy the text to a topic of plain text or JSON", binary.BigEndian.Uint32(value[1:])),
		base64.StdEncoding.EncodeToString(value))
}

// isFramed tells the framing from big-endian UTF-16 and UTF-32, the only text that starts with a zero byte.
func isFramed(value []byte, encoding string) bool {
	if len(value) < frameSize || value[0] != 0 {
		return false
	}
	wide := strings.Contains(encoding, "16") || strings.Contains(encoding, "32") || bytes.HasPrefix(value, []byte("\x00\x00\xfe\xff")) ||
		value[1] != 0 && isLatinUTF16(value) // as a schema id, this would be above 16 million
	return !wide || startOfRecords.Match(value[frameSize:])
}

// isLatinUTF16 reports whether most pairs of bytes start with a zero.
func isLatinUTF16(value []byte) bool {
	pairs, zeros := 0, 0
	for i := 0; i < min(len(value), 256); i += 2 {
		if pairs++; value[i] == 0 {
			zeros++
		}
	}
	return 4*zeros > 3*pairs
}

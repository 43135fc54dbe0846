package kafka

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Confluent's serializers name the schema of a key or a value in one of two ways. By default they put a frame before it:
// a zero byte and a 32-bit id. Newer ones can leave it bare and write a header instead, with that frame or with a 1 and a GUID.
const (
	frameSize = 5
	guidSize  = 16

	keySchemaHeader   = "__key_schema_id"
	valueSchemaHeader = "__value_schema_id"
)

// schemaOf spells the id in a frame or a header as the registry does. It returns "" for anything else.
func schemaOf(frame []byte) string {
	switch {
	case len(frame) >= frameSize && frame[0] == 0:
		return strconv.FormatUint(uint64(binary.BigEndian.Uint32(frame[1:])), 10)
	case len(frame) > guidSize && frame[0] == 1:
		return fmt.Sprintf("%x-%x-%x-%x-%x", frame[1:5], frame[5:7], frame[7:9], frame[9:11], frame[11:17])
	}
	return ""
}

// unframeValue returns a value's schema id and what was serialized by it. The id is "" for a value that has no schema.
func unframeValue(m message, encoding string) (schema string, payload []byte) {
	framed := isFramed(m.value, encoding)
	if schema = schemaOf(m.valueSchema); schema == "" && framed {
		return schemaOf(m.value), m.value[frameSize:]
	}
	// A stream processor may pass an old header on with a value that it has framed anew.
	if framed && json.Valid(m.value[frameSize:]) {
		return schema, m.value[frameSize:]
	}
	return schema, m.value
}

// startOfRecords is how JSON objects, or a list of them, begin. The reader of records says what is wrong with the rest.
var startOfRecords = regexp.MustCompile(`^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*\]\s*$`)

// isFramed tells a frame from big-endian UTF-16 and UTF-32, the only text that starts with a zero byte.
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

// keyID turns a key into a document's id: its text without any frame, or else its bytes in hexadecimal.
func keyID(m message, valueHasSchema bool) string {
	key := m.key
	switch {
	case startsWithFrame(key):
		text, isText := serializedText(key[frameSize:])
		// Kafka's own serializer of longs writes eight bytes, and those of most numbers start as a frame does.
		mayBeLong := len(key) == 8
		if isText && (!mayBeLong || valueHasSchema) {
			return text
		}
		if !mayBeLong {
			key = key[frameSize:]
		}
	case schemaOf(m.keySchema) != "" && len(key) > 0:
		if text, isText := serializedText(key); isText {
			return text
		}
	case isPrintable(key):
		return string(key)
	}
	return hexID(key)
}

func hexID(key []byte) string { return "0x" + hex.EncodeToString(key) }

// startsWithFrame is stricter than isFramed, since keys are often binary. Registries count from 1, and stay below 16 million.
func startsWithFrame(key []byte) bool {
	return len(key) > frameSize && key[0] == 0 && key[1] == 0 && binary.BigEndian.Uint32(key[1:]) != 0
}

// serializedText reads the keys that need no schema: any JSON, and a single string in Avro or Protobuf.
func serializedText(payload []byte) (text string, ok bool) {
	if text, ok := jsonString(payload); ok {
		return text, true
	}
	if json.Valid(payload) && isPrintable(payload) {
		return string(payload), true
	}
	size, n := binary.Varint(payload) // Avro puts the length first
	if field, isProtobuf := bytes.CutPrefix(bytes.TrimPrefix(payload, []byte{0}), []byte{0x0a}); isProtobuf && size != int64(len(payload)-n) {
		// After the index of the first message type come the tag of field 1 and its length.
		length, taken := binary.Uvarint(field)
		payload, size, n = field, int64(length), taken
	}
	if n <= 0 || size != int64(len(payload)-n) || !isPrintable(payload[n:]) {
		return "", false
	}
	return string(payload[n:]), true
}

func jsonString(payload []byte) (text string, ok bool) {
	ok = bytes.HasPrefix(payload, []byte(`"`)) && json.Unmarshal(payload, &text) == nil
	return text, ok
}

func isPrintable(data []byte) bool {
	return utf8.Valid(data) && !bytes.ContainsFunc(data, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) })
}

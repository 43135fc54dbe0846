package kafka

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// encodeBatch spans the offsets first to last, but holds only one record, as after compaction.
func encodeBatch(first, last int64, value string) []byte {
	record := kmsg.Record{Key: []byte("key"), Value: []byte(value)}
	body := record.AppendTo(nil)[1:] // without its length, which is still 0
	batch := kmsg.RecordBatch{
		FirstOffset: first, LastOffsetDelta: int32(last - first), Magic: 2, NumRecords: 1,
		Records: append(binary.AppendVarint(nil, int64(len(body))), body...),
	}
	data := batch.AppendTo(nil)
	binary.BigEndian.PutUint32(data[lengthAt:], uint32(len(data)-lengthEnd))
	binary.BigEndian.PutUint32(data[magicAt+1:], crc32.Checksum(data[checkedFrom:], castagnoli))
	return data
}

func TestTheNextOffsetIsPastTheLastWholeBatch(t *testing.T) {
	whole, cut := encodeBatch(10, 19, "kept"), encodeBatch(20, 20, "cut")
	for length := range len(cut) {
		batches, next, err := committedBatches(&kmsg.FetchResponseTopicPartition{RecordBatches: slices.Concat(whole, cut[:length])})
		if err != nil || len(batches) != 1 || next != 20 {
			t.Fatalf("with %d bytes of the next batch: %d batches, next %d, %v", length, len(batches), next, err)
		}
	}
	whole[len(whole)-2] ^= 1
	if _, _, err := committedBatches(&kmsg.FetchResponseTopicPartition{RecordBatches: whole}); err == nil {
		t.Error("a flipped bit went unnoticed")
	}
}

func FuzzMessages(f *testing.F) {
	f.Add(encodeBatch(0, 0, strings.Repeat("long ", 30))[61:], int16(0), int32(1))
	f.Fuzz(func(t *testing.T, records []byte, attributes int16, count int32) {
		const limit = 64
		for m, err := range messages(kmsg.RecordBatch{Records: records, Attributes: attributes, NumRecords: count}, limit) {
			if held := len(m.key) + len(m.value); held > limit {
				t.Errorf("holds %d bytes, with the error %v", held, err)
			}
		}
	})
}

func TestParseAddress(t *testing.T) {
	for given, want := range map[string]string{
		"kafka://a/news":                 "kafka://a:9092/news",
		"kafka://a:1,[::1],[::1]:2/x.y_": "kafka://a:1,[::1]:9092,[::1]:2/x.y_",
		"kafka://a:1":                    "write a topic as",
		"kafka:///news":                  "write a topic as",
		"kafka://a/../news":              "write a topic as",
		"kafka://me:secret@a/news":       "takes no user or password",
	} {
		address, err := ParseAddress(given)
		got := address.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) || strings.Contains(got, "secret") {
			t.Errorf("%s: got %s, want %s", given, got, want)
		}
	}
}

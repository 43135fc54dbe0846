package kafka

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"slices"

	"github.com/segmentio/kafka-go/compress"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// The layout of a record batch, and the bits of its attributes.
const (
	lengthAt, lengthEnd, magicAt, checkedFrom = 8, 12, 16, 21

	codecBits        = 0x07
	transactionalBit = 0x10
	controlBit       = 0x20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// committedBatches returns the batches of a fetch that hold committed records, and the offset after all its batches.
// That offset is 0 if no whole batch came.
func committedBatches(fetched *kmsg.FetchResponseTopicPartition) (kept []kmsg.RecordBatch, next int64, err error) {
	aborted := slices.SortedFunc(slices.Values(fetched.AbortedTransactions), func(a, b kmsg.FetchResponseTopicPartitionAbortedTransaction) int {
		return cmp.Compare(a.FirstOffset, b.FirstOffset)
	})
	aborting := map[int64]bool{}
	for data := fetched.RecordBatches; len(data) > magicAt; {
		size := lengthEnd + int64(binary.BigEndian.Uint32(data[lengthAt:]))
		if size > int64(len(data)) {
			break // the broker cuts the last batch at the size asked for
		}
		var batch kmsg.RecordBatch
		if data[magicAt] < 2 {
			return nil, 0, permanentf("it has messages in the format of Kafka before 0.11; copy them to a new topic")
		}
		if batch.ReadFrom(data[:size]) != nil || uint32(batch.CRC) != crc32.Checksum(data[checkedFrom:size], castagnoli) {
			return nil, 0, fmt.Errorf("the batch at offset %d is damaged", batch.FirstOffset)
		}
		data, next = data[size:], batch.FirstOffset+int64(batch.LastOffsetDelta)+1
		for ; len(aborted) > 0 && aborted[0].FirstOffset < next; aborted = aborted[1:] {
			aborting[aborted[0].ProducerID] = true
		}
		switch {
		case batch.Attributes&controlBit != 0:
			if aborts, err := isAbortMarker(batch); err != nil {
				return nil, 0, fmt.Errorf("the transaction marker at offset %d is damaged: %w", batch.FirstOffset, err)
			} else if aborts {
				delete(aborting, batch.ProducerID)
			}
		case batch.Attributes&transactionalBit == 0 || !aborting[batch.ProducerID]:
			kept = append(kept, batch)
		}
	}
	return kept, next, nil
}

// isAbortMarker looks at the key of a control record: a version, then 0 for abort or 1 for commit.
func isAbortMarker(batch kmsg.RecordBatch) (bool, error) {
	for marker, err := range messages(batch, 64) {
		return len(marker.key) >= 4 && binary.BigEndian.Uint16(marker.key[2:]) == 0, err
	}
	return false, nil
}

// message is one record. Of an oversized one, key and value hold only what fitted.
type message struct {
	offset     int64
	key, value []byte
	// keySchema and valueSchema are the headers in which Confluent's serializers may name the schemas.
	keySchema, valueSchema []byte
	// size is that of the whole record, with its key and headers.
	size int64
}

// messages decompresses a batch as it goes, and holds at most limit bytes of it. A message is valid until the next.
func messages(batch kmsg.RecordBatch, limit int64) iter.Seq2[message, error] {
	return func(yield func(message, error) bool) {
		var records interface {
			io.Reader
			io.ByteReader
		} = bytes.NewReader(batch.Records)
		if code := compress.Compression(batch.Attributes & codecBits); code != compress.None && batch.NumRecords > 0 {
			if code.Codec() == nil {
				yield(message{}, fmt.Errorf("unknown compression %d", code))
				return
			}
			decompressor := code.Codec().NewReader(records)
			defer func() { _ = decompressor.Close() }() // that only returns it to a pool
			records = bufio.NewReader(decompressor)
		}
		var record []byte
		for range batch.NumRecords {
			size, err := binary.ReadVarint(records)
			if err == nil && size < 0 {
				err = errRecord
			}
			if err == nil {
				// The fields before the key take at most 26 bytes.
				kept := min(size, max(limit, 32))
				record = slices.Grow(record[:0], int(kept))[:kept]
				if _, err = io.ReadFull(records, record); err == nil && kept < size {
					_, err = io.CopyN(io.Discard, records, size-kept)
				}
			}
			m := message{size: size}
			if err == nil {
				err = m.parse(record, batch.FirstOffset)
			}
			if !yield(m, err) || err != nil {
				return
			}
		}
	}
}

var errRecord = errors.New("malformed record")

// parse reads a record: attributes, time, offset, key, value and headers. The record may have been cut short.
func (m *message) parse(record []byte, firstOffset int64) error {
	rest := bytes.NewBuffer(record)
	rest.Next(1)
	_, timeErr := binary.ReadVarint(rest)
	delta, offsetErr := binary.ReadVarint(rest)
	if timeErr != nil || offsetErr != nil {
		return errRecord
	}
	m.offset = firstOffset + delta
	whole := true
	field := func() []byte {
		size, err := binary.ReadVarint(rest)
		whole = whole && err == nil && size <= int64(rest.Len())
		return rest.Next(int(min(max(size, 0), int64(rest.Len()))))
	}
	m.key, m.value = field(), field()
	if !whole && int64(len(record)) == m.size {
		return errRecord
	}
	// Of two headers with one name the last counts, as in Kafka's own client.
	for headers, _ := binary.ReadVarint(rest); headers > 0 && whole; headers-- {
		switch name, value := field(), field(); string(name) {
		case keySchemaHeader:
			m.keySchema = value
		case valueSchemaHeader:
			m.valueSchema = value
		}
	}
	return nil
}

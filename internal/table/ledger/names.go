package ledger

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// PartName is the place of a part in its partition.
type PartName struct {
	Stream string
	Number int64
}

// A part's rejects have its name, with another suffix.
const (
	PartSuffix    = ".parquet"
	RejectsSuffix = ".jsonl"
)

// WithSuffix gives the name of a file. Names sort by stream, and then by number.
func (n PartName) WithSuffix(suffix string) string {
	prefix := "part-"
	if answerStreams.MatchString(n.Stream) {
		prefix = ""
	}
	return fmt.Sprintf("%s%s-%08d%s", prefix, n.Stream, n.Number, suffix)
}

func (n PartName) String() string { return n.WithSuffix(PartSuffix) }

// ParsePartName undoes WithSuffix. It reports false for the name of any other file.
func ParsePartName(file, suffix string) (PartName, bool) {
	stem := strings.TrimSuffix(strings.TrimPrefix(file, "part-"), suffix)
	dash := strings.LastIndexByte(stem, '-')
	number, err := strconv.ParseInt(stem[dash+1:], 10, 64)
	name := PartName{stem[:max(dash, 0)], number}
	return name, err == nil && name.WithSuffix(suffix) == file
}

var (
	kafkaStreams = regexp.MustCompile(`-p\d{5,}$`)
	// answerStreams are those of shards with the kind of answer in front, which starts a file's name in place of "part".
	answerStreams = regexp.MustCompile(`^[a-z]+-g\d{5,}-s\d{5,}$`)
)

// IsKafka reports whether the stream is that of a Kafka partition.
func (n PartName) IsKafka() bool { return kafkaStreams.MatchString(n.Stream) }

// UnmarkedStream takes the rows of a source that cannot resume.
const UnmarkedStream = "rows"

// ShardStream names the stream of a shard, which is another in each Generation.
func ShardStream(generation, shard int) string { return fmt.Sprintf("g%05d-s%05d", generation, shard) }

// KafkaStream names the stream of a Kafka partition.
func KafkaStream(topic string, partition int32) string {
	return fmt.Sprintf("%s-p%05d", topic, partition)
}

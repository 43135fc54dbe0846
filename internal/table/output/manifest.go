// Package output writes and reads output folders, and holds the protocol that commits each sentence once.
//
// A partition, model=<id>, holds streams of numbered parts: a stream for each shard or Kafka partition. A part says which
// input it covers, and is published only if its number is free. So the output is the only checkpoint, and of two
// writers that start from the same place only one can commit.
package output

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/columns"
)

// A part and the settings of a partition have the version of their schema. Other records have the version in which
// their kind came, so that an older arcmill refuses only what it would misread.
const (
	// Version is that of the first release.
	Version       = 1
	newestVersion = int(columns.Newest)
)

// The keys of a part's footer.
const (
	modelKey    = "arcmill.model"
	versionKey  = "arcmill.schema_version"
	manifestKey = "arcmill.part"
)

// Manifest is what a part's footer says of it.
type Manifest struct {
	// ID is random. It lets a writer know its own part after an upload whose answer was lost.
	ID      string    `json:"id"`
	Stream  string    `json:"stream"`
	Number  int64     `json:"number"`
	Written time.Time `json:"written"`
	Totals
	Kafka *Offsets `json:"kafka,omitempty"`
	// Seals marks an empty part that ends its stream for good.
	Seals bool `json:"seals,omitempty"`
	// Settings repeat those of the partition, whose own record a rule that deletes by age may take. The first release wrote none.
	Settings Settings `json:"settings,omitempty"`
	// Copied is set by compaction. It names the last part of each stream of the original that this part holds.
	Copied map[string]lastCopied `json:"copied,omitempty"`
	// Two gzipped blocks of JSON Lines lie just before the footer: the spans of input, then the rejects.
	// There they are committed with the rows, yet a query never has to read them.
	SpanBytes   int64 `json:"span_bytes"`
	RejectBytes int64 `json:"reject_bytes"`
}

// Name is that of the part's file.
func (m Manifest) Name() string { return m.place().String() }

func (m Manifest) place() partName { return partName{m.Stream, m.Number} }

// Summary is all that a part says of the input that it covers.
type Summary struct {
	Manifest
	Spans []Span `json:"spans,omitempty"`
}

// fromKafka reports whether the part was parsed from a topic, or reparsed from such parts. Those may be deleted by age.
func (s *Summary) fromKafka() bool {
	return s.Kafka != nil || slices.ContainsFunc(s.Spans, func(span Span) bool {
		_, name, isPart := span.reparsedPart()
		return isPart && name.isKafka() || span.Reparsed != nil && span.Reparsed.fromKafka()
	})
}

// Totals count what a part or a partition holds.
type Totals struct {
	Sentences int64 `json:"sentences"`
	Words     int64 `json:"words"`
	Rejects   int64 `json:"rejects"`
	// Foreign counts the sentences with that status.
	Foreign int64 `json:"foreign"`
}

func (t *Totals) add(more Totals) {
	t.Sentences += more.Sentences
	t.Words += more.Words
	t.Rejects += more.Rejects
	t.Foreign += more.Foreign
}

// Offsets are the range [From, To) of a Kafka partition.
type Offsets struct {
	Topic string `json:"topic"`
	// TopicID tells a topic from a later one of the same name. Brokers before 2.8 give none.
	TopicID   string `json:"topic_id,omitempty"`
	Partition int32  `json:"partition"`
	From      int64  `json:"from"`
	To        int64  `json:"to"`
	// Skipped counts the offsets just before From that had expired, and that the user chose to go on without.
	Skipped int64 `json:"skipped,omitempty"`
}

// sameTopic is false for a topic that was created anew.
func (o Offsets) sameTopic(other Offsets) bool {
	return o.TopicID == other.TopicID || o.TopicID == "" || other.TopicID == ""
}

// Span is the range [From, To) of the items of one input: its pieces of documents, rejects and empty records.
type Span struct {
	Source string `json:"source"`
	// Path is absolute and has no links, so that a file is known under any of its names.
	Path string `json:"path,omitempty"`
	Stamp
	// Edition is the one that made the items, or 0 for the first.
	Edition input.Edition `json:"edition,omitempty"`
	From    int64         `json:"from"`
	To      int64         `json:"to"`
	// Digest is a hash of the items [0, To).
	Digest uint64 `json:"digest,string"`
	// Done says that no item followed.
	Done bool `json:"done"`
	// Pieces and Sentences count what the items gave. NextIndex is that of the sentence after the last piece.
	Pieces    int   `json:"pieces"`
	Sentences int64 `json:"sentences"`
	NextIndex int64 `json:"next_index"`
	// Reparsed is set when the input is a part of an earlier output, and is Done. It lets this partition take up that one's input.
	Reparsed *Summary `json:"reparsed,omitempty"`
}

// Stamp changes whenever a file does, and sometimes when it does not.
type Stamp struct {
	Size int64 `json:"size"`
	// Modified and Changed are the file's mtime and ctime in nanoseconds.
	Modified int64 `json:"modified"`
	Changed  int64 `json:"changed"`
}

// Extend joins the span that follows s to it.
func (s *Span) Extend(next Span) {
	if next.Pieces == 0 {
		next.NextIndex = s.NextIndex
	}
	next.From = s.From
	next.Pieces += s.Pieces
	next.Sentences += s.Sentences
	*s = next
}

// partName is the place of a part in its partition.
type partName struct {
	stream string
	number int64
}

const (
	partSuffix    = ".parquet"
	rejectsSuffix = ".jsonl"
)

func (n partName) withSuffix(suffix string) string {
	return fmt.Sprintf("part-%s-%08d%s", n.stream, n.number, suffix)
}

func (n partName) String() string { return n.withSuffix(partSuffix) }

func parsePartName(file, suffix string) (partName, bool) {
	stem := strings.TrimSuffix(strings.TrimPrefix(file, "part-"), suffix)
	dash := strings.LastIndexByte(stem, '-')
	number, err := strconv.ParseInt(stem[dash+1:], 10, 64)
	name := partName{stem[:max(dash, 0)], number}
	return name, err == nil && name.withSuffix(suffix) == file
}

var kafkaStreams = regexp.MustCompile(`-p\d{5,}$`)

func (n partName) isKafka() bool { return kafkaStreams.MatchString(n.stream) }

// unmarkedStream takes the rows of a source that cannot resume.
const unmarkedStream = "rows"

func shardStream(generation, shard int) string { return fmt.Sprintf("g%05d-s%05d", generation, shard) }

func kafkaStream(topic string, partition int32) string {
	return fmt.Sprintf("%s-p%05d", topic, partition)
}

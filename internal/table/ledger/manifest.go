package ledger

import (
	"slices"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/columns"
)

// A part and the settings of a partition have the version of their schema. Other records have the version in which
// their kind came, so that an older arcmill refuses only what it would misread.
const (
	// Version is that of the first release.
	Version       = 1
	NewestVersion = int(columns.Newest)
)

// The keys of a part's footer.
const (
	ModelKey    = "arcmill.model"
	VersionKey  = "arcmill.schema_version"
	ManifestKey = "arcmill.part"
	// AnswersKey has the manifest in a part of facts or matches, so that nothing takes that for a part of sentences.
	AnswersKey = "arcmill.answers"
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
	Copied map[string]LastCopied `json:"copied,omitempty"`
	// Two gzipped blocks of JSON Lines lie just before the footer: the spans of input, then the rejects.
	// There they are committed with the rows, yet a query never has to read them.
	SpanBytes   int64 `json:"span_bytes"`
	RejectBytes int64 `json:"reject_bytes"`
}

// Name is that of the part's file.
func (m Manifest) Name() string { return m.Place().String() }

// Place is where the part was written, whatever its file is called now.
func (m Manifest) Place() PartName { return PartName{m.Stream, m.Number} }

// Summary is all that a part says of the input that it covers.
type Summary struct {
	Manifest
	Spans []Span `json:"spans,omitempty"`
}

// IsByLine reports whether the part, or one that it was reparsed from, was read with a sentence on each line.
func (s *Summary) IsByLine() bool {
	return s.Settings.IsByLine() || slices.ContainsFunc(s.Spans, func(span Span) bool { return span.Reparsed != nil && span.Reparsed.IsByLine() })
}

// fromKafka reports whether the part was parsed from a topic, or reparsed from such parts. Those may be deleted by age.
func (s *Summary) fromKafka() bool {
	return s.Kafka != nil || slices.ContainsFunc(s.Spans, func(span Span) bool {
		_, name, isPart := span.ReparsedPart()
		return isPart && name.IsKafka() || span.Reparsed != nil && span.Reparsed.fromKafka()
	})
}

// Totals count what a part or a partition holds.
type Totals struct {
	Sentences int64 `json:"sentences"`
	Words     int64 `json:"words"`
	Rejects   int64 `json:"rejects"`
	// Foreign counts the sentences with that status.
	Foreign int64 `json:"foreign"`
	// Answers counts the rows of a folder of facts or matches. The other numbers are then those of the sentences that were read.
	Answers int64 `json:"answers,omitempty"`
}

// Add counts more.
func (t *Totals) Add(more Totals) {
	t.Sentences += more.Sentences
	t.Words += more.Words
	t.Rejects += more.Rejects
	t.Foreign += more.Foreign
	t.Answers += more.Answers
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

// SameTopic is false for a topic that was created anew.
func (o Offsets) SameTopic(other Offsets) bool {
	return o.TopicID == other.TopicID || o.TopicID == "" || other.TopicID == ""
}

// Span is the range [From, To) of the items of one input, such as a file. An item is what reading gives at each step: a piece
// of a document, a reject or an empty record. To resume, a run reads the input again, passes over To items, and checks their Digest.
type Span struct {
	Source string `json:"source"`
	// Path is absolute and has no links, so that a file is known under any of its names.
	Path string `json:"path,omitempty"`
	// Birth is the file's inode and time of creation, where the system tells them. It knows a file that was renamed and touched.
	Birth string `json:"birth,omitempty"`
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
	// Before counts the sentences of the input that came before the span, or is -1 if that is unknown. Only a folder of answers sets it.
	Before int64 `json:"before,omitempty"`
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

// LastCopied is how far a stream of the original has been copied.
type LastCopied struct {
	Number int64  `json:"number"`
	ID     string `json:"id"`
}

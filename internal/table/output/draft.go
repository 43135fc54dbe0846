package output

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// The defaults of Limits.
const (
	DefaultPartSize = 128 << 20
	DefaultPartAge  = 5 * time.Minute
)

// Limits say when a part is committed: at about Size bytes, or Age after its first row, whichever comes first.
type Limits struct {
	Size int64
	Age  time.Duration
}

const (
	// GroupMemory is the Memory of the rows that make a row group: about 130,000 words.
	GroupMemory = 24 << 20
	// MemoryPerByte is about how many bytes of rows in memory make one byte of Parquet.
	MemoryPerByte = 10

	MemoryPerSentence, MemoryPerWord = 200, 170
)

// Memory is about how many bytes some rows of one document take.
func Memory(rows []sentence.Sentence) (bytes int64) {
	for i := range rows {
		if bytes += int64(MemoryPerSentence + len(rows[i].Text) + MemoryPerWord*len(rows[i].Tokens)); i == 0 {
			bytes += int64(len(rows[i].DocID) + rows[i].Meta.Size())
		}
	}
	return bytes
}

// Contents is what a part holds beside its rows. It is gathered apart from the Draft, so that one goroutine can take
// batches while another writes.
type Contents struct {
	table          *Table
	manifest       ledger.Manifest
	span           *ledger.Span
	spans, rejects block
}

// Draft is a part that is being written. One goroutine uses it at a time.
type Draft struct {
	claim *Claim
	name  ledger.PartName
	// file is created with the first bytes.
	file   store.Draft
	size   int64
	groups []columns.Layout
	// ending is set in a folder of answers.
	ending Ending
}

// NextPart takes the claim's next number. The parts must be committed in the order in which they were taken.
func (c *Claim) NextPart() (*Draft, *Contents) {
	name := c.next
	c.next.Number++
	return &Draft{claim: c, name: name, ending: c.table.emptyAnswers}, &Contents{table: c.table, manifest: ledger.Manifest{ID: rand.Text(), Stream: name.Stream, Number: name.Number}}
}

// Count adds to the totals.
func (c *Contents) Count(more ledger.Totals) { c.manifest.Add(more) }

// Count gives the totals of some rows.
func Count(rows []sentence.Sentence) (totals ledger.Totals) {
	totals.Sentences = int64(len(rows))
	for i := range rows {
		totals.Words += int64(len(rows[i].Tokens))
		if rows[i].Status == sentence.Foreign {
			totals.Foreign++
		}
	}
	return totals
}

// Reject adds records that could not be parsed.
func (c *Contents) Reject(rejects []pipeline.Reject) error {
	for _, reject := range rejects {
		c.manifest.Rejects++
		if err := c.rejects.add(reject); err != nil {
			return err
		}
	}
	return nil
}

// Cover notes more input that the part holds. The offsets may be nil.
func (c *Contents) Cover(offsets *ledger.Offsets, spans []ledger.Span) error {
	if offsets != nil {
		if c.manifest.Kafka == nil {
			c.manifest.Kafka = new(*offsets)
		}
		c.manifest.Kafka.To = offsets.To
	}
	for _, span := range spans {
		if summary := c.table.earlierParts[span.Source]; summary != nil && span.Done {
			span.Reparsed = summary
		}
		if c.span != nil && c.span.Source == span.Source && c.span.To == span.From {
			c.span.Extend(span)
			continue
		}
		if err := c.endSpan(); err != nil {
			return err
		}
		c.span = &span
	}
	return nil
}

func (c *Contents) endSpan() error {
	if c.span == nil {
		return nil
	}
	return c.spans.add(c.span)
}

// Full says that the part must be committed, because its spans and rejects wait in memory.
func (c *Contents) Full() bool {
	const most = 16 << 20
	return c.spans.Len()+c.rejects.Len() >= most
}

// Add appends a row group.
func (d *Draft) Add(group *columns.Group) error {
	if err := d.write(group.Content); err != nil {
		return d.claim.table.unwritable(err)
	}
	d.groups = append(d.groups, group.At(d.size-int64(len(group.Content))))
	return nil
}

// Size is the number of bytes so far.
func (d *Draft) Size() int64 { return d.size }

func (d *Draft) write(content []byte) (err error) {
	if d.file == nil {
		if d.file, err = d.claim.table.Store.Draft(d.name.String()); err != nil {
			return err
		}
		if d.ending == nil {
			content = slices.Concat([]byte(columns.Magic), content)
		}
	}
	d.size += int64(len(content))
	_, err = d.file.Write(content)
	return err
}

// Scratch returns a file beside the draft, for the caller to discard. A crash leaves it to be tidied as a draft is.
func (d *Draft) Scratch() (store.Draft, error) {
	file, err := d.claim.table.Store.Draft(d.name.String())
	return file, d.Explain(err)
}

// Explain words a failure to write the draft or its scratch file. It passes nil on.
func (d *Draft) Explain(err error) error { return d.claim.table.unwritable(err) }

// Discard frees the draft, committed or not.
func (d *Draft) Discard() {
	if d.file != nil {
		d.file.Discard()
		d.file = nil
	}
}

// Commit describes a part that was committed, or that lost to another writer's.
type Commit struct {
	ledger.Manifest
	Won   bool
	Bytes int64
	Took  time.Duration
}

// Commit publishes the part unless another writer has taken its number, in which case the claim is lost.
// It calls observe as soon as it knows which.
func (d *Draft) Commit(ctx context.Context, contents *Contents, observe func(Commit)) error {
	t, started := d.claim.table, time.Now()
	if err := t.pin(ctx); err != nil {
		return err
	}
	contents.manifest.Settings = t.pinned.Settings()
	won, err := d.publish(ctx, contents)
	if err != nil {
		return t.unwritable(err)
	}
	if !won {
		d.claim.lost.Store(true)
	}
	if observe(Commit{contents.manifest, won, d.size, time.Since(started)}); !won {
		return nil
	}
	return t.unwritable(d.afterCommit(ctx, contents.manifest))
}

// publish slips the spans and rejects in between the rows and the footer, where no query looks.
func (d *Draft) publish(ctx context.Context, contents *Contents) (won bool, err error) {
	t, manifest := d.claim.table, &contents.manifest
	if err := contents.endSpan(); err != nil {
		return false, err
	}
	spans, rejects := contents.spans.finish(), contents.rejects.finish()
	manifest.Written, manifest.SpanBytes, manifest.RejectBytes = time.Now().UTC(), int64(len(spans)), int64(len(rejects))
	described, err := json.Marshal(manifest)
	if err != nil {
		return false, err
	}
	end, err := d.end(string(described))
	if err == nil {
		footer := len(end) - int(columns.FooterSize(end))
		err = d.write(slices.Concat(end[:footer], spans, rejects, end[footer:]))
	}
	if err == nil {
		err = d.file.Publish(ctx)
	}
	if !errors.Is(err, fs.ErrExist) {
		return err == nil, err
	}
	// The name may have been taken by this very draft, in an upload whose answer was lost.
	there, err := t.Part(ctx, manifest.Name())
	if err != nil {
		return false, err
	}
	defer there.Close()
	return there.ID == manifest.ID, nil
}

// end gives the last bytes of the Parquet file, whose footer has the manifest.
func (d *Draft) end(manifest string) ([]byte, error) {
	t := d.claim.table
	schema := t.schema
	if t.Terms.Exist() { // a handover seals streams before Use has settled the run's columns
		schema = t.Terms.Schema
	}
	keys := map[string]string{ledger.ModelKey: t.Model, ledger.VersionKey: strconv.Itoa(int(schema.Version))}
	if d.ending != nil {
		keys[ledger.AnswersKey] = manifest
		return d.ending(keys)
	}
	keys[ledger.ManifestKey] = manifest
	return (&columns.Footer{Groups: d.groups, Keys: keys}).Encode(schema)
}

func (d *Draft) afterCommit(ctx context.Context, manifest ledger.Manifest) error {
	t := d.claim.table
	if manifest.Rejects > 0 {
		if err := t.publishRejects(ctx, manifest.Place()); err != nil {
			return err
		}
	}
	if d.claim.Committed != nil {
		d.claim.Committed(manifest)
	}
	t.ends.note(manifest)
	t.tidyNowAndThen(ctx)
	// Another run may have finished, and marked the partition complete, since this one started.
	return t.MarkIncomplete(ctx)
}

// block gathers gzipped JSON Lines. It compresses them in rounds, because a compressor takes a megabyte,
// and hundreds of parts may be open.
type block struct {
	bytes.Buffer
	waiting bytes.Buffer
}

func (b *block) add(value any) error {
	const round = 128 << 10
	lines := json.NewEncoder(&b.waiting)
	lines.SetEscapeHTML(false)
	if err := lines.Encode(value); err != nil {
		return fmt.Errorf("encode %T: %w", value, err)
	}
	if b.waiting.Len() >= round {
		b.finish()
	}
	return nil
}

// finish appends what waits as one more member of the gzip stream, and returns the whole.
func (b *block) finish() []byte {
	if b.waiting.Len() > 0 {
		zip := gzip.NewWriter(&b.Buffer)
		_, _ = zip.Write(b.waiting.Bytes()) // it writes to memory
		_ = zip.Close()
		b.waiting = bytes.Buffer{}
	}
	return b.Bytes()
}

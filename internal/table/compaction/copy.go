package compaction

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// piece is one row group of the original, ready to be added to the copy.
type piece struct {
	first bool
	// part and rejects come with the first piece of a part.
	part    ledger.Summary
	rejects []pipeline.Reject
	// A large row group stays one, and is encoded by the worker that read it. Small ones are only loaded, to be joined.
	encoded *columns.Group
	loaded  *columns.Columns
	memory  int64
	// Totals are what the piece adds to those of the copy.
	ledger.Totals
}

// copyParts decodes every page and encodes it again, so that damage is not copied.
func (c *compactor) copyParts(ctx context.Context, parts []*ledger.Entry, claimFor func(stream string) *output.Claim) error {
	// A run of parse may have gone on in the copy. What it has parsed is left out.
	floors := map[string]int64{}
	for stream, offsets := range c.held.Offsets {
		floors[stream] = offsets.To
	}
	out := &copyWriter{compactor: c}
	defer out.discard()
	for next, err := range reading.EachGroup(ctx, c.from.Of(parts...), 1+runtime.GOMAXPROCS(0), func(ctx context.Context, part *ledger.Entry, group ledger.RowGroup) (*piece, error) {
		return c.readPiece(ctx, part, group, floors[part.Stream])
	}) {
		if err == nil && next.first {
			err = out.begin(ctx, claimFor(next.part.Stream), next)
		}
		if err == nil {
			err = out.add(next)
		}
		if err != nil {
			return err
		}
	}
	return out.commit(ctx)
}

func (c *compactor) readPiece(ctx context.Context, entry *ledger.Entry, group ledger.RowGroup, floor int64) (p *piece, err error) {
	part := group.Part
	if p = (&piece{first: group.Index == 0}); p.first {
		p.part = entry.Summary
		if p.rejects, err = part.ReadRejects(); err != nil {
			return nil, err
		}
		p.rejects = slices.DeleteFunc(p.rejects, func(r pipeline.Reject) bool {
			offset, err := strconv.ParseInt(r.Source[strings.LastIndexByte(r.Source, ':')+1:], 10, 64)
			return floor > 0 && err == nil && offset < floor
		})
	}
	switch offsets := part.Kafka; {
	case len(part.Groups) == 0 || offsets != nil && offsets.To <= floor:
		return p, nil
	case offsets != nil && offsets.From < floor:
		return p, c.readFromFloor(ctx, group, floor, p)
	case p.first:
		p.Totals = ledger.Totals{Sentences: part.Sentences, Words: part.Words, Foreign: part.Foreign}
	}
	if p.loaded, err = group.Load(); err != nil {
		return nil, err
	}
	if p.memory = part.Groups[group.Index].Rows*output.MemoryPerSentence + p.loaded.Count("tokens")*output.MemoryPerWord + p.loaded.TextBytes(); p.memory >= output.GroupMemory/2 {
		encoder := columns.NewEncoder(c.target.Schema())
		encoder.AddColumns(p.loaded)
		p.loaded.Release()
		p.loaded = nil
		p.encoded, err = encoder.Finish()
	}
	return p, err
}

// readFromFloor reads a row group of the one part that holds both offsets that the copy has, and new ones.
func (c *compactor) readFromFloor(ctx context.Context, group ledger.RowGroup, floor int64, p *piece) error {
	encoder := columns.NewEncoder(c.target.Schema())
	err := group.Decode(ctx, columns.All, func(rows []sentence.Sentence) error {
		rows = slices.DeleteFunc(rows, func(row sentence.Sentence) bool { return row.KafkaOffset != nil && *row.KafkaOffset < floor })
		p.Add(output.Count(rows))
		encoder.Add(rows)
		return nil
	})
	if err == nil && p.Sentences > 0 {
		p.encoded, err = encoder.Finish()
	}
	return err
}

// copyWriter fills the parts of the copy.
type copyWriter struct {
	*compactor
	claim    *output.Claim
	draft    *output.Draft
	contents *output.Contents
	// encoder has the rows of the unfinished row group, which would take up memory bytes.
	encoder *columns.Encoder
	memory  int64
}

// begin makes ready for the rows of the original's next part, and notes the input that it covers.
func (w *copyWriter) begin(ctx context.Context, claim *output.Claim, p *piece) error {
	part := &p.part
	offsets, err := w.follow(part)
	if err != nil {
		// What came before is sound.
		return cmp.Or(w.commit(ctx), err)
	}
	// A skip can be recorded only at the start of a part.
	if w.draft != nil && (claim != w.claim || w.draft.Size()+w.memory/output.MemoryPerByte >= w.PartSize || w.contents.Full() || offsets != nil && offsets.Skipped > 0) {
		if err := w.commit(ctx); err != nil {
			return err
		}
	}
	w.PartsRead++
	if part.Kafka != nil && offsets == nil {
		return nil
	}
	if w.draft == nil {
		w.claim = claim
		w.draft, w.contents = claim.NextPart()
	}
	w.contents.Copied(part.Manifest)
	return cmp.Or(w.contents.Reject(p.rejects), w.contents.Cover(offsets, part.Spans))
}

// follow checks that a part goes on where the copy ends. For one from Kafka it returns the offsets that are new, if any.
func (w *copyWriter) follow(part *ledger.Summary) (*ledger.Offsets, error) {
	if part.Kafka != nil {
		return w.followOffsets(part)
	}
	w.held.AddSpans(part.Name(), part)
	if w.held.Finish(); len(w.held.Faults) > 0 {
		return nil, w.diverged(w.held.FirstFaults())
	}
	return nil, nil
}

func (w *copyWriter) followOffsets(part *ledger.Summary) (*ledger.Offsets, error) {
	offsets, known := *part.Kafka, w.held.Offsets[part.Stream]
	if known != nil {
		switch missing := offsets.From - known.To; {
		case !known.SameTopic(offsets):
			return nil, w.diverged("their topics have the same name, but one was created anew")
		case offsets.To <= known.To:
			return nil, nil
		case missing <= 0:
			offsets.From, offsets.Skipped = known.To, 0
		default: // the original skipped them, or they expired and the user has agreed to that
			offsets.Skipped = missing
		}
	}
	w.held.Offsets[part.Stream] = &offsets
	return &offsets, nil
}

func (w *copyWriter) add(p *piece) error {
	if p.encoded == nil && p.loaded == nil {
		return nil
	}
	if w.contents.Count(p.Totals); p.encoded != nil {
		return cmp.Or(w.endGroup(), w.draft.Add(p.encoded))
	}
	if w.encoder == nil {
		w.encoder = columns.NewEncoder(w.target.Schema())
	}
	w.encoder.AddColumns(p.loaded)
	p.loaded.Release()
	if w.memory += p.memory; w.memory >= output.GroupMemory {
		return w.endGroup()
	}
	return nil
}

func (w *copyWriter) endGroup() error {
	if w.encoder == nil {
		return nil
	}
	group, err := w.encoder.Finish()
	if w.encoder, w.memory = nil, 0; err != nil {
		return err
	}
	return w.draft.Add(group)
}

func (w *copyWriter) commit(ctx context.Context) error {
	if w.draft == nil {
		return nil
	}
	defer w.discard()
	if err := w.endGroup(); err != nil {
		return err
	}
	if !w.claim.Lost() {
		if err := w.draft.Commit(ctx, w.contents, w.observe); err != nil {
			return err
		}
	}
	if w.claim.Lost() {
		return w.overtaken()
	}
	return nil
}

func (c *compactor) observe(commit output.Commit) {
	if commit.Won {
		c.Written++
		c.Add(commit.Totals)
	}
	if c.Observe != nil {
		c.Observe(commit)
	}
}

func (w *copyWriter) discard() {
	if w.draft != nil {
		w.draft.Discard()
		w.draft = nil
	}
}

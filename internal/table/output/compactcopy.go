package output

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// piece is one row group of the original, ready to be added to the copy.
type piece struct {
	first bool
	// part and rejects come with the first piece of a part.
	part    Summary
	rejects []pipeline.Reject
	// A large row group stays one, and is encoded by the worker that read it. Small ones are only loaded, to be joined.
	encoded *columns.Group
	loaded  *columns.Columns
	memory  int64
	// Totals are what the piece adds to those of the copy.
	Totals
}

// copyParts decodes every page and encodes it again, so that damage is not copied.
func (c *compactor) copyParts(ctx context.Context, names []string, claimFor func(stream string) *Claim) error {
	// A run of parse may have gone on in the copy. What it has parsed is left out.
	floors := map[string]int64{}
	for stream, offsets := range c.ledger.offsets {
		floors[stream] = offsets.To
	}
	out := &copyWriter{compactor: c}
	defer out.discard()
	for next, err := range eachGroup(ctx, c.from, names, 1+runtime.GOMAXPROCS(0), func(ctx context.Context, group rowGroup) (*piece, error) {
		return c.readPiece(ctx, group, floors[group.part.Stream])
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

func (c *compactor) readPiece(ctx context.Context, group rowGroup, floor int64) (p *piece, err error) {
	part := group.part
	if p = (&piece{first: group.index == 0}); p.first {
		if part.Model != c.from.Model || !strings.HasSuffix(part.location, part.Name()) {
			return nil, fmt.Errorf("%s is a copy of %s of model %s; delete it", part.location, part.Name(), part.Model)
		}
		if p.part, err = part.summary(); err != nil {
			return nil, err
		}
		if p.rejects, err = part.rejects(); err != nil {
			return nil, err
		}
		p.rejects = slices.DeleteFunc(p.rejects, func(r pipeline.Reject) bool {
			offset, err := strconv.ParseInt(r.Source[strings.LastIndexByte(r.Source, ':')+1:], 10, 64)
			return floor > 0 && err == nil && offset < floor
		})
	}
	switch offsets := part.Kafka; {
	case len(part.groups) == 0 || offsets != nil && offsets.To <= floor:
		return p, nil
	case offsets != nil && offsets.From < floor:
		return p, c.readFromFloor(ctx, group, floor, p)
	case p.first:
		p.Totals = Totals{Sentences: part.Sentences, Words: part.Words, Foreign: part.Foreign}
	}
	if p.loaded, err = group.load(); err != nil {
		return nil, err
	}
	if p.loaded.Count("entities") > 0 {
		c.target.checkRoomForEntities()
	}
	if p.memory = part.groups[group.index].Rows*memoryPerSentence + p.loaded.Count("tokens")*memoryPerWord + p.loaded.TextBytes(); p.memory >= GroupMemory/2 {
		encoder := columns.NewEncoder(c.target.schema)
		encoder.AddColumns(p.loaded)
		p.loaded.Release()
		p.loaded = nil
		p.encoded, err = encoder.Finish()
	}
	return p, err
}

// readFromFloor reads a row group of the one part that holds both offsets that the copy has, and new ones.
func (c *compactor) readFromFloor(ctx context.Context, group rowGroup, floor int64, p *piece) error {
	encoder := columns.NewEncoder(c.target.schema)
	err := group.decode(ctx, columns.All, func(rows []sentence.Sentence) error {
		rows = slices.DeleteFunc(rows, func(row sentence.Sentence) bool { return row.KafkaOffset != nil && *row.KafkaOffset < floor })
		p.add(c.target.count(rows))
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
	claim    *Claim
	draft    *Draft
	contents *Contents
	// encoder has the rows of the unfinished row group, which would take up memory bytes.
	encoder *columns.Encoder
	memory  int64
}

// begin makes ready for the rows of the original's next part, and notes the input that it covers.
func (w *copyWriter) begin(ctx context.Context, claim *Claim, p *piece) error {
	part := &p.part
	offsets, err := w.follow(part)
	if err != nil {
		// What came before is sound.
		return cmp.Or(w.commit(ctx), err)
	}
	// A skip can be recorded only at the start of a part.
	if w.draft != nil && (claim != w.claim || w.draft.size+w.memory/MemoryPerByte >= w.PartSize || w.contents.Full() || offsets != nil && offsets.Skipped > 0) {
		if err := w.commit(ctx); err != nil {
			return err
		}
	}
	w.PartsRead++
	w.copied[part.Stream] = lastCopied{part.Number, part.ID}
	if part.Kafka != nil && offsets == nil {
		return nil
	}
	if w.draft == nil {
		w.claim = claim
		w.draft, w.contents = claim.NextPart()
		w.contents.manifest.Copied = map[string]lastCopied{}
	}
	w.contents.manifest.Copied[part.Stream] = w.copied[part.Stream]
	return cmp.Or(w.contents.Reject(p.rejects), w.contents.Cover(offsets, part.Spans))
}

// follow checks that a part goes on where the copy ends. For one from Kafka it returns the offsets that are new, if any.
func (w *copyWriter) follow(part *Summary) (*Offsets, error) {
	last, begun := w.copied[part.Stream]
	follows := begun && part.Number == last.Number+1 || !begun && part.Number == 0
	if part.Kafka != nil {
		return w.followOffsets(part, follows)
	}
	if w.ledger.addSpans(part.Name(), part); !follows && !part.Seals && (!w.ledger.fromKafka || begun && !w.SkipExpired) {
		w.ledger.fault("the part before %s is missing", part.Name())
	}
	if w.ledger.finish(); len(w.ledger.Faults) > 0 {
		return nil, w.diverged(w.ledger.firstFaults())
	}
	return nil, nil
}

func (w *copyWriter) followOffsets(part *Summary, follows bool) (*Offsets, error) {
	offsets, known := *part.Kafka, w.ledger.offsets[part.Stream]
	if known != nil {
		switch missing := offsets.From - known.To; {
		case !known.sameTopic(offsets):
			return nil, w.diverged("their topics have the same name, but one was created anew")
		case offsets.To <= known.To:
			return nil, nil
		case missing <= 0:
			offsets.From, offsets.Skipped = known.To, 0
		case missing <= part.skippedSince(known.To, follows) || w.SkipExpired:
			offsets.Skipped = missing
		default:
			return nil, fmt.Errorf("%s: offsets %d to %d of %s partition %d were deleted before they were compacted; add --skip-expired to go on without them",
				w.from, known.To, offsets.From-1, offsets.Topic, offsets.Partition)
		}
	}
	w.ledger.offsets[part.Stream] = &offsets
	return &offsets, nil
}

func (w *copyWriter) add(p *piece) error {
	if p.encoded == nil && p.loaded == nil {
		return nil
	}
	if w.contents.manifest.add(p.Totals); p.encoded != nil {
		return cmp.Or(w.endGroup(), w.draft.Add(p.encoded))
	}
	if w.encoder == nil {
		w.encoder = columns.NewEncoder(w.target.schema)
	}
	w.encoder.AddColumns(p.loaded)
	p.loaded.Release()
	if w.memory += p.memory; w.memory >= GroupMemory {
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

func (c *compactor) observe(commit Commit) {
	if commit.Won {
		c.Written++
		c.add(commit.Totals)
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

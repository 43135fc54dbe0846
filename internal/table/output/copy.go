package output

import (
	"cmp"
	"context"
	"maps"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
)

// OpenCopy opens the partition of the folder out that takes a compacted copy of another. It has the original's model
// and settings, and the original's columns if the folder is new.
func OpenCopy(ctx context.Context, out string, original *reading.Snapshot, skipExpired bool, options store.Options) (*Table, error) {
	t, err := OpenTable(out, original.Model, original.Terms.First, options)
	if err != nil {
		return nil, err
	}
	t.compacting, t.fromStages, t.schema = true, original.Terms.FromStages, original.Terms.Schema
	if t.Terms, err = t.ReadTerms(ctx); err != nil {
		return nil, err
	}
	if t.Terms.TakenUp != nil && original.Terms.TakenUp != nil {
		t.settings = maps.Clone(original.Terms.Settings())
	}
	if err := t.Use(ctx, nil); err != nil {
		return nil, err
	}
	held, err := t.Ledger(ctx)
	if err != nil {
		return nil, err
	}
	lost, err := t.Follow(ctx, original, held)
	if err := cmp.Or(err, t.refuseLoss(lost, "compacted", skipExpired)); err != nil {
		return nil, err
	}
	if err := t.Probe(ctx); err != nil {
		return nil, err
	}
	if err := t.pin(ctx); err != nil {
		return nil, err
	}
	return t, t.unwritable(t.copyPositions(ctx, original.Partition))
}

// CopyHandover makes the copy take up its input where the original did.
func (t *Table) CopyHandover(ctx context.Context, h *ledger.Handover) error {
	t.Terms, t.settings = *t.pinned, maps.Clone(h.Settings)
	return t.handOver(ctx, func(*ledger.Ledger) (*ledger.Handover, error) { return h, nil })
}

// ClaimAt claims a stream from the given part on.
func (t *Table) ClaimAt(next ledger.PartName) *Claim { return &Claim{table: t, next: next} }

// Copied notes that the part holds one of the original's, which is the last so far of its stream.
func (c *Contents) Copied(original ledger.Manifest) {
	if c.manifest.Copied == nil {
		c.manifest.Copied = map[string]ledger.LastCopied{}
	}
	c.manifest.Copied[original.Stream] = ledger.LastCopied{Number: original.Number, ID: original.ID}
}

package output

import (
	"context"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// ClaimShard claims a shard's stream at the place where the ledger ends.
// It returns nil if it first had to seal other streams: then read the ledger again, and call it again.
func (t *Table) ClaimShard(ctx context.Context, held *ledger.Ledger, sharding ledger.Sharding, shard int) (*Claim, error) {
	// Only once, or two runs that disagree would go on starting generations.
	if t.generations == nil {
		var err error
		if t.generations, err = t.adopt(ctx, sharding); err != nil {
			return nil, err
		}
	}
	if t.settings.IsReparse() && ledger.HandoverIn(t.generations) != nil {
		return nil, t.alreadyTakenUp()
	}
	if settled, err := t.sealEarlier(ctx, held, t.generations); !settled {
		return nil, err
	}
	stream := t.ShardStream(t.generations[len(t.generations)-1].Number, shard)
	claim := &Claim{table: t, next: ledger.PartName{Stream: stream, Number: held.Next[stream]}}
	claim.lost.Store(held.Sealed[stream])
	return claim, nil
}

// adopt returns the generations. It starts a new one unless the last has the sharding that is wanted.
func (t *Table) adopt(ctx context.Context, wanted ledger.Sharding) ([]ledger.Generation, error) {
	for {
		generations, err := t.ReadGenerations(ctx)
		if err != nil {
			return nil, err
		}
		next := 0
		if len(generations) > 0 {
			last := generations[len(generations)-1]
			// A reparse that comes too late must not stop the run that has taken over.
			if next = last.Number + 1; last.Sharding == wanted || t.settings.IsReparse() && ledger.HandoverIn(generations) != nil {
				return generations, nil
			}
		}
		if err := ledger.CreateRecord(ctx, t.State(), ledger.GenerationRecords.Name(int64(next)), ledger.Generation{Versioned: ledger.Versioned{Version: ledger.Version}, Sharding: wanted}); err != nil {
			return nil, t.unwritable(err)
		}
	}
}

// sealEarlier tries to end each stream of the generations before the last, by taking its next number with an empty part.
// It reports whether the ledger already shows them all ended.
func (t *Table) sealEarlier(ctx context.Context, held *ledger.Ledger, generations []ledger.Generation) (settled bool, err error) {
	settled = true
	for _, earlier := range generations[:len(generations)-1] {
		for shard := range earlier.Count {
			stream := t.ShardStream(earlier.Number, shard)
			if held.Sealed[stream] {
				continue
			}
			draft, contents := (&Claim{table: t, next: ledger.PartName{Stream: stream, Number: held.Next[stream]}}).NextPart()
			settled, contents.manifest.Seals, contents.manifest.Settings = false, true, t.Terms.Settings()
			_, err := draft.publish(ctx, contents)
			if draft.Discard(); err != nil {
				return false, t.unwritable(err)
			}
		}
	}
	return settled, nil
}

package output

import (
	"context"
	"fmt"
	"time"
)

// Sharding is a way to share files out among runs. Runs that agree on it never take the same file.
// Each change starts a new generation of streams, and the older streams are sealed before it writes.
type Sharding struct {
	Count int `json:"count"`
	// Inputs is a hash of how the inputs were named, because the names decide the shares. One shard needs none.
	Inputs string `json:"inputs,omitempty"`
}

type shardingRecord struct {
	versioned
	Sharding
}

// ClaimShard claims a shard's stream at the place where the ledger ends.
// It returns nil if it first had to seal other streams: then read the ledger again, and call it again.
func (t *Table) ClaimShard(ctx context.Context, ledger *Ledger, sharding Sharding, shard int) (*Claim, error) {
	// Only once, or two runs that disagree would go on starting generations.
	if t.generations == nil {
		var err error
		if t.generations, err = t.adopt(ctx, sharding); err != nil {
			return nil, err
		}
	}
	current, settled := len(t.generations)-1, true
	for generation, earlier := range t.generations[:current] {
		for other := range earlier.Count {
			if stream := shardStream(generation, other); !ledger.sealed[stream] {
				settled = false
				if err := t.seal(ctx, partName{stream, ledger.next[stream]}); err != nil {
					return nil, t.unwritable(err)
				}
			}
		}
	}
	if !settled {
		return nil, nil
	}
	stream := shardStream(current, shard)
	claim := &Claim{next: partName{stream, ledger.next[stream]}}
	claim.lost.Store(ledger.sealed[stream])
	return claim, nil
}

// adopt returns the sharding of each generation. It starts a new one unless the last is the one wanted.
func (t *Table) adopt(ctx context.Context, wanted Sharding) ([]Sharding, error) {
	var generations []Sharding
	for state := t.store.Sub(stateFolder); ; {
		var record shardingRecord
		name := fmt.Sprintf("sharding-%05d.json", len(generations))
		switch found, err := readRecord(ctx, state, name, &record); {
		case err != nil:
			return nil, err
		case found:
			generations = append(generations, record.Sharding)
		case len(generations) > 0 && generations[len(generations)-1] == wanted:
			return generations, nil
		default:
			if err := createRecord(ctx, state, name, shardingRecord{versioned{Version}, wanted}); err != nil {
				return nil, t.unwritable(err)
			}
		}
	}
}

// seal tries to take a stream's next number with an empty part. The next ledger shows whether it did.
func (t *Table) seal(ctx context.Context, name partName) error {
	draft, err := t.store.Draft(name.String())
	if err != nil {
		return err
	}
	defer draft.Discard()
	manifest := newManifest(name)
	manifest.Seals, manifest.Written = true, time.Now().UTC()
	if err := newPartWriter(draft).finish(t.Model, manifest, nil, nil); err != nil {
		return err
	}
	return ignoreExisting(draft.Publish(ctx))
}

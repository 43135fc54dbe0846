package output

import (
	"context"
)

// Sharding is a way to share files out among runs. Runs that agree on it never take the same file.
// Each change starts a new generation of streams, and the older streams are sealed before it writes.
type Sharding struct {
	Count int `json:"count"`
	// Inputs is a hash of how the inputs were named, because the names decide the shares. One shard needs none.
	Inputs string `json:"inputs,omitempty"`
}

// generation is the record that starts one. It has no shards if it only ends a reparse.
type generation struct {
	versioned
	Sharding
	TakenUp *handover `json:"taken_up,omitempty"`
	number  int
}

const generationRecords series = "sharding"

// readGenerations reads on from the oldest record that a rule that deletes by age has left.
func (p *Partition) readGenerations(ctx context.Context) ([]generation, error) {
	numbers, err := generationRecords.list(ctx, p.state())
	if len(numbers) == 0 {
		return nil, err
	}
	var generations []generation
	for number := numbers[0]; ; number++ {
		next := generation{number: int(number)}
		found, err := readRecord(ctx, p.state(), generationRecords.name(number), &next)
		if found {
			generations = append(generations, next)
		} else if err != nil || number >= numbers[len(numbers)-1] {
			return generations, err
		}
	}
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
	if t.settings.isReparse() && handoverIn(t.generations) != nil {
		return nil, t.alreadyTakenUp()
	}
	if settled, err := t.sealEarlier(ctx, ledger, t.generations); !settled {
		return nil, err
	}
	stream := shardStream(t.generations[len(t.generations)-1].number, shard)
	claim := &Claim{table: t, next: partName{stream, ledger.next[stream]}}
	claim.lost.Store(ledger.sealed[stream])
	return claim, nil
}

// adopt returns the generations. It starts a new one unless the last has the sharding that is wanted.
func (t *Table) adopt(ctx context.Context, wanted Sharding) ([]generation, error) {
	for {
		generations, err := t.readGenerations(ctx)
		if err != nil {
			return nil, err
		}
		next := 0
		if len(generations) > 0 {
			last := generations[len(generations)-1]
			// A reparse that comes too late must not stop the run that has taken over.
			if next = last.number + 1; last.Sharding == wanted || t.settings.isReparse() && handoverIn(generations) != nil {
				return generations, nil
			}
		}
		if err := createRecord(ctx, t.state(), generationRecords.name(int64(next)), generation{versioned: versioned{Version}, Sharding: wanted}); err != nil {
			return nil, t.unwritable(err)
		}
	}
}

// sealEarlier tries to end each stream of the generations before the last, by taking its next number with an empty part.
// It reports whether the ledger already shows them all ended.
func (t *Table) sealEarlier(ctx context.Context, ledger *Ledger, generations []generation) (settled bool, err error) {
	settled = true
	for _, earlier := range generations[:len(generations)-1] {
		for shard := range earlier.Count {
			stream := shardStream(earlier.number, shard)
			if ledger.sealed[stream] {
				continue
			}
			draft, contents := (&Claim{table: t, next: partName{stream, ledger.next[stream]}}).NextPart()
			settled, contents.manifest.Seals, contents.manifest.Settings = false, true, t.terms.settings()
			_, err := draft.publish(ctx, contents)
			if draft.Discard(); err != nil {
				return false, t.unwritable(err)
			}
		}
	}
	return settled, nil
}

package ledger

import "context"

// Sharding is a way to share files out among runs. Runs that agree on it never take the same file.
// Each change starts a new generation of streams, and the older streams are sealed before it writes.
type Sharding struct {
	Count int `json:"count"`
	// Inputs is a hash of how the inputs were named, because the names decide the shares. One shard needs none.
	Inputs string `json:"inputs,omitempty"`
}

// Generation is the record that starts a sharding, with a new stream for each shard. Two kinds have no shards: the one that
// has a reparse's streams sealed, and the next, which holds the Handover.
type Generation struct {
	Versioned
	Sharding
	TakenUp *Handover `json:"taken_up,omitempty"`
	Number  int       `json:"-"`
}

// GenerationRecords are numbered from 0. Of two runs that start the same generation, the first to publish decides.
const GenerationRecords series = "sharding"

// ReadGenerations reads on from the oldest record that a rule that deletes by age has left.
func (p *Partition) ReadGenerations(ctx context.Context) ([]Generation, error) {
	numbers, err := GenerationRecords.List(ctx, p.State())
	if len(numbers) == 0 {
		return nil, err
	}
	var generations []Generation
	for number := numbers[0]; ; number++ {
		next := Generation{Number: int(number)}
		found, err := ReadRecord(ctx, p.State(), GenerationRecords.Name(number), &next)
		if found {
			generations = append(generations, next)
		} else if err != nil || number >= numbers[len(numbers)-1] {
			return generations, err
		}
	}
}

// Handover records that a reparsed partition has taken up the original input: from then on it parses the files or the topic
// itself, from where the earlier model had stopped. It is stored in a Generation, so that a reparse and a handover that race
// cannot both win.
type Handover struct {
	// Settings are the partition's from then on.
	Settings Settings `json:"settings"`
	Inputs   []Span   `json:"inputs,omitempty"`
	Ends     Ends     `json:"ends,omitempty"`
	// Generation is the number of the record.
	Generation int `json:"-"`
}

// HandoverIn gives nil if there has been none.
func HandoverIn(generations []Generation) *Handover {
	for _, g := range generations {
		if g.TakenUp != nil {
			g.TakenUp.Generation = g.Number
			return g.TakenUp
		}
	}
	return nil
}

func (h *Handover) inputs() []Span {
	if h == nil {
		return nil
	}
	return h.Inputs
}

package output

import "context"

// Origin is how a topic stood when the output first read from it.
// Without it, retention could delete unseen the messages of a Kafka partition that has no part yet.
type Origin struct {
	TopicID string `json:"topic_id,omitempty"`
	// Starts has the earliest offset of each Kafka partition.
	Starts []int64 `json:"starts"`
}

// Start is the offset from which the output owes a Kafka partition. One that was added later began at 0.
func (o Origin) Start(partition int32) int64 {
	if int(partition) < len(o.Starts) {
		return o.Starts[partition]
	}
	return 0
}

const originPrefix = "origin-"

type originRecord struct {
	versioned
	Origin
}

// Origin returns the recorded origin of a topic. If there is none, it first records what present gives.
func (t *Table) Origin(ctx context.Context, topic string, present func() (Origin, error)) (Origin, error) {
	state, name := t.store.Sub(stateFolder), originPrefix+topic+".json"
	for {
		var record originRecord
		if found, err := readRecord(ctx, state, name, &record); found || err != nil {
			return record.Origin, err
		}
		origin, err := present()
		if err != nil {
			return Origin{}, err
		}
		// Another writer may get in first, so the record is read back.
		if err := createRecord(ctx, state, name, originRecord{versioned{Version}, origin}); err != nil {
			return Origin{}, t.unwritable(err)
		}
	}
}

package ledger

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

// OriginPrefix starts the name of each OriginRecord.
const OriginPrefix = "origin-"

// OriginRecord stores the Origin of one topic.
type OriginRecord struct {
	Versioned
	Origin
}

// OriginName is the name of a topic's OriginRecord.
func OriginName(topic string) string { return OriginPrefix + topic + ".json" }

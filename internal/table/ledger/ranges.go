package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Range is the stretch [From, To) of a stream. A Kafka stream is measured in offsets, which stay the same when its parts
// are compacted. Any other is measured in the numbers of its parts.
type Range struct {
	Stream string `json:"stream"`
	// Model is set for numbers of parts, which mean something only in that model's partition.
	Model string `json:"model,omitempty"`
	From  int64  `json:"from"`
	To    int64  `json:"to"`
}

// Range is that of the offsets.
func (o Offsets) Range() Range {
	return Range{Stream: KafkaStream(o.Topic, o.Partition), From: o.From, To: o.To}
}

// Range is the stretch of its stream that a part of that model accounts for, with the offsets that it skipped.
func (m Manifest) Range(model string) Range {
	if m.Kafka != nil {
		return Range{Stream: m.Stream, From: m.Kafka.From - m.Kafka.Skipped, To: m.Kafka.To}
	}
	return Range{Stream: m.Stream, Model: model, From: m.Number, To: m.Number + 1}
}

func (r Range) String() string {
	if name := (PartName{r.Stream, r.From}); !name.IsKafka() {
		if r.To == r.From+1 {
			return fmt.Sprintf("%s of model %s", name, r.Model)
		}
		return fmt.Sprintf("%s and the next %d of model %s", name, r.To-r.From-1, r.Model)
	}
	dash := strings.LastIndex(r.Stream, "-p")
	partition, _ := strconv.Atoi(r.Stream[dash+len("-p"):]) // IsKafka has seen the digits
	return fmt.Sprintf("offsets %d to %d of %s partition %d", r.From, r.To-1, r.Stream[:dash], partition)
}

func (r Range) compareStream(other Range) int {
	return cmp.Or(strings.Compare(r.Stream, other.Stream), strings.Compare(r.Model, other.Model))
}

// Union gives the fewest ranges that cover the same as all of these, in order.
func Union(lists ...[]Range) (union []Range) {
	all := slices.DeleteFunc(slices.Concat(lists...), func(r Range) bool { return r.To <= r.From })
	slices.SortFunc(all, func(a, b Range) int { return cmp.Or(a.compareStream(b), cmp.Compare(a.From, b.From)) })
	for _, r := range all {
		if last := len(union) - 1; last >= 0 && union[last].compareStream(r) == 0 && r.From <= union[last].To {
			union[last].To = max(union[last].To, r.To)
		} else {
			union = append(union, r)
		}
	}
	return union
}

// Without gives what is left of some ranges when others are taken out, in order.
func Without(ranges []Range, taken ...[]Range) (left []Range) {
	cuts := Union(taken...)
	for _, r := range Union(ranges) {
		for _, cut := range cuts {
			if cut.compareStream(r) == 0 && cut.From < r.To && cut.To > r.From {
				left, r.From = append(left, Range{r.Stream, r.Model, r.From, cut.From}), cut.To
			}
		}
		left = append(left, r)
	}
	return Union(left)
}

// ListRanges words the first few ranges for a message.
func ListRanges(ranges []Range) string {
	const shown = 3
	var words []string
	for _, r := range ranges[:min(shown, len(ranges))] {
		words = append(words, r.String())
	}
	if len(ranges) > shown {
		words = append(words, fmt.Sprintf("and %d more such ranges", len(ranges)-shown))
	}
	return strings.Join(words, ", ")
}

package ledger

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/arcmill/arcmill/internal/table/store"
)

// SuccessRecord is the content of _SUCCESS. No part shows that a later one is gone, so this says what there was.
type SuccessRecord struct {
	Versioned
	Completed time.Time `json:"completed"`
	// Parts and Sentences are 0 if the parts may expire.
	Parts     int   `json:"parts,omitempty"`
	Sentences int64 `json:"sentences,omitempty"`
	// Next has the number after the last part of each stream. The first two releases did not write it.
	Next map[string]int64 `json:"next,omitempty"`
}

// Completions are numbered by the times, in nanoseconds, of the first and the last _SUCCESS that were removed.
const Completions series = "completed"

// ReadCompletions looks at _SUCCESS first, because its time is remembered before it is removed.
func (p *Partition) ReadCompletions(ctx context.Context) error {
	var success SuccessRecord
	found, err := ReadRecord(ctx, p.Store, SuccessFile, &success)
	if err != nil {
		return err
	}
	times, err := Completions.List(ctx, p.State())
	if p.Completed = success.Completed; found {
		times = append(times, success.Completed.UnixNano())
	}
	if len(times) > 0 {
		p.firstCompleted, p.lastCompleted = time.Unix(0, slices.Min(times)), time.Unix(0, slices.Max(times))
	}
	return err
}

// WasComplete is also true while the partition catches up with new input, and has no _SUCCESS.
func (p *Partition) WasComplete() bool { return !p.lastCompleted.IsZero() }

// sortByAge puts the newest partition last.
func sortByAge(partitions []*Partition) {
	slices.SortStableFunc(partitions, func(a, b *Partition) int { return a.lastCompleted.Compare(b.lastCompleted) })
	if at := slices.Index(partitions, newestOf(partitions)); at >= 0 {
		newest := partitions[at]
		partitions[at+copy(partitions[at:], partitions[at+1:])] = newest
	}
}

// newestOf returns the partition that was completed last, or nil if none ever was. There are two exceptions, so that
// readers do not swing back to a retired model: a partition never beats one that was reparsed from it, nor one that
// was first completed later and is now catching up.
func newestOf(partitions []*Partition) *Partition {
	complete := slices.DeleteFunc(slices.Clone(partitions), func(p *Partition) bool { return !p.WasComplete() })
	current := slices.DeleteFunc(slices.Clone(complete), func(old *Partition) bool {
		return slices.ContainsFunc(complete, func(p *Partition) bool {
			return p.Model != old.Model && p.Terms.First[InputSetting] == ReparseInput(old.Model)
		})
	})
	if len(current) == 0 { // they were reparsed from each other
		current = complete
	}
	if len(current) == 0 {
		return nil
	}
	if youngest := slices.MaxFunc(current, func(a, b *Partition) int { return a.firstCompleted.Compare(b.firstCompleted) }); youngest.Completed.IsZero() {
		return youngest
	}
	return slices.MaxFunc(current, func(a, b *Partition) int { return a.lastCompleted.Compare(b.lastCompleted) })
}

// Find returns the partition that a reader of the location wants: the newest, or else the only one.
func Find(ctx context.Context, location string, options store.Options) (*Partition, error) {
	partitions, err := Partitions(ctx, location, options)
	if err != nil {
		return nil, err
	}
	return Newest(partitions)
}

// Newest chooses as Find does among one or more results of Partitions.
func Newest(partitions []*Partition) (*Partition, error) {
	if newest := newestOf(partitions); newest != nil {
		return newest, nil
	}
	if len(partitions) > 1 {
		return nil, fmt.Errorf("none of the %d partitions is complete; name the one you want, such as %s", len(partitions), partitions[len(partitions)-1])
	}
	return partitions[0], nil
}

// MayHaveGrownSince reports whether a run has written to this partition since another was first complete, or may have.
func (p *Partition) MayHaveGrownSince(other *Partition) bool {
	return p.Completed.IsZero() || p.Completed.After(other.firstCompleted)
}

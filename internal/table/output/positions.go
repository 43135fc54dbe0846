package output

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// Position is where the stream of a Kafka partition ends.
type Position struct {
	// Last is the range of the last part, even if that has been deleted by age, or nil if there never was one.
	Last  *Offsets
	Claim *Claim
}

// Positions reads the last part of each partition's stream, and claims the next number.
func (t *Table) Positions(ctx context.Context, topic string, partitions []int32) ([]Position, error) {
	rejects, err := t.store.Sub(rejectsFolder).List(ctx)
	if err != nil {
		return nil, err
	}
	streams := make([]string, len(partitions))
	for i, partition := range partitions {
		streams[i] = kafkaStream(topic, partition)
	}
	last, err := t.lastParts(ctx, streams)
	if err != nil {
		return nil, err
	}
	known := ends{}
	if len(last) < len(streams) {
		if known, err = t.knownEnds(ctx); err != nil {
			return nil, err
		}
	}
	// Parts that are there count for more than the record, so that deleting a damaged last part has it parsed again.
	for _, manifest := range last {
		known[manifest.Stream] = endOf(manifest)
		t.ends.note(manifest)
	}
	positions, next := make([]Position, len(partitions)), map[string]int64{}
	for i, stream := range streams {
		end, has := known[stream]
		positions[i].Claim, next[stream] = &Claim{table: t, next: partName{stream, end.Next}}, end.Next
		if has {
			positions[i].Last = &end.Offsets
		}
	}
	if err := t.mendRejects(ctx, rejects, last, next); err != nil {
		return nil, err
	}
	return positions, t.SaveEnds(ctx, false)
}

// lastParts gives the last part of each of the Kafka streams that has one.
func (t *Table) lastParts(ctx context.Context, streams []string) ([]Manifest, error) {
	files, err := t.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	lastFiles := map[string]string{}
	for _, file := range files {
		lastFiles[placeOf(file).stream] = file
	}
	var names []string
	for _, stream := range streams {
		if name, has := lastFiles[stream]; has {
			names = append(names, name)
		}
	}
	summaries, err := t.summaries(ctx, names)
	var last []Manifest
	for name, summary := range summaries {
		if summary.Name() != name || summary.Kafka == nil {
			return nil, fmt.Errorf("%s: %s is a copy of %s; delete it", t, name, summary.Name())
		}
		last = append(last, summary.Manifest)
	}
	return last, err
}

// end is the last range of a Kafka stream, and the number of its next part.
type end struct {
	Offsets
	Next int64 `json:"next"`
}

func endOf(last Manifest) end { return end{*last.Kafka, last.Number + 1} }

// ends are by stream.
type ends map[string]end

// merge keeps the later of two ends, and reports whether there was any that is later.
func (e ends) merge(others ends) (changed bool) {
	for stream, other := range others {
		known, has := e[stream]
		later := known
		if !has || other.To > known.To {
			later = other
		}
		later.Next = max(known.Next, other.Next)
		e[stream], changed = later, changed || !has || later != known
	}
	return changed
}

// endsRecord keeps the position of an idle stream after a rule that deletes by age has taken its last part.
// Each record holds all streams and replaces those before it, so that it stays younger than any such rule allows.
type endsRecord struct {
	versioned
	Written time.Time `json:"written"`
	Ends    ends      `json:"ends"`
}

const endsRecords series = "ends"

// readEnds merges the records, of which there are several only for a moment, or after a crash.
func (p *Partition) readEnds(ctx context.Context) (merged endsRecord, numbers []int64, err error) {
	for replaced := true; replaced; {
		merged, replaced = endsRecord{Ends: ends{}}, false
		if numbers, err = endsRecords.list(ctx, p.state()); err != nil {
			return merged, nil, err
		}
		for _, number := range numbers {
			var record endsRecord
			found, err := readRecord(ctx, p.state(), endsRecords.name(number), &record)
			if err != nil {
				return merged, nil, err
			}
			merged.Ends.merge(record.Ends)
			merged.Written, replaced = record.Written, replaced || !found
		}
	}
	return merged, numbers, nil
}

// knownEnds are the positions that do not depend on a part: the recorded ones, and those taken up from an earlier model.
func (p *Partition) knownEnds(ctx context.Context) (ends, error) {
	record, _, err := p.readEnds(ctx)
	if p.terms.takenUp != nil {
		record.Ends.merge(p.terms.takenUp.Ends)
	}
	return record.Ends, err
}

// unsavedEnds gathers a run's positions between two records.
type unsavedEnds struct {
	mutex sync.Mutex
	ends  ends
	saved time.Time
}

func (u *unsavedEnds) note(last Manifest) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if last.Kafka == nil {
		return
	}
	if u.ends == nil {
		u.ends = ends{}
	}
	u.ends.merge(ends{last.Stream: endOf(last)})
}

// SaveEnds records the positions of the Kafka streams: now, or else if the last time was long ago.
// To do it with each commit would litter a bucket that keeps versions.
func (t *Table) SaveEnds(ctx context.Context, now bool) error {
	const interval = time.Hour
	u := &t.ends
	u.mutex.Lock()
	var due ends
	if len(u.ends) > 0 && (now || time.Since(u.saved) >= interval) {
		due, u.saved = maps.Clone(u.ends), time.Now()
	}
	u.mutex.Unlock()
	return t.unwritable(t.recordEnds(ctx, due))
}

func (t *Table) recordEnds(ctx context.Context, more ends) error {
	const renewal = 6 * time.Hour // the shortest age in a lifecycle rule of S3 is a day
	for len(more) > 0 {
		record, numbers, err := t.readEnds(ctx)
		if err != nil || !record.Ends.merge(more) && time.Since(record.Written) < renewal {
			return err
		}
		record.Version, record.Written = Version, time.Now().UTC()
		err = publishRecord(ctx, t.state(), endsRecords.name(slices.Max(append(numbers, -1))+1), record)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		for i := 0; err == nil && i < len(numbers); i++ {
			err = t.state().Remove(ctx, endsRecords.name(numbers[i]))
		}
		return err
	}
	return nil
}

// copyOrigins takes over where another partition's topics began.
func (t *Table) copyOrigins(ctx context.Context, from *Partition) error {
	names, err := from.state().List(ctx)
	if err != nil {
		return err
	}
	for _, name := range names {
		var record originRecord
		if !strings.HasPrefix(name, originPrefix) {
			continue
		}
		found, err := readRecord(ctx, from.state(), name, &record)
		if found {
			err = createRecord(ctx, t.state(), name, record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// copyPositions takes over what another partition knows of its topics beside its parts: their origins,
// and the ends of the streams that have no part.
func (t *Table) copyPositions(ctx context.Context, from *Partition) error {
	if err := t.copyOrigins(ctx, from); err != nil {
		return err
	}
	known, err := from.knownEnds(ctx)
	if err != nil || len(known) == 0 {
		return err
	}
	files, err := from.allPartNames(ctx)
	if err != nil {
		return err
	}
	for _, file := range files {
		delete(known, placeOf(file).stream)
	}
	for stream, end := range known {
		end.Next = 0 // numbers are a partition's own
		known[stream] = end
	}
	return t.recordEnds(ctx, known)
}

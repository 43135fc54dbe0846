package output

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// Position is where the stream of a Kafka partition ends.
type Position struct {
	// Last is the range of the last part, even if that has been deleted by age, or nil if there never was one.
	Last  *ledger.Offsets
	Claim *Claim
}

// Positions reads the last part of each partition's stream, and claims the next number.
func (t *Table) Positions(ctx context.Context, topic string, partitions []int32) ([]Position, error) {
	rejects, err := t.Store.Sub(ledger.RejectsFolder).List(ctx)
	if err != nil {
		return nil, err
	}
	streams := make([]string, len(partitions))
	for i, partition := range partitions {
		streams[i] = ledger.KafkaStream(topic, partition)
	}
	last, err := t.lastParts(ctx, streams)
	if err != nil {
		return nil, err
	}
	known := ledger.Ends{}
	if len(last) < len(streams) {
		if known, err = t.KnownEnds(ctx); err != nil {
			return nil, err
		}
	}
	// Parts that are there count for more than the record, so that deleting a damaged last part has it parsed again.
	for _, manifest := range last {
		known[manifest.Stream] = ledger.EndOf(manifest)
		t.ends.note(manifest)
	}
	positions, next := make([]Position, len(partitions)), map[string]int64{}
	for i, stream := range streams {
		end, has := known[stream]
		positions[i].Claim, next[stream] = &Claim{table: t, next: ledger.PartName{Stream: stream, Number: end.Next}}, end.Next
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
func (t *Table) lastParts(ctx context.Context, streams []string) ([]ledger.Manifest, error) {
	files, err := t.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	lastFiles := map[string]string{}
	for _, file := range files {
		lastFiles[ledger.PlaceOf(file).Stream] = file
	}
	var names []string
	for _, stream := range streams {
		if name, has := lastFiles[stream]; has {
			names = append(names, name)
		}
	}
	summaries, err := t.Summaries(ctx, names)
	var last []ledger.Manifest
	for name, summary := range summaries {
		if summary.Name() != name || summary.Kafka == nil {
			return nil, fmt.Errorf("%s: %s is a copy of %s; delete it", t, name, summary.Name())
		}
		last = append(last, summary.Manifest)
	}
	return last, err
}

// unsavedEnds gathers a run's positions between two records.
type unsavedEnds struct {
	mutex sync.Mutex
	ends  ledger.Ends
	saved time.Time
}

func (u *unsavedEnds) note(last ledger.Manifest) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if last.Kafka == nil {
		return
	}
	if u.ends == nil {
		u.ends = ledger.Ends{}
	}
	u.ends.Merge(ledger.Ends{last.Stream: ledger.EndOf(last)})
}

// SaveEnds records the positions of the Kafka streams: now, or else if the last time was long ago.
// To do it with each commit would litter a bucket that keeps versions.
func (t *Table) SaveEnds(ctx context.Context, now bool) error {
	const interval = time.Hour
	u := &t.ends
	u.mutex.Lock()
	var due ledger.Ends
	if len(u.ends) > 0 && (now || time.Since(u.saved) >= interval) {
		due, u.saved = maps.Clone(u.ends), time.Now()
	}
	u.mutex.Unlock()
	return t.unwritable(t.recordEnds(ctx, due, nil))
}

// recordEnds replaces the record with one that also has these ends and this progress. Either may be nil.
func (t *Table) recordEnds(ctx context.Context, more ledger.Ends, progress *ledger.Progress) error {
	const renewal = 6 * time.Hour // the shortest age in a lifecycle rule of S3 is a day
	for len(more) > 0 || progress != nil {
		record, numbers, err := t.ReadEnds(ctx)
		if err != nil {
			return err
		}
		changed, before := record.Ends.Merge(more), record.Progress
		if progress != nil {
			record.Progress = before.Then(*progress)
		}
		if !changed && reflect.DeepEqual(record.Progress, before) && time.Since(record.Written) < renewal {
			return nil
		}
		record.Version, record.Written = ledger.Version, time.Now().UTC()
		err = ledger.PublishRecord(ctx, t.State(), ledger.EndsRecords.Name(slices.Max(append(numbers, -1))+1), record)
		if errors.Is(err, fs.ErrExist) { // another process got in first, and its record must be merged too
			continue
		}
		for i := 0; err == nil && i < len(numbers); i++ {
			err = t.State().Remove(ctx, ledger.EndsRecords.Name(numbers[i]))
		}
		return err
	}
	return nil
}

// copyOrigins takes over where another partition's topics began.
func (t *Table) copyOrigins(ctx context.Context, from *ledger.Partition) error {
	names, err := from.State().List(ctx)
	if err != nil {
		return err
	}
	for _, name := range names {
		var record ledger.OriginRecord
		if !strings.HasPrefix(name, ledger.OriginPrefix) {
			continue
		}
		found, err := ledger.ReadRecord(ctx, from.State(), name, &record)
		if found {
			err = ledger.CreateRecord(ctx, t.State(), name, record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// copyPositions takes over what another partition knows of its topics beside its parts: their origins,
// and the ends of the streams that have no part.
func (t *Table) copyPositions(ctx context.Context, from *ledger.Partition) error {
	if err := t.copyOrigins(ctx, from); err != nil {
		return err
	}
	known, err := from.KnownEnds(ctx)
	if err != nil || len(known) == 0 {
		return err
	}
	files, err := from.AllPartNames(ctx)
	if err != nil {
		return err
	}
	for _, file := range files {
		delete(known, ledger.PlaceOf(file).Stream)
	}
	for stream, end := range known {
		end.Next = 0 // numbers are a partition's own
		known[stream] = end
	}
	return t.recordEnds(ctx, known, nil)
}

// Origin returns the recorded origin of a topic. If there is none, it first records what present gives.
func (t *Table) Origin(ctx context.Context, topic string, present func() (ledger.Origin, error)) (ledger.Origin, error) {
	state, name := t.Store.Sub(ledger.StateFolder), ledger.OriginName(topic)
	for {
		var record ledger.OriginRecord
		if found, err := ledger.ReadRecord(ctx, state, name, &record); found || err != nil {
			return record.Origin, err
		}
		origin, err := present()
		if err != nil {
			return ledger.Origin{}, err
		}
		// Another writer may get in first, so the record is read back.
		if err := ledger.CreateRecord(ctx, state, name, ledger.OriginRecord{Versioned: ledger.Versioned{Version: ledger.Version}, Origin: origin}); err != nil {
			return ledger.Origin{}, t.unwritable(err)
		}
	}
}

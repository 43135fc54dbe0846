// Package reading is the one way to the rows of an output. Open checks a partition, refuses it if it is damaged, and
// otherwise hands out its parts together with what it lacks, so that no command can pass a loss on in silence.
package reading

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
)

// Snapshot is the parts that a partition had at one moment, and what is known of those that it did not have.
// It is whole if it has no Notes.
type Snapshot struct {
	*ledger.Partition
	Ledger *ledger.Ledger

	// Growing says that there was no _SUCCESS: a run is under way, or was stopped.
	Growing bool
	// Expired is the start of each stream whose oldest parts were deleted, and expiredParts counts those.
	Expired      []ledger.Range
	expiredParts int64
	// Missing is what the partition never had, because it expired on its way here.
	Missing []ledger.Range
	// Behind has the other partitions with rows that this one lacks.
	Behind []ledger.Lag
	// FromGrowing says that the rows were reparsed from a partition that was growing.
	FromGrowing bool

	// Warn is told of a part that expires while the rows are being read. If it is nil, that is an error.
	// It is called from other goroutines.
	Warn func(message string)
}

// Find opens the partition that a reader of a location wants. The location is an output folder, a partition or a part.
func Find(ctx context.Context, location string, options store.Options) (*Snapshot, error) {
	p, err := ledger.Find(ctx, location, options)
	if err != nil {
		return nil, err
	}
	return Open(ctx, p, options)
}

// Open reads the footers of a partition's parts, and fails if they show damage. Damage to rows shows when they are read.
func Open(ctx context.Context, p *ledger.Partition, options store.Options) (*Snapshot, error) {
	s, err := examine(ctx, p, nil)
	if err == nil {
		err = s.damage()
	}
	if err != nil {
		return nil, err
	}
	return s, s.findLags(ctx, options)
}

// OpenParts opens some files that lie in the folder of a single part. If they are all the parts of a partition, as a
// glob gives them, they are checked as one. Otherwise the user has picked them, and the holes between them are no damage.
func OpenParts(ctx context.Context, one *ledger.Partition, files []string, options store.Options) (*Snapshot, error) {
	files = slices.Sorted(slices.Values(files))
	if whole, err := ledger.Find(ctx, one.Store.String(), options); err == nil && whole.String() == one.Store.String() {
		if all, err := whole.PartNames(ctx); err != nil {
			return nil, err
		} else if slices.Equal(all, files) {
			return Open(ctx, whole, options)
		}
	}
	held, err := one.LedgerOf(ctx, files, nil)
	if err != nil {
		return nil, err
	}
	seen := map[ledger.PartName]bool{}
	for _, part := range held.Parts {
		if seen[part.Place()] {
			held.Fault("overlap: %s is there twice, once as %s", part.Name(), part.File)
		}
		seen[part.Place()] = true
	}
	s := &Snapshot{Partition: one, Ledger: held}
	return s, s.damage()
}

const wayOut = "restore a lost or damaged part, or delete it and the later parts of its stream and repeat the run that wrote them; " +
	"move away a file that does not belong"

func (s *Snapshot) damage() error {
	if len(s.Ledger.Faults) == 0 {
		return nil
	}
	return fmt.Errorf("%s is not sound: %s; %s", s, printable.Line(s.Ledger.FirstFaults()), wayOut)
}

// Notes say what a partition that is not whole lacks, in sentences for the user.
func (s *Snapshot) Notes() (notes []string) {
	has := count(s.Ledger.Sentences, "sentence")
	note := func(format string, args ...any) {
		notes = append(notes, printable.Line(s.String()+" "+fmt.Sprintf(format, args...)))
	}
	if s.Growing {
		note("is not complete: it is still growing, or its run was stopped. So far it has %s in %s.", has, count(int64(len(s.Ledger.Parts)), "part"))
	} else if s.FromGrowing {
		note("was reparsed from a partition that was still growing. It has the %s that were there.", has)
	}
	if len(s.Expired) > 0 {
		note("has %s left, since %s at its start expired: %s.", has, count(s.expiredParts, "part"), ledger.ListRanges(s.Expired))
	}
	if len(s.Missing) > 0 {
		note("has %s, and is missing what expired or was lost before it got there: %s.", has, ledger.ListRanges(s.Missing))
	}
	for _, lag := range s.Behind {
		note("is behind the partition of model %s: it has %s, and lacks %s of that one's. Reparse again, or read that partition.",
			lag.Model, has, humanize.Comma(lag.Sentences))
	}
	return notes
}

// Tell gives the Notes to warn, which also becomes the snapshot's Warn.
func (s *Snapshot) Tell(warn func(message string)) {
	var oneAtATime sync.Mutex
	s.Warn = func(message string) {
		oneAtATime.Lock()
		defer oneAtATime.Unlock()
		warn(message)
	}
	for _, note := range s.Notes() {
		warn(note)
	}
}

func count(number int64, thing string) string {
	return humanize.Comma(number) + " " + english.PluralWord(int(min(number, 2)), thing, "")
}

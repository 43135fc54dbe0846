package output

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// Ledger is what the parts of a partition say together.
type Ledger struct {
	// Inputs has the span that is committed of each input, by its source.
	Inputs map[string]*Span
	Totals
	// Faults are gaps, overlaps and unreadable parts.
	Faults []string

	parts  []Manifest
	bytes  int64
	next   map[string]int64
	sealed map[string]bool
	// offsets has the range that is committed of each Kafka stream.
	offsets map[string]*Offsets
}

// footersAtOnce hides the latency of S3.
const footersAtOnce = 8

// entry is what one part adds to the ledger.
type entry struct {
	Manifest
	spans []Span
	bytes int64
	err   error
}

// readLedger calls inspect, if not nil, for several parts at once.
func (p *Partition) readLedger(ctx context.Context, inspect func(*Part) error) (*Ledger, error) {
	names, err := p.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	l := &Ledger{Inputs: map[string]*Span{}, next: map[string]int64{}, sealed: map[string]bool{}, offsets: map[string]*Offsets{}}
	for len(names) > 0 {
		entries := make([]entry, min(footersAtOnce, len(names)))
		var group errgroup.Group
		for i := range entries {
			group.Go(func() error {
				entries[i] = p.readEntry(ctx, names[i], inspect)
				return ctx.Err()
			})
		}
		if err := group.Wait(); err != nil {
			return nil, err
		}
		for i, e := range entries {
			l.add(names[i], e, p.onlyPart != "")
		}
		names = names[len(entries):]
	}
	return l, nil
}

func (p *Partition) readEntry(ctx context.Context, name string, inspect func(*Part) error) entry {
	part, err := p.Part(ctx, name)
	if err != nil {
		return entry{err: err}
	}
	defer part.Close()
	e := entry{Manifest: part.Manifest, bytes: part.stored.Size()}
	if e.spans, e.err = part.spans(); e.err == nil && part.Model != p.Model {
		e.err = fmt.Errorf("%s belongs to model %s", name, part.Model)
	} else if e.err == nil && inspect != nil {
		e.err = inspect(part)
	}
	return e
}

func (l *Ledger) fault(format string, args ...any) {
	l.Faults = append(l.Faults, fmt.Sprintf(format, args...))
}

// add takes the parts in the order of their names. A part that is read alone has nothing to follow on from.
func (l *Ledger) add(file string, e entry, alone bool) {
	name, _ := parsePartName(file, partSuffix)
	expected, started := l.next[name.stream]
	l.next[name.stream] = name.number + 1
	if e.err != nil {
		l.fault("unreadable: %v", e.err)
	}
	if e.ID == "" {
		return
	}
	l.parts, l.bytes, l.sealed[name.stream] = append(l.parts, e.Manifest), l.bytes+e.bytes, e.Seals
	l.Totals.add(e.Totals)
	if written := e.place(); !alone && written != name {
		l.fault("overlap: %s is a copy of %s", file, written)
		return
	}
	// A stream from Kafka may lose its oldest parts to a retention rule.
	if !alone && name.number != expected && (started || e.Kafka == nil) {
		l.fault("gap: %s is missing", partName{name.stream, expected})
	}
	if e.Kafka != nil {
		l.addOffsets(file, name.stream, *e.Kafka)
	}
	for _, span := range e.spans {
		known := l.Inputs[span.Source]
		// An input that gave no rows may start again when it has changed.
		if known == nil || known.Sentences == 0 && span.From == 0 {
			known = &Span{}
			l.Inputs[span.Source] = known
		}
		if !alone {
			l.checkJoin(file, "items", span.Source, known.To, span.From)
		}
		known.Extend(span)
	}
}

func (l *Ledger) addOffsets(file, stream string, offsets Offsets) {
	known := l.offsets[stream]
	if known == nil {
		l.offsets[stream] = &offsets
		return
	}
	l.checkJoin(file, "offsets", fmt.Sprintf("%s partition %d", offsets.Topic, offsets.Partition), known.To, offsets.From)
	known.To = offsets.To
}

func (l *Ledger) checkJoin(file, units, input string, end, start int64) {
	if start > end {
		l.fault("gap: %s %d to %d of %s are in no part before %s", units, end, start-1, input, file)
	} else if start < end {
		l.fault("overlap: %s repeats %s of %s from %d", file, units, input, start)
	}
}

// Ledger reads what is committed, and mends the files of rejects. It fails on a partition with faults.
func (t *Table) Ledger(ctx context.Context) (*Ledger, error) {
	rejects, err := t.store.Sub(rejectsFolder).List(ctx)
	if err != nil {
		return nil, err
	}
	l, err := t.readLedger(ctx, nil)
	if err == nil && len(l.Faults) > 0 {
		// A listing that is taken while others commit can miss a part and show a later one.
		l, err = t.readLedger(ctx, nil)
	}
	if err != nil {
		return nil, err
	}
	if len(l.Faults) > 0 {
		return nil, fmt.Errorf("%s cannot be continued: %s; if a part is lost or damaged, restore it, "+
			"or delete it and the parts after it to have their input parsed again", t, strings.Join(l.Faults[:min(3, len(l.Faults))], "; "))
	}
	for _, file := range rejects {
		if name, ours := parsePartName(file, rejectsSuffix); ours {
			l.next[name.stream] += 0 // a stream whose parts are all gone starts again at 0
		}
	}
	return l, t.mendRejects(ctx, rejects, l.parts, l.next)
}

// Unfinished lists the inputs of which only the start is committed.
func (l *Ledger) Unfinished() []string {
	sources := []string{}
	for source, span := range l.Inputs {
		if !span.Done {
			sources = append(sources, source)
		}
	}
	slices.Sort(sources)
	return sources
}

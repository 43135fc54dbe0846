package output

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/store"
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
	// offsets has the range that is committed of each Kafka stream, and skipped the ranges that were knowingly left out.
	offsets map[string]*Offsets
	skipped []Offsets
	// fromKafka says that the oldest parts may be deleted. Otherwise the lateStarts that this causes are faults.
	fromKafka  bool
	lateStarts []string
	// alone is set for a single part, which has nothing to follow on from.
	alone bool
}

// newLedger starts from the inputs that an earlier model parsed.
func newLedger(inherited []Span) *Ledger {
	l := &Ledger{Inputs: map[string]*Span{}, next: map[string]int64{}, sealed: map[string]bool{}, offsets: map[string]*Offsets{}}
	for _, span := range inherited {
		l.Inputs[span.Source] = &span
	}
	return l
}

// entry is what one part adds to the ledger.
type entry struct {
	Summary
	file   string
	bytes  int64
	damage error
}

// readLedger calls inspect, if not nil, for several parts at once. It fails if the store does, which is no fault of a part.
func (p *Partition) readLedger(ctx context.Context, inspect func(context.Context, *Part) error) (*Ledger, error) {
	names, err := p.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	// Another run may have taken up the input since the terms were read, and its parts go on from the handover.
	takenUp := p.terms.takenUp
	if takenUp == nil && p.onlyPart == "" && !p.terms.first.isOriginal() {
		generations, err := p.readGenerations(ctx)
		if err != nil {
			return nil, err
		}
		takenUp = handoverIn(generations)
	}
	l, width := newLedger(takenUp.inputs()), requestsAtOnce
	if l.alone = p.onlyPart != ""; inspect != nil {
		width = min(width, 4*runtime.GOMAXPROCS(0)) // each holds a row group
	}
	for e, err := range inOrder(ctx, width, each(names), func(ctx context.Context, name string) (*entry, error) {
		e := p.readEntry(ctx, name, inspect)
		if e != nil && errors.Is(e.damage, store.ErrUnavailable) {
			return nil, e.damage
		}
		return e, nil
	}) {
		if err != nil {
			return nil, err
		}
		if e != nil {
			l.add(*e)
		}
	}
	if l.finish(); takenUp != nil {
		maps.DeleteFunc(l.Inputs, func(_ string, span *Span) bool { return span.isReparsed() })
	}
	return l, nil
}

func (p *Partition) readEntry(ctx context.Context, name string, inspect func(context.Context, *Part) error) *entry {
	part, err := p.listedPart(ctx, name)
	if err != nil {
		return &entry{file: name, damage: err}
	} else if part == nil {
		return nil
	}
	defer part.Close()
	e := &entry{file: name, bytes: part.stored.Size()}
	switch e.Summary, e.damage = part.summary(); {
	case e.damage != nil:
	case part.Model != p.Model:
		e.damage = fmt.Errorf("%s belongs to model %s", name, part.Model)
	case p.terms.exist() && part.schema != p.terms.schema:
		e.damage = fmt.Errorf("%s has the columns of schema %d, and the partition those of schema %d", name, part.schema, p.terms.schema)
	case inspect != nil:
		e.damage = inspect(ctx, part)
	}
	return e
}

func (l *Ledger) fault(format string, args ...any) {
	l.Faults = append(l.Faults, fmt.Sprintf(format, args...))
}

// gap is a fault, unless it lies before all that is known and the oldest parts may be deleted.
func (l *Ledger) gap(atStart bool, format string, args ...any) {
	if atStart {
		l.lateStarts = append(l.lateStarts, "gap: "+fmt.Sprintf(format, args...))
	} else {
		l.fault("gap: "+format, args...)
	}
}

// finish follows the last part.
func (l *Ledger) finish() {
	if !l.fromKafka && !l.alone {
		l.Faults = append(l.lateStarts, l.Faults...)
	}
}

// add takes the parts in the order of their names.
func (l *Ledger) add(e entry) {
	name := placeOf(e.file)
	expected, started := l.next[name.stream]
	l.next[name.stream] = name.number + 1
	if e.damage != nil {
		l.fault("unreadable: %v", e.damage)
	}
	if e.ID == "" {
		return
	}
	l.parts, l.bytes, l.sealed[name.stream] = append(l.parts, e.Manifest), l.bytes+e.bytes, e.Seals
	l.Totals.add(e.Totals)
	if written := e.place(); !l.alone && written != name {
		l.fault("overlap: %s is a copy of %s", e.file, written)
		return
	}
	if name.number != expected {
		l.gap(!started, "%s is missing", partName{name.stream, expected})
	}
	if e.Kafka != nil {
		l.addOffsets(e.file, e.Manifest, name.number == expected)
	}
	l.addSpans(e.file, &e.Summary)
}

func (l *Ledger) addSpans(file string, part *Summary) {
	l.fromKafka = l.fromKafka || part.fromKafka()
	for _, span := range part.Spans {
		known, started := l.Inputs[span.Source]
		// An input that gave no rows may start again when it has changed.
		if !started || known.Sentences == 0 && span.From == 0 {
			known = &Span{}
			l.Inputs[span.Source] = known
		}
		l.checkJoin(file, "items", span.Source, known.To, span.From, !started)
		known.Extend(span)
	}
}

func (l *Ledger) addOffsets(file string, part Manifest, follows bool) {
	offsets, known := *part.Kafka, l.offsets[part.Stream]
	if known == nil {
		known = new(offsets)
		known.To, known.Skipped = offsets.From-offsets.Skipped, 0
		l.offsets[part.Stream] = known
	}
	if skipped := part.skippedSince(known.To, follows); skipped > 0 {
		l.skipped = append(l.skipped, Offsets{Topic: offsets.Topic, Partition: offsets.Partition, From: offsets.From - skipped, To: offsets.From})
		known.To += skipped
	}
	l.checkJoin(file, "offsets", fmt.Sprintf("%s partition %d", offsets.Topic, offsets.Partition), known.To, offsets.From, false)
	known.To = offsets.To
}

// skippedSince counts the offsets before a part from Kafka that were knowingly left out. The first release did not
// record them, but nothing else made it leave offsets out between a part and the one that it follows.
func (m Manifest) skippedSince(end int64, follows bool) int64 {
	if m.Settings == nil && follows {
		return max(m.Kafka.From-end, 0)
	}
	return m.Kafka.Skipped
}

func (l *Ledger) checkJoin(file, units, input string, end, start int64, atStart bool) {
	if start > end {
		l.gap(atStart, "%s %d to %d of %s are in no part before %s", units, end, start-1, input, file)
	} else if start < end {
		l.fault("overlap: %s repeats %s of %s from %d", file, units, input, start)
	}
}

func (l *Ledger) firstFaults() string { return strings.Join(l.Faults[:min(3, len(l.Faults))], "; ") }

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
			"or delete it and the parts after it to have their input parsed again", t, l.firstFaults())
	}
	for _, source := range t.expired {
		delete(l.Inputs, source)
	}
	for _, file := range rejects {
		if name, ours := parsePartName(file, rejectsSuffix); ours && !name.isKafka() {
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

package ledger

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/ordered"
	"github.com/arcmill/arcmill/internal/table/store"
)

// Ledger is what the parts of a partition say together: which input they cover, and whether they fit each other.
type Ledger struct {
	// Parts are those whose footers could be read, in the order of their names.
	Parts []*Entry
	Totals
	Bytes int64
	// Faults are gaps, overlaps and unreadable parts.
	Faults []string

	// Inputs has, by its source, the one span that all the spans of an input add up to.
	Inputs map[string]*Span
	// Offsets has the range that is committed of each Kafka stream.
	Offsets map[string]*Offsets
	// Skipped are the holes in those ranges that the user chose to go on without.
	Skipped []Offsets

	// First and Next have, for each stream, the number of its first part and the number after its last.
	First, Next map[string]int64
	// Sealed has the streams that an empty part has ended for good.
	Sealed map[string]bool
	// FromKafka says that the rows go back to a topic, so that the oldest parts may have expired.
	FromKafka bool

	// lateStarts wait until all parts are read, since only then is it known whether they are faults.
	lateStarts []string
	// loose is set for parts that the user picked, which need not follow each other.
	loose bool
}

// NewLedger starts from the inputs that an earlier model parsed.
func NewLedger(inherited []Span) *Ledger {
	l := &Ledger{Inputs: map[string]*Span{}, First: map[string]int64{}, Next: map[string]int64{}, Sealed: map[string]bool{}, Offsets: map[string]*Offsets{}}
	for _, span := range inherited {
		l.Inputs[span.Source] = &span
	}
	return l
}

// Entry is what one part adds to the ledger.
type Entry struct {
	Summary
	File   string
	bytes  int64
	damage error
}

// ReadLedger reads the footers of all parts, for a writer. To save memory, its Parts come without their spans.
// It fails only if the store does. What is wrong with the parts is in the ledger's Faults.
func (p *Partition) ReadLedger(ctx context.Context) (*Ledger, error) {
	names, err := p.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	return p.readLedger(ctx, names, nil, false)
}

// LedgerOf is ReadLedger for a reader, which has listed the parts and needs their spans.
// It calls inspect, if not nil, for several parts at once, and takes its error for a fault of that part.
func (p *Partition) LedgerOf(ctx context.Context, names []string, inspect func(context.Context, *Part) error) (*Ledger, error) {
	return p.readLedger(ctx, names, inspect, true)
}

func (p *Partition) readLedger(ctx context.Context, names []string, inspect func(context.Context, *Part) error, keepSpans bool) (*Ledger, error) {
	// Another run may have taken up the input since the terms were read, and its parts go on from the handover.
	takenUp := p.Terms.TakenUp
	if takenUp == nil && p.OnlyPart == "" && !p.Terms.First.IsOriginal() {
		generations, err := p.ReadGenerations(ctx)
		if err != nil {
			return nil, err
		}
		takenUp = HandoverIn(generations)
	}
	l, width := NewLedger(takenUp.inputs()), RequestsAtOnce
	l.loose, l.FromKafka = p.OnlyPart != "", p.Terms.Settings()[InputSetting] == KafkaInput
	if inspect != nil {
		width = min(width, 4*runtime.GOMAXPROCS(0)) // each holds a row group
	}
	for e, err := range ordered.Map(ctx, width, ordered.Each(names), func(ctx context.Context, name string) (*Entry, error) {
		e := p.readEntry(ctx, name, inspect)
		if e != nil && errors.Is(e.damage, store.ErrUnavailable) {
			return nil, e.damage
		}
		return e, nil
	}) {
		if err != nil {
			return nil, err
		}
		if e == nil {
			continue
		}
		if l.Add(e); !keepSpans {
			e.Spans = nil
		}
	}
	// After a handover the original input is what counts, and the handover has said how far that was parsed.
	if l.Finish(); takenUp != nil {
		maps.DeleteFunc(l.Inputs, func(_ string, span *Span) bool { return span.IsReparsed() })
	}
	return l, nil
}

func (p *Partition) readEntry(ctx context.Context, name string, inspect func(context.Context, *Part) error) *Entry {
	part, err := p.listedPart(ctx, name)
	if err != nil {
		return &Entry{File: name, damage: err}
	} else if part == nil {
		return nil
	}
	defer part.Close()
	e := &Entry{File: name, bytes: part.stored.Size()}
	switch e.Summary, e.damage = part.Summary(); {
	case e.damage != nil:
	case part.Model != p.Model:
		e.damage = fmt.Errorf("%s belongs to model %s", name, part.Model)
	case part.Settings[AnswersSetting] != p.Terms.Answers() && p.Terms.Exist():
		e.damage = fmt.Errorf("%s was written %s", name, part.Settings.Describe(AnswersSetting))
	case p.Terms.Exist() && !part.Schema.Equal(p.Terms.Schema):
		e.damage = fmt.Errorf("%s has the columns of %s, and the partition those of %s", name, part.Schema, p.Terms.Schema)
	case inspect != nil:
		e.damage = inspect(ctx, part)
	}
	return e
}

// Fault notes something that is wrong.
func (l *Ledger) Fault(format string, args ...any) {
	l.Faults = append(l.Faults, fmt.Sprintf(format, args...))
}

// gap is a fault, unless it lies before all that is known and the oldest parts may have expired.
func (l *Ledger) gap(atStart bool, format string, args ...any) {
	switch {
	case l.loose:
	case atStart:
		l.lateStarts = append(l.lateStarts, "gap: "+fmt.Sprintf(format, args...))
	default:
		l.Fault("gap: "+format, args...)
	}
}

// Finish is called after the last Add.
func (l *Ledger) Finish() {
	if !l.FromKafka {
		l.Faults = slices.Concat(l.lateStarts, l.Faults)
	}
}

// Add takes the parts in the order of their names.
func (l *Ledger) Add(e *Entry) {
	name := PlaceOf(e.File)
	expected, started := l.Next[name.Stream]
	if l.Next[name.Stream] = name.Number + 1; !started {
		l.First[name.Stream] = name.Number
	}
	if e.damage != nil {
		l.Fault("unreadable: %v", e.damage)
	}
	if e.ID == "" { // not even its footer could be read
		return
	}
	l.Parts, l.Bytes, l.Sealed[name.Stream] = append(l.Parts, e), l.Bytes+e.bytes, e.Seals
	l.Totals.Add(e.Totals)
	if written := e.Place(); !l.loose && written != name {
		l.Fault("overlap: %s is a copy of %s", e.File, written)
		return
	}
	if name.Number != expected {
		l.gap(!started, "%s is missing", PartName{name.Stream, expected})
	}
	if e.Kafka != nil {
		l.addOffsets(e.File, e.Manifest, name.Number == expected)
	}
	l.AddSpans(e.File, &e.Summary)
}

// AddSpans joins a part's spans to the Inputs. Each must start where its input ended so far.
func (l *Ledger) AddSpans(file string, part *Summary) {
	l.FromKafka = l.FromKafka || part.fromKafka()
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
	offsets, known := *part.Kafka, l.Offsets[part.Stream]
	if known == nil {
		known = new(offsets)
		known.To, known.Skipped = offsets.From-offsets.Skipped, 0
		l.Offsets[part.Stream] = known
	}
	if skipped := part.skippedSince(known.To, follows); skipped > 0 {
		l.Skipped = append(l.Skipped, Offsets{Topic: offsets.Topic, Partition: offsets.Partition, From: offsets.From - skipped, To: offsets.From})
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

// checkJoin notes a gap or an overlap between the end of an input so far and the start of what a file adds.
func (l *Ledger) checkJoin(file, units, input string, end, start int64, atStart bool) {
	if start > end {
		l.gap(atStart, "%s %d to %d of %s are in no part before %s", units, end, start-1, input, file)
	} else if start < end && !l.loose {
		l.Fault("overlap: %s repeats %s of %s from %d", file, units, input, start)
	}
}

// FirstFaults is short enough for an error message.
func (l *Ledger) FirstFaults() string { return strings.Join(l.Faults[:min(3, len(l.Faults))], "; ") }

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

// StartsLate reports whether the first parts of some stream are gone.
func (l *Ledger) StartsLate() bool { return len(l.lateStarts) > 0 }

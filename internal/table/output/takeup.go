package output

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/arcmill/arcmill/internal/base/ordered"
	"github.com/arcmill/arcmill/internal/table/ledger"
)

// To take up the input is to turn a reparsed partition into the job's own. Each reparsed part left a Summary of what it
// covered, so the earlier partition's ledger can be put together even if that partition is gone. The reparse's streams
// are then sealed, and a Handover records the position from which this partition goes on.

// handoverVersion makes the first release refuse the record, and not reparse on.
const handoverVersion = 2

func (t *Table) alreadyTakenUp() error {
	return fmt.Errorf("%s has taken up the original input where the earlier model stopped, so reparsing more could double its rows; "+
		"give it that input, and end the job that reparses", t)
}

func (t *Table) adviseOnUnfinished(other *ledger.Partition) {
	t.log.Warn("this model starts a new partition, from the start of the input, beside one that is not finished",
		"new", t.String(), "unfinished", other.String(),
		"to_finish_that_one", "give --model the file of model "+other.Model+", or run the arcmill that has it built in",
		"to_go_on_where_it_stopped", fmt.Sprintf("stop, delete the new partition, run 'arcmill parse %s --out %s' with this model, and then this command", other, t.Root))
}

// takeUp ends the reparse of this partition, and gives it the position of the earlier model.
func (t *Table) takeUp(ctx context.Context, source ledger.Settings) error {
	return t.handOver(ctx, func(held *ledger.Ledger) (*ledger.Handover, error) {
		h, err := t.planHandover(ctx, held, source)
		if err != nil {
			return nil, err
		}
		t.settings[ledger.EditionSetting] = h.Settings[ledger.EditionSetting]
		return h, t.agree(ctx, ledger.Terms{First: h.Settings, FromStages: t.Terms.FromStages})
	})
}

// handOver records what plan gives for the final ledger of the reparse, unless another run gets in first.
// Plan is asked before anything is written too, so that a run that it refuses changes nothing.
func (t *Table) handOver(ctx context.Context, plan func(*ledger.Ledger) (*ledger.Handover, error)) error {
	for sealing := []ledger.Generation(nil); t.Terms.TakenUp == nil; {
		held, err := t.Ledger(ctx)
		if err != nil {
			return err
		}
		h, err := plan(held)
		// The run that got in first may have added parts to the ledger.
		generations, unread := t.ReadGenerations(ctx)
		if t.Terms.TakenUp = ledger.HandoverIn(generations); t.Terms.TakenUp != nil {
			break
		}
		if err := errors.Join(err, unread); err != nil {
			return err
		}
		if sealing == nil {
			if sealing, err = t.adopt(ctx, ledger.Sharding{}); err != nil {
				return err
			}
			continue
		}
		if settled, err := t.sealEarlier(ctx, held, sealing); err != nil {
			return err
		} else if !settled {
			continue
		}
		name := ledger.GenerationRecords.Name(int64(sealing[len(sealing)-1].Number + 1))
		if err := ledger.CreateRecord(ctx, t.State(), name, ledger.Generation{Versioned: ledger.Versioned{Version: handoverVersion}, TakenUp: h}); err != nil {
			return t.unwritable(err)
		}
		sealing = nil // in case a reparse took that number
	}
	t.log.Info("going on where the earlier model stopped", "output", t.String())
	t.generations, t.pinned = nil, nil
	return nil
}

func (t *Table) planHandover(ctx context.Context, held *ledger.Ledger, source ledger.Settings) (*ledger.Handover, error) {
	model := t.Terms.First.ReparsedModel()
	earlier := &ledger.Partition{Model: model, Store: t.root.Sub(ledger.PartitionPrefix + model)}
	record, _, err := t.ReadEnds(ctx)
	if err != nil {
		return nil, err
	}
	caughtUp, err := t.hasCaughtUp(ctx, held)
	if err != nil {
		return nil, err
	}
	// What is missing from a reparse that has ended had expired, and the user has agreed to go on without it.
	past, err := t.inherit(ctx, held, caughtUp && record.Progress != nil && len(record.Progress.Missing) > 0)
	if err == nil {
		err = t.checkRest(ctx, earlier, held, past, caughtUp)
	}
	if errors.As(err, new(unreparsed)) {
		command := "with the command that began it"
		if beside, _ := t.partsBeside(ctx, earlier); len(beside) > 0 {
			command = fmt.Sprintf("as with 'arcmill parse %s --out %s'", earlier, t.Root)
		}
		return nil, fmt.Errorf("%s cannot go on where model %s stopped: %w; finish the reparse, %s, and run this again", t, model, err, command)
	} else if err != nil {
		return nil, err
	}
	// How the input is read must stay as it was for the earlier model, and the rest as it was for the reparse.
	h := &ledger.Handover{Settings: maps.Clone(t.Terms.First), Ends: past.ends}
	if maps.Copy(h.Settings, source); past.settings != nil {
		for _, name := range []string{ledger.InputSetting, "from", "encoding", "text-field", "id-field", "keep", "date-field"} {
			h.Settings[name] = past.settings[name]
		}
	}
	// A file's span has its own edition. A stream has none, and one key must not get two ids.
	if len(past.ends) > 0 {
		h.Settings[ledger.EditionSetting] = strconv.Itoa(int(past.settings.InheritedEdition()))
	}
	maps.DeleteFunc(h.Settings, func(_, value string) bool { return value == "" })
	for _, source := range slices.Sorted(maps.Keys(past.Inputs)) {
		if span := past.Inputs[source]; !span.IsReparsed() {
			h.Inputs = append(h.Inputs, *span)
		}
	}
	return h, nil
}

// unreparsed says what a reparse has still to do before the input can be taken up.
type unreparsed string

func (u unreparsed) Error() string { return string(u) }

// inheritance is the original input that some reparsed parts cover.
type inheritance struct {
	*ledger.Ledger
	settings ledger.Settings
	ends     ledger.Ends
	ranges   map[string][]ledger.Offsets
}

// inherit puts the ledger of the earlier partition together from the reparsed parts in this one.
// If that partition was reparsed too, it starts from what that one inherited.
func (t *Table) inherit(ctx context.Context, held *ledger.Ledger, mayHaveHoles bool) (*inheritance, error) {
	parts, err := t.reparsedParts(ctx, held, mayHaveHoles)
	if err != nil || len(parts) == 0 {
		return &inheritance{Ledger: ledger.NewLedger(nil), ends: ledger.Ends{}, ranges: map[string][]ledger.Offsets{}}, err
	}
	// Parts from Kafka are left out of the ledger: only their ends matter, and those are gathered below.
	replay := func(start []ledger.Span) *ledger.Ledger {
		l := ledger.NewLedger(start)
		for _, part := range parts {
			if l.FromKafka = l.FromKafka || part.Kafka != nil; part.Kafka == nil {
				l.Add(&ledger.Entry{Summary: *part, File: part.Name()})
			}
		}
		l.Finish()
		return l
	}
	past, err := t.inherit(ctx, replay(nil), mayHaveHoles)
	if err != nil {
		return nil, err
	}
	var start []ledger.Span
	for _, span := range past.Inputs {
		if !span.IsReparsed() {
			start = append(start, *span)
		}
	}
	if past.Ledger = replay(start); len(past.Faults) > 0 && !mayHaveHoles {
		return nil, unreparsed(past.FirstFaults())
	}
	for _, part := range parts {
		if part.Settings != nil && !part.Settings.IsReparse() {
			past.settings = part.Settings
		}
		if part.Kafka != nil {
			past.ends.Merge(ledger.Ends{part.Stream: {Offsets: *part.Kafka}})
			past.ranges[part.Stream] = append(past.ranges[part.Stream], *part.Kafka)
		}
	}
	return past, nil
}

// reparsedParts gives the parts that a ledger has reparsed, in the order of their names.
func (t *Table) reparsedParts(ctx context.Context, held *ledger.Ledger, mayHaveHoles bool) (parts []*ledger.Summary, err error) {
	var spans []*ledger.Span
	for _, source := range slices.Sorted(maps.Keys(held.Inputs)) {
		if span := held.Inputs[source]; span.IsReparsed() && (span.Done || !mayHaveHoles) {
			spans = append(spans, span)
		}
	}
	for part, err := range ordered.Map(ctx, ledger.RequestsAtOnce, ordered.Each(spans), t.reparsedPart) {
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// reparsedPart gives what the input of a span covered.
func (t *Table) reparsedPart(ctx context.Context, span *ledger.Span) (*ledger.Summary, error) {
	if !span.Done {
		return nil, unreparsed(span.Source + " is half reparsed")
	}
	if span.Reparsed != nil {
		return span.Reparsed, nil
	}
	// The first release did not note what a reparsed part covers, so the part itself has to tell.
	model, name, _ := span.ReparsedPart()
	earlier := &ledger.Partition{Store: t.root.Sub(ledger.PartitionPrefix + model)}
	part, err := earlier.Part(ctx, name.String())
	if err == nil {
		defer part.Close()
	}
	if errors.Is(err, fs.ErrNotExist) || err == nil && ledger.StampOf(part.Manifest) != span.Stamp {
		return nil, fmt.Errorf("%s was reparsed by an arcmill that did not record the position, and %s is no longer beside it; "+
			"put that partition back, or reparse it into another --out", t, span.Source)
	} else if err != nil {
		return nil, err
	}
	summary, err := part.Summary()
	if err == nil && summary.Settings == nil {
		var recorded ledger.Terms
		recorded, err = earlier.ReadTerms(ctx)
		summary.Settings = recorded.First
	}
	return &summary, err
}

// checkRest looks at what the earlier partition, if it lies beside this one, has gained since the reparse.
// That input will be read again, so it must still be there. Of one that lies elsewhere, the reparse must have ended.
func (t *Table) checkRest(ctx context.Context, earlier *ledger.Partition, held *ledger.Ledger, past *inheritance, caughtUp bool) error {
	names, err := t.partsBeside(ctx, earlier)
	if err != nil {
		return err
	}
	if len(names) == 0 && !caughtUp {
		return unreparsed("the last reparse did not end")
	}
	rest, err := earlier.Summaries(ctx, slices.DeleteFunc(names, func(name string) bool {
		return held.Inputs[ledger.PartitionPrefix+earlier.Model+"/"+name] != nil
	}))
	if err != nil {
		return err
	}
	checked := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(rest)) {
		part := rest[name]
		lost := slices.ContainsFunc(part.Spans, func(span ledger.Span) bool {
			_, err := os.Stat(span.Path)
			return err != nil && (span.Sentences > 0 || span.IsReparsed())
		})
		if offsets := part.Kafka; offsets != nil && part.Sentences > 0 && !checked[part.Stream] {
			if end := past.ends[part.Stream].To; offsets.To <= end {
				lost = !slices.ContainsFunc(past.ranges[part.Stream], func(o ledger.Offsets) bool { return o.From < offsets.To && offsets.To <= o.To })
			} else if checked[part.Stream] = true; t.Earliest != nil {
				earliest, err := t.Earliest(ctx, offsets.Topic, offsets.Partition)
				if err != nil {
					return err
				}
				lost = earliest > max(end, offsets.From)
			}
		}
		if lost {
			return unreparsed(name + " is not reparsed, and its input cannot be read again")
		}
	}
	return nil
}

// partsBeside lists the earlier model's parts in this folder. A reparse with the same model was made from another folder.
func (t *Table) partsBeside(ctx context.Context, earlier *ledger.Partition) ([]string, error) {
	if earlier.Model == t.Model {
		return nil, nil
	}
	return earlier.AllPartNames(ctx)
}

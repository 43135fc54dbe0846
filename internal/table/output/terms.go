package output

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/rowsettings"
	"github.com/arcmill/arcmill/internal/table/columns"
)

// terms are what all the rows of a partition have in common, and what a run must agree with to add to them.
type terms struct {
	model  string
	schema columns.Schema
	// first are the settings that the partition began with.
	first Settings
	// fromStages says that the stages themselves gave their settings. Otherwise only those are there that a caller named.
	fromStages bool
	// takenUp is set once a reparsed partition has gone over to the original input.
	takenUp *handover
}

func (t terms) exist() bool { return t.schema > 0 }

func (t terms) settings() Settings {
	if t.takenUp != nil {
		return t.takenUp.Settings
	}
	return t.first
}

func termsOf(part *Part) terms {
	return terms{model: part.Model, schema: part.schema, first: part.Settings}
}

// settingsRecord has the version of the partition's schema.
type settingsRecord struct {
	versioned
	Model      string   `json:"model"`
	Settings   Settings `json:"settings"`
	FromStages bool     `json:"from_stages,omitempty"`
}

// readTerms gives terms that do not exist for a folder in which nothing is committed.
func (p *Partition) readTerms(ctx context.Context) (found terms, err error) {
	var record settingsRecord
	recorded, err := readRecord(ctx, p.state(), settingsFile, &record)
	if recorded {
		found = terms{model: record.Model, schema: columns.Schema(record.Version), first: record.Settings, fromStages: record.FromStages}
	} else if err == nil {
		found, err = p.termsFromParts(ctx)
	}
	if err != nil || !found.exist() || recorded && !found.first.isReparse() {
		return found, err
	}
	generations, err := p.readGenerations(ctx)
	found.takenUp = handoverIn(generations)
	return found, err
}

// termsFromParts stands in for the record, which is the first thing to go when a rule deletes all files by age.
func (p *Partition) termsFromParts(ctx context.Context) (terms, error) {
	names, err := p.allPartNames(ctx)
	if err != nil || len(names) == 0 {
		return terms{}, err
	}
	// Parts from a topic are younger than those of a reparse that came before it.
	last := names[len(names)-1]
	for _, name := range names {
		if placeOf(name).isKafka() {
			last = name
		}
	}
	part, err := p.Part(ctx, last)
	if errors.Is(err, ErrForeign) {
		return terms{}, nil
	} else if err != nil {
		return terms{}, err
	}
	defer part.Close()
	return termsOf(part), nil
}

// Recorded returns the settings of the rows so far, or nil before the first commit.
func (t *Table) Recorded(ctx context.Context) (Settings, error) {
	found, err := t.readTerms(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot use the output: %w", err)
	}
	return found.settings(), nil
}

// Use adds the source's settings, and refuses a partition that was written with others. It comes before any claim.
// A partition that was made by reparsing goes over to the original input here, if that is the source.
func (t *Table) Use(ctx context.Context, settings Settings) (err error) {
	maps.Copy(t.settings, settings)
	if t.terms, err = t.readTerms(ctx); err != nil {
		return fmt.Errorf("cannot use the output: %w", err)
	}
	if !t.terms.exist() {
		return t.joinFolder(ctx)
	}
	t.schema = t.terms.schema
	if t.terms.settings().isReparse() && settings.isOriginal() {
		if err := t.takeUp(ctx, settings); err != nil {
			return err
		}
	}
	if stages := rowsettings.Of(ctx); !t.terms.fromStages && len(stages) > 0 && !maps.Equal(t.settingsOfRun(ctx), t.settingsToCompare(ctx, t.terms)) {
		t.log.Warn("the output does not record all options of its stages, so they are taken to be those of this run", "output", t.String())
	}
	return t.agree(ctx, t.terms)
}

// Schema gives the columns to write. Use decides it.
func (t *Table) Schema() columns.Schema { return t.schema }

// joinFolder gives a new partition the columns of those that are there, since queries fail on a folder of mixed parts.
func (t *Table) joinFolder(ctx context.Context) error {
	others, err := t.others(ctx)
	if err != nil {
		return err
	}
	if len(others) > 0 {
		t.schema = slices.MinFunc(others, func(a, b *Partition) int { return cmp.Compare(a.terms.schema, b.terms.schema) }).terms.schema
	}
	if input := t.settings[InputSetting]; t.settings.isOriginal() && !t.compacting {
		for _, other := range others {
			if other.terms.settings()[InputSetting] == input && other.Completed.IsZero() {
				t.adviseOnUnfinished(other)
			}
		}
	}
	return nil
}

// others lists the rest of the folder's partitions.
func (t *Table) others(ctx context.Context) ([]*Partition, error) {
	all, err := partitionsIn(ctx, t.root)
	if err != nil {
		return nil, fmt.Errorf("cannot use the output: %w", err)
	}
	return slices.DeleteFunc(all, func(p *Partition) bool { return p.store.String() == t.store.String() }), nil
}

// settingsOfRun are the caller's and the source's, with those that the stages have reported over them.
func (t *Table) settingsOfRun(ctx context.Context) Settings {
	settings := maps.Clone(t.settings)
	if stages := rowsettings.Of(ctx); stages != nil {
		for _, name := range rowsettings.Names {
			settings[name] = stages[name]
		}
	}
	return rowsettings.Canonical(settings)
}

// settingsToCompare gives the benefit of the doubt where one side does not know the options of its stages.
func (t *Table) settingsToCompare(ctx context.Context, with terms) Settings {
	recorded, named, ours := rowsettings.Canonical(with.settings()), rowsettings.Canonical(t.settings), t.settingsOfRun(ctx)
	for _, name := range rowsettings.Names {
		switch {
		case t.compacting, !with.fromStages && (named[name] != "" || recorded[name] == ""):
			ours[name] = named[name]
		case with.fromStages && rowsettings.Of(ctx) == nil && named[name] == "":
			ours[name] = recorded[name] // wrapped stages report with their first batch, and each commit compares again
		}
	}
	return rowsettings.Canonical(ours)
}

// agree refuses terms that are not this run's.
func (t *Table) agree(ctx context.Context, with terms) error {
	if with.settings() == nil { // parts of the first release, whose record was deleted
		return nil
	}
	if with.takenUp != nil && t.settings.isReparse() {
		return t.alreadyTakenUp()
	}
	recorded, ours := Settings(rowsettings.Canonical(with.settings())), t.settingsToCompare(ctx, with)
	// The kind of input comes first, because it explains the other differences.
	for _, name := range slices.Concat([]string{InputSetting}, slices.Sorted(maps.Keys(recorded)), slices.Sorted(maps.Keys(ours))) {
		if recorded[name] != ours[name] {
			return fmt.Errorf("%s was written %s, but this run is %s, and their rows must not be mixed; "+
				"run it as before, give another --out, or delete that folder", t, recorded.describe(name), ours.describe(name))
		}
	}
	return nil
}

// pin records the terms, and returns an error unless this run agrees with what is recorded.
// It waits for the first commit, so that a run that fails on a wrong flag binds nobody.
func (t *Table) pin(ctx context.Context) error {
	t.pinning.Lock()
	defer t.pinning.Unlock()
	if t.pinned == nil {
		pinned, err := t.recordTerms(ctx)
		if err != nil {
			return t.unwritable(err)
		}
		t.pinned = &pinned
	}
	return t.agree(ctx, *t.pinned)
}

func (t *Table) recordTerms(ctx context.Context) (terms, error) {
	record := settingsRecord{versioned{int(t.schema)}, t.Model, t.settingsOfRun(ctx), rowsettings.Of(ctx) != nil || t.fromStages}
	if t.terms.first != nil { // the record may have been deleted by age
		record.Settings, record.FromStages = t.terms.first, t.terms.fromStages
	}
	err := publishRecord(ctx, t.state(), settingsFile, record)
	if err == nil && !t.terms.exist() {
		err = t.checkRivals(ctx)
	}
	if err = ignoreExisting(err); err == nil && t.earlier != nil {
		err = t.copyOrigins(ctx, t.earlier)
	}
	if err != nil {
		return terms{}, err
	}
	recorded, err := t.readTerms(ctx)
	if err == nil && recorded.schema != t.schema {
		err = errOtherColumns
	}
	return recorded, err
}

var errOtherColumns = errors.New("another run has just begun this folder with other columns")

// checkRivals looks at the folder again once this partition shows in it. Of two that began together with different
// schemas, at least one then sees the other. It withdraws, and takes the other's schema when it is run again.
func (t *Table) checkRivals(ctx context.Context) error {
	others, err := t.others(ctx)
	if err != nil || len(others) == 0 || slices.ContainsFunc(others, func(p *Partition) bool { return p.terms.schema == t.schema }) {
		return err
	}
	return errors.Join(errOtherColumns, t.state().Remove(ctx, settingsFile))
}

package output

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/base/rowsettings"
	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
)

// Recorded returns the settings of the rows so far, or nil before the first commit.
func (t *Table) Recorded(ctx context.Context) (ledger.Settings, error) {
	found, err := t.ReadTerms(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot use the output: %w", err)
	}
	return found.Settings(), nil
}

// Use adds the source's settings, and refuses a partition that was written with others. It comes before any claim.
// A partition that was made by reparsing goes over to the original input here, if that is the source.
func (t *Table) Use(ctx context.Context, settings ledger.Settings) (err error) {
	maps.Copy(t.settings, settings)
	if t.Terms, err = t.ReadTerms(ctx); err != nil {
		return fmt.Errorf("cannot use the output: %w", err)
	}
	if !t.Terms.Exist() {
		return t.joinFolder(ctx)
	}
	if t.Terms.Settings().IsReparse() && settings.IsOriginal() {
		if err := t.takeUp(ctx, settings); err != nil {
			return err
		}
	}
	if t.Terms.TakenUp != nil && settings.IsOriginal() { // a stream that was taken up has brought its own edition
		t.settings[ledger.EditionSetting] = t.Terms.TakenUp.Settings[ledger.EditionSetting]
	}
	if stages := rowsettings.Of(ctx); !t.Terms.FromStages && len(stages) > 0 && !maps.Equal(t.settingsOfRun(ctx), t.settingsToCompare(ctx, t.Terms)) {
		t.log.Warn("the output does not record all options of its stages, so they are taken to be those of this run", "output", t.String())
	}
	if err := t.agree(ctx, t.Terms); err != nil {
		return err
	}
	return t.fitSchema(t.Terms.Schema)
}

// joinFolder gives a new partition the columns of those that are there, since queries fail on a folder of mixed parts.
func (t *Table) joinFolder(ctx context.Context) error {
	others, err := t.others(ctx)
	if err != nil {
		return err
	}
	if len(others) > 0 {
		oldest := slices.MinFunc(others, func(a, b *ledger.Partition) int { return cmp.Compare(a.Terms.Schema.Version, b.Terms.Schema.Version) })
		if err := t.fitSchema(oldest.Terms.Schema); err != nil {
			return err
		}
	}
	if input := t.settings[ledger.InputSetting]; t.settings.IsOriginal() && !t.compacting {
		for _, other := range others {
			if other.Terms.Settings()[ledger.InputSetting] == input && other.Completed.IsZero() {
				t.adviseOnUnfinished(other)
			}
		}
	}
	return nil
}

// others lists the rest of the folder's partitions.
func (t *Table) others(ctx context.Context) ([]*ledger.Partition, error) {
	all, err := ledger.PartitionsIn(ctx, t.root)
	if err != nil {
		return nil, fmt.Errorf("cannot use the output: %w", err)
	}
	return slices.DeleteFunc(all, func(p *ledger.Partition) bool { return p.Store.String() == t.Store.String() }), nil
}

// settingsOfRun are the caller's and the source's, with those that the stages have reported over them.
func (t *Table) settingsOfRun(ctx context.Context) ledger.Settings {
	settings := maps.Clone(t.settings)
	if stages := rowsettings.Of(ctx); stages != nil {
		for _, name := range rowsettings.Names {
			settings[name] = stages[name]
		}
	}
	return rowsettings.Canonical(settings)
}

// settingsToCompare gives this run's settings as they are held against the recorded ones. Stages report their own options,
// such as the beam, but the first release did not record those, and a program's own stages may not report them. Where one
// side does not know an option, the two are taken to agree on it.
func (t *Table) settingsToCompare(ctx context.Context, with ledger.Terms) ledger.Settings {
	recorded, named, ours := rowsettings.Canonical(with.Settings()), rowsettings.Canonical(t.settings), t.settingsOfRun(ctx)
	for _, name := range rowsettings.Names {
		switch {
		case t.compacting, !with.FromStages && (named[name] != "" || recorded[name] == ""):
			ours[name] = named[name]
		case with.FromStages && rowsettings.Of(ctx) == nil && named[name] == "":
			ours[name] = recorded[name] // wrapped stages report with their first batch, and each commit compares again
		}
	}
	return rowsettings.Canonical(ours)
}

// agree refuses terms that are not this run's.
func (t *Table) agree(ctx context.Context, with ledger.Terms) error {
	if with.Settings() == nil { // parts of the first release, whose record was deleted
		return nil
	}
	if with.TakenUp != nil && t.settings.IsReparse() {
		return t.alreadyTakenUp()
	}
	recorded, ours := ledger.Settings(rowsettings.Canonical(with.Settings())), t.settingsToCompare(ctx, with)
	// The kind of input comes first, because it explains the other differences.
	for _, name := range slices.Concat([]string{ledger.InputSetting}, slices.Sorted(maps.Keys(recorded)), slices.Sorted(maps.Keys(ours))) {
		if recorded[name] != ours[name] {
			return fmt.Errorf("%s was written %s, but this run is %s, and their rows must not be mixed; "+
				"run it as before, give another --out, or delete that folder", t, recorded.Describe(name), ours.Describe(name))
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

// recordTerms publishes this run's terms unless there are some, and returns those that count.
func (t *Table) recordTerms(ctx context.Context) (ledger.Terms, error) {
	record := ledger.SettingsRecord{
		Versioned: ledger.Versioned{Version: int(t.schema.Version)}, Model: t.Model, Meta: t.schema.Meta,
		Settings: t.settingsOfRun(ctx), FromStages: rowsettings.Of(ctx) != nil || t.fromStages,
	}
	if t.Terms.First != nil { // the record may have been deleted by age
		record.Settings, record.FromStages = t.Terms.First, t.Terms.FromStages
	}
	err := ledger.PublishRecord(ctx, t.State(), ledger.SettingsFile, record)
	if err == nil && !t.Terms.Exist() {
		err = t.checkRivals(ctx)
	}
	if err = ledger.IgnoreExisting(err); err == nil && t.reparses() {
		err = t.copyOrigins(ctx, t.source.Partition)
	}
	if err == nil {
		err = t.recordEnds(ctx, nil, t.progress)
	}
	if err != nil {
		return ledger.Terms{}, err
	}
	recorded, err := t.ReadTerms(ctx)
	if err == nil && !recorded.Schema.Equal(t.schema) {
		err = errOtherColumns
	}
	return recorded, err
}

var errOtherColumns = errors.New("another run has just begun this folder with other columns")

// checkRivals looks at the folder again once this partition shows in it. Of two that began together with different
// schemas, at least one then sees the other. It withdraws, and takes the other's schema when it is run again.
func (t *Table) checkRivals(ctx context.Context) error {
	others, err := t.others(ctx)
	if err != nil || len(others) == 0 || slices.ContainsFunc(others, func(p *ledger.Partition) bool { return p.Terms.Schema.Equal(t.schema) }) {
		return err
	}
	return errors.Join(errOtherColumns, t.State().Remove(ctx, ledger.SettingsFile))
}

// UseInput is Use for a source that decodes its input. It returns the options to read with,
// whose edition is the one that the output was begun with.
func (t *Table) UseInput(ctx context.Context, kind string, options input.Options) (input.Options, error) {
	var err error
	if options.Edition, err = t.edition(ctx, kind); err != nil {
		return options, err
	}
	t.Keep(options.MetaNames())
	err = t.Use(ctx, inputSettings(kind, options))
	options.Edition = t.settings.Edition()
	return options, err
}

func inputSettings(kind string, options input.Options) ledger.Settings {
	settings := ledger.Settings{ledger.InputSetting: kind, "from": options.From, "encoding": strings.ToLower(options.Encoding)}
	settings["keep"], settings["date-field"] = strings.Join(options.KeptFields(), ","), options.DateField
	if options.Edition != input.FirstEdition {
		settings[ledger.EditionSetting] = strconv.Itoa(int(options.Edition))
	}
	if options.TextField != "text" {
		settings["text-field"] = options.TextField
	}
	if options.IDField != "id" {
		settings["id-field"] = options.IDField
	}
	return settings
}

// edition is the partition's own or, where that has not read this kind of input yet, the folder's.
func (t *Table) edition(ctx context.Context, kind string) (input.Edition, error) {
	recorded, err := t.Recorded(ctx)
	switch {
	case err != nil:
		return 0, err
	case recorded.Edition() > input.NewestEdition:
		return 0, fmt.Errorf("%s was begun by a later arcmill, which reads its input differently; run that one, or give another --out", t)
	case recorded[ledger.InputSetting] == kind:
		return recorded.Edition(), nil
	}
	partitions, err := ledger.PartitionsIn(ctx, t.root)
	edition := input.NewestEdition
	for _, p := range partitions {
		if theirs := p.Terms.Settings(); theirs[ledger.InputSetting] == kind {
			edition = min(edition, theirs.InheritedEdition())
		} else if p.Terms.Exist() && p.Terms.Schema.Version <= columns.WithoutLinks { // a reparse records no edition, but its schema shows its age
			edition = input.SecondEdition
		}
	}
	return edition, err
}

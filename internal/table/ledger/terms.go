package ledger

import (
	"context"
	"errors"

	"github.com/arcmill/arcmill/internal/table/columns"
)

// Terms are what all the rows of a partition have in common, and what a run must agree with to add to them.
type Terms struct {
	Model  string
	Schema columns.Schema
	// First are the settings that the partition began with.
	First Settings
	// FromStages says that the stages themselves gave their settings. Otherwise only those are there that a caller named.
	FromStages bool
	// TakenUp is set once a reparsed partition has gone over to the original input.
	TakenUp *Handover
}

// Exist is false until the first commit.
func (t Terms) Exist() bool { return t.Schema.Version > 0 }

// Answers is the kind of answers that the partition holds, or "" if it holds sentences.
func (t Terms) Answers() string { return t.First[AnswersSetting] }

// Settings are those that a run must have now.
func (t Terms) Settings() Settings {
	if t.TakenUp != nil {
		return t.TakenUp.Settings
	}
	return t.First
}

func termsOf(part *Part) Terms {
	return Terms{Model: part.Model, Schema: part.Schema, First: part.Settings}
}

// SettingsRecord stores the Terms. Its version is that of the partition's schema.
type SettingsRecord struct {
	Versioned
	Model      string   `json:"model"`
	Settings   Settings `json:"settings"`
	FromStages bool     `json:"from_stages,omitempty"`
	Meta       []string `json:"meta,omitempty"`
}

// ReadTerms gives terms that do not exist for a folder in which nothing is committed.
func (p *Partition) ReadTerms(ctx context.Context) (found Terms, err error) {
	var record SettingsRecord
	recorded, err := ReadRecord(ctx, p.State(), SettingsFile, &record)
	if recorded {
		schema := columns.Schema{Version: columns.Version(record.Version), Meta: record.Meta}
		found = Terms{Model: record.Model, Schema: schema, First: record.Settings, FromStages: record.FromStages}
	} else if err == nil {
		found, err = p.termsFromParts(ctx)
	}
	if err != nil || !found.Exist() || recorded && !found.First.IsReparse() {
		return found, err
	}
	generations, err := p.ReadGenerations(ctx)
	found.TakenUp = HandoverIn(generations)
	return found, err
}

// termsFromParts stands in for the record, which is the first thing to go when a rule deletes all files by age.
func (p *Partition) termsFromParts(ctx context.Context) (Terms, error) {
	names, err := p.AllPartNames(ctx)
	if err != nil || len(names) == 0 {
		return Terms{}, err
	}
	// Parts from a topic are younger than those of a reparse that came before it.
	last := names[len(names)-1]
	for _, name := range names {
		if PlaceOf(name).IsKafka() {
			last = name
		}
	}
	part, err := p.Part(ctx, last)
	if errors.Is(err, ErrForeign) {
		return Terms{}, nil
	} else if err != nil {
		return Terms{}, err
	}
	defer part.Close()
	return termsOf(part), nil
}

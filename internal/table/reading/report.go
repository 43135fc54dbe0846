package reading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
)

// Report describes an output folder.
type Report struct {
	// NewestComplete is the location of the partition that a downstream job should read, or "". It may be catching up.
	NewestComplete string            `json:"newest_complete"`
	Partitions     []PartitionReport `json:"partitions"`
}

// PartitionReport describes one model's rows.
type PartitionReport struct {
	Location  string          `json:"location"`
	Model     string          `json:"model"`
	Complete  bool            `json:"complete"`
	Completed time.Time       `json:"completed,omitzero"`
	Settings  ledger.Settings `json:"settings"`
	Schema    int             `json:"schema"`
	Meta      []string        `json:"meta,omitempty"`
	Parts     int             `json:"parts"`
	Bytes     int64           `json:"bytes"`
	ledger.Totals
	Inputs int `json:"inputs"`
	// Unfinished are the inputs of which only the start is committed.
	Unfinished []string         `json:"unfinished"`
	Kafka      []ledger.Offsets `json:"kafka"`
	// Skipped are the offsets that had expired, and that the user chose to go on without.
	Skipped []ledger.Offsets `json:"skipped"`
	// The next four are as in a Snapshot. Missing includes Skipped.
	Expired     []ledger.Range `json:"expired"`
	Missing     []ledger.Range `json:"missing"`
	Behind      []ledger.Lag   `json:"behind"`
	FromGrowing bool           `json:"from_growing"`
	// Faults are gaps, overlaps, and files that are damaged or do not belong.
	Faults []string `json:"faults"`
}

// Check describes an output folder, a partition or a part. It reads every page against its checksum, unless quick is set.
// What is wrong with the output is in the report: see Report.Err.
func Check(ctx context.Context, location string, quick bool, options store.Options) (*Report, error) {
	partitions, err := ledger.Partitions(ctx, location, options)
	if folder, unopened := store.Open(location, options); errors.Is(err, ledger.ErrNoOutput) && unopened == nil {
		if answers, _ := ledger.AnswersIn(ctx, folder); answers != nil { // otherwise the first error says it best
			partitions, err = []*ledger.Partition{answers}, nil
		}
	}
	if err != nil {
		return nil, err
	}
	inspect := verify
	if quick {
		inspect = nil
	}
	report := &Report{}
	for i, p := range partitions {
		s, err := examine(ctx, p, inspect)
		// That older partitions are behind the newest is no news.
		if err == nil && i == len(partitions)-1 {
			err = s.findLags(ctx, options)
		}
		if err != nil {
			return nil, err
		}
		if report.Partitions = append(report.Partitions, s.report()); p.WasComplete() && p.Terms.Answers() == "" {
			report.NewestComplete = p.String()
		}
	}
	return report, nil
}

// report has empty lists and not nil ones, so that JSON has no nulls.
func (s *Snapshot) report() PartitionReport {
	l := s.Ledger
	report := PartitionReport{
		Location: s.String(), Model: s.Model, Complete: !s.Completed.IsZero(), Completed: s.Completed,
		Settings: s.Terms.Settings(), Schema: int(s.Terms.Schema.Version), Meta: s.MetaNames(),
		Parts: len(l.Parts), Bytes: l.Bytes, Totals: l.Totals, Inputs: len(l.Inputs), Unfinished: l.Unfinished(),
		Kafka: []ledger.Offsets{}, Skipped: append([]ledger.Offsets{}, l.Skipped...), Faults: append([]string{}, l.Faults...),
		Expired: append([]ledger.Range{}, s.Expired...), Missing: append([]ledger.Range{}, s.Missing...),
		Behind: append([]ledger.Lag{}, s.Behind...), FromGrowing: s.FromGrowing,
	}
	for _, stream := range slices.Sorted(maps.Keys(l.Offsets)) {
		report.Kafka = append(report.Kafka, *l.Offsets[stream])
	}
	return report
}

// verify reads every page and the rejects, which all have checksums.
func verify(ctx context.Context, part *ledger.Part) error {
	if part.Settings[ledger.AnswersSetting] != "" {
		if err := columns.VerifyAnswers(part.Content()); err != nil {
			return fmt.Errorf("%s: %w", part.Location, err)
		}
	}
	for index := range part.Groups {
		loaded, err := ledger.RowGroup{Part: part, Index: index}.Load()
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		loaded.Release()
	}
	return part.WithRejects(func(lines io.Reader) error {
		_, err := io.Copy(io.Discard, lines)
		return err
	})
}

// Err is nil unless a partition has faults.
func (r *Report) Err() error {
	for _, p := range r.Partitions {
		if len(p.Faults) > 0 {
			return fmt.Errorf("%s is not sound: %s; %s", p.Location, printable.Line(p.Faults[0]), wayOut)
		}
	}
	return nil
}

// String is the report for a terminal.
func (r *Report) String() string {
	var text strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "  %-11s %s\n", label, printable.Line(fmt.Sprintf(format, args...)))
	}
	list := func(label string, values []string) {
		const shown = 20
		for _, value := range values[:min(shown, len(values))] {
			line(label, "%s", value)
		}
		if len(values) > shown {
			line(label, "and %d more", len(values)-shown)
		}
	}
	for _, p := range r.Partitions {
		fmt.Fprintln(&text, printable.Line(p.Location))
		if p.Complete {
			line("state", "complete since %s", p.Completed.Format(time.RFC3339))
		} else {
			line("state", "not complete")
		}
		for _, name := range slices.Sorted(maps.Keys(p.Settings)) {
			line("written", "%s", p.Settings.Describe(name))
		}
		if schema := (columns.Schema{Version: columns.Version(p.Schema), Meta: p.Meta}); schema.Version < columns.Newest {
			line("columns", "%s, without %s", schema, schema.Version.Lacks())
		} else if len(p.Meta) > 0 {
			line("columns", "%s", schema)
		}
		line("parts", "%s (%s)", humanize.Comma(int64(p.Parts)), humanize.IBytes(uint64(p.Bytes)))
		if len(p.Kafka) == 0 {
			line("inputs", "%s", humanize.Comma(int64(p.Inputs)))
		}
		for _, offsets := range p.Kafka {
			line("offsets", "%s partition %d: from %d, next %d", offsets.Topic, offsets.Partition, offsets.From, offsets.To)
		}
		var skipped []ledger.Range
		for _, offsets := range p.Skipped {
			skipped = append(skipped, offsets.Range())
			line("skipped", "%s partition %d: offsets %d to %d had expired", offsets.Topic, offsets.Partition, offsets.From, offsets.To-1)
		}
		for _, gone := range p.Expired {
			line("expired", "%s", gone)
		}
		for _, gone := range ledger.Without(p.Missing, skipped) {
			line("missing", "%s expired or got lost on the way here", gone)
		}
		for _, lag := range p.Behind {
			line("behind", "model %s has %s more", lag.Model, count(lag.Sentences, "sentence"))
		}
		if p.FromGrowing {
			line("input", "was still growing when it was last read")
		}
		if kind := p.Settings[ledger.AnswersSetting]; kind != "" {
			line(kind, "%s", humanize.Comma(p.Answers))
		}
		line("sentences", "%s", humanize.Comma(p.Sentences))
		line("foreign", "%s", humanize.Comma(p.Foreign))
		line("words", "%s", humanize.Comma(p.Words))
		line("rejects", "%s", humanize.Comma(p.Rejects))
		list("unfinished", p.Unfinished)
		if list("fault", p.Faults); len(p.Faults)+len(p.Expired)+len(p.Missing) == 0 {
			line("check", "no gaps, overlaps or damage")
		} else if len(p.Faults) == 0 {
			line("check", "no overlaps or damage, and nothing is lacking but the above")
		}
	}
	if r.NewestComplete != "" {
		fmt.Fprintln(&text, "newest complete:", printable.Line(r.NewestComplete))
	}
	return text.String()
}

package reading

import (
	"cmp"
	"context"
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
	// Faults are gaps, overlaps, and files that are damaged or do not belong.
	Faults []string `json:"faults"`
}

// Check describes an output folder, a partition or a part. It reads every page against its checksum, unless quick is set.
// What is wrong with the output is in the report: see Report.Err.
func Check(ctx context.Context, location string, quick bool, options store.Options) (*Report, error) {
	partitions, err := ledger.Partitions(ctx, location, options)
	if err != nil {
		return nil, err
	}
	report := &Report{}
	for _, p := range partitions {
		described, err := check(ctx, p, quick)
		if err != nil {
			return nil, err
		}
		if report.Partitions = append(report.Partitions, described); p.WasComplete() {
			report.NewestComplete = described.Location
		}
	}
	return report, nil
}

func check(ctx context.Context, p *ledger.Partition, quick bool) (PartitionReport, error) {
	inspect := verify
	if quick {
		inspect = nil
	}
	// _SUCCESS is read first, so that a run that ends meanwhile cannot make it count more than the ledger has.
	var success ledger.SuccessRecord
	if p.OnlyPart == "" {
		if _, err := ledger.ReadRecord(ctx, p.Store, ledger.SuccessFile, &success); err != nil {
			return PartitionReport{}, err
		}
	}
	held, err := p.ReadLedger(ctx, inspect)
	if err == nil && p.OnlyPart == "" {
		err = checkFolder(ctx, p, held)
	}
	if err != nil {
		return PartitionReport{}, err
	}
	if deletedByAge := held.FromKafka && len(held.LateStarts) > 0; !deletedByAge && (len(held.Parts) < success.Parts || held.Sentences < success.Sentences) {
		held.Fault("gap: %s counts %d sentences in %d parts, but there are %d in %d",
			ledger.SuccessFile, success.Sentences, success.Parts, held.Sentences, len(held.Parts))
	}
	report := PartitionReport{
		Location: p.String(), Model: p.Model, Complete: !p.Completed.IsZero(), Completed: p.Completed,
		Settings: p.Terms.Settings(), Schema: int(p.Terms.Schema.Version), Meta: p.MetaNames(), Skipped: append([]ledger.Offsets{}, held.Skipped...),
		Parts: len(held.Parts), Bytes: held.Bytes, Totals: held.Totals, Inputs: len(held.Inputs),
		Unfinished: held.Unfinished(), Kafka: []ledger.Offsets{}, Faults: append([]string{}, held.Faults...),
	}
	for _, stream := range slices.Sorted(maps.Keys(held.Offsets)) {
		report.Kafka = append(report.Kafka, *held.Offsets[stream])
	}
	return report, nil
}

// checkFolder adds the Kafka partitions that have no part to the ledger, and files that a query would read although they are not parts.
func checkFolder(ctx context.Context, p *ledger.Partition, held *ledger.Ledger) error {
	known, err := p.KnownEnds(ctx)
	if err != nil {
		return err
	}
	for stream, end := range known {
		if held.Offsets[stream] == nil {
			end.From, end.Skipped = end.To, 0
			held.Offsets[stream] = &end.Offsets
		}
	}
	names, err := p.Store.List(ctx)
	for _, name := range names {
		if _, isPart := ledger.ParsePartName(name, ledger.PartSuffix); !isPart && strings.HasSuffix(name, ledger.PartSuffix) {
			held.Fault("stray: %s is not a part, but queries will read it", name)
		}
	}
	return err
}

// verify reads every page and the rejects, which all have checksums.
func verify(ctx context.Context, part *ledger.Part) error {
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
			return fmt.Errorf("%s is not sound: %s", p.Location, printable.Line(p.Faults[0]))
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
		for _, offsets := range p.Skipped {
			line("skipped", "%s partition %d: offsets %d to %d had expired", offsets.Topic, offsets.Partition, offsets.From, offsets.To-1)
		}
		line("sentences", "%s", humanize.Comma(p.Sentences))
		line("foreign", "%s", humanize.Comma(p.Foreign))
		line("words", "%s", humanize.Comma(p.Words))
		line("rejects", "%s", humanize.Comma(p.Rejects))
		list("unfinished", p.Unfinished)
		if list("fault", p.Faults); len(p.Faults) == 0 {
			line("check", "no gaps, overlaps or damage")
		}
	}
	if r.NewestComplete != "" {
		fmt.Fprintln(&text, "newest complete:", printable.Line(r.NewestComplete))
	}
	return text.String()
}

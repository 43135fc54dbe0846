package output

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
	Location  string    `json:"location"`
	Model     string    `json:"model"`
	Complete  bool      `json:"complete"`
	Completed time.Time `json:"completed,omitzero"`
	Settings  Settings  `json:"settings"`
	Schema    int       `json:"schema"`
	Parts     int       `json:"parts"`
	Bytes     int64     `json:"bytes"`
	Totals
	Inputs int `json:"inputs"`
	// Unfinished are the inputs of which only the start is committed.
	Unfinished []string  `json:"unfinished"`
	Kafka      []Offsets `json:"kafka"`
	// Skipped are the offsets that had expired, and that the user chose to go on without.
	Skipped []Offsets `json:"skipped"`
	// Faults are gaps, overlaps, and files that are damaged or do not belong.
	Faults []string `json:"faults"`
}

// Check describes an output folder, a partition or a part. It reads every page against its checksum, unless quick is set.
// What is wrong with the output is in the report: see Report.Err.
func Check(ctx context.Context, location string, quick bool, options store.Options) (*Report, error) {
	partitions, err := Partitions(ctx, location, options)
	if err != nil {
		return nil, err
	}
	report := &Report{}
	for _, p := range partitions {
		described, err := p.check(ctx, quick)
		if err != nil {
			return nil, err
		}
		if report.Partitions = append(report.Partitions, described); p.WasComplete() {
			report.NewestComplete = described.Location
		}
	}
	return report, nil
}

func (p *Partition) check(ctx context.Context, quick bool) (PartitionReport, error) {
	inspect := verify
	if quick {
		inspect = nil
	}
	// _SUCCESS is read first, so that a run that ends meanwhile cannot make it count more than the ledger has.
	var success successRecord
	if p.onlyPart == "" {
		if _, err := readRecord(ctx, p.store, successFile, &success); err != nil {
			return PartitionReport{}, err
		}
	}
	ledger, err := p.readLedger(ctx, inspect)
	if err == nil && p.onlyPart == "" {
		err = p.checkFolder(ctx, ledger)
	}
	if err != nil {
		return PartitionReport{}, err
	}
	if deletedByAge := ledger.fromKafka && len(ledger.lateStarts) > 0; !deletedByAge && (len(ledger.parts) < success.Parts || ledger.Sentences < success.Sentences) {
		ledger.fault("gap: %s counts %d sentences in %d parts, but there are %d in %d",
			successFile, success.Sentences, success.Parts, ledger.Sentences, len(ledger.parts))
	}
	report := PartitionReport{
		Location: p.String(), Model: p.Model, Complete: !p.Completed.IsZero(), Completed: p.Completed,
		Settings: p.terms.settings(), Schema: int(p.terms.schema), Skipped: append([]Offsets{}, ledger.skipped...),
		Parts: len(ledger.parts), Bytes: ledger.bytes, Totals: ledger.Totals, Inputs: len(ledger.Inputs),
		Unfinished: ledger.Unfinished(), Kafka: []Offsets{}, Faults: append([]string{}, ledger.Faults...),
	}
	for _, stream := range slices.Sorted(maps.Keys(ledger.offsets)) {
		report.Kafka = append(report.Kafka, *ledger.offsets[stream])
	}
	return report, nil
}

// checkFolder adds the Kafka partitions that have no part to the ledger, and files that a query would read although they are not parts.
func (p *Partition) checkFolder(ctx context.Context, ledger *Ledger) error {
	known, err := p.knownEnds(ctx)
	if err != nil {
		return err
	}
	for stream, end := range known {
		if ledger.offsets[stream] == nil {
			end.From, end.Skipped = end.To, 0
			ledger.offsets[stream] = &end.Offsets
		}
	}
	names, err := p.store.List(ctx)
	for _, name := range names {
		if _, isPart := parsePartName(name, partSuffix); !isPart && strings.HasSuffix(name, partSuffix) {
			ledger.fault("stray: %s is not a part, but queries will read it", name)
		}
	}
	return err
}

// verify reads every page and the rejects, which all have checksums.
func verify(ctx context.Context, part *Part) error {
	for index := range part.groups {
		loaded, err := rowGroup{part, index}.load()
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		loaded.Release()
	}
	return part.withRejects(func(lines io.Reader) error {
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
			line("written", "%s", p.Settings.describe(name))
		}
		if p.Schema == int(columns.WithoutEntities) {
			line("columns", "schema %d, without entities", p.Schema)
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

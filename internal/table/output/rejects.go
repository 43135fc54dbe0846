package output

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
)

// RejectsLocation is where the rejected records of the partition at a location are.
func RejectsLocation(partition string) string {
	if store.IsS3(partition) {
		return partition + "/" + rejectsFolder
	}
	return filepath.Join(partition, rejectsFolder)
}

// RejectsLocation is where the rejected records are.
func (t *Table) RejectsLocation() string { return RejectsLocation(t.String()) }

func (p *Part) rejects() ([]pipeline.Reject, error) {
	return readBlock[pipeline.Reject](p, "rejects", p.footerStart, p.RejectBytes)
}

// withRejects gives them to use as JSON Lines.
func (p *Part) withRejects(use func(io.Reader) error) error {
	lines, err := p.unzip(p.footerStart, p.RejectBytes)
	if err == nil {
		err = use(lines)
	}
	if err != nil {
		return fmt.Errorf("%s: its rejects: %w", p.location, err)
	}
	return nil
}

// publishRejects copies a committed part's rejects to their own file. Whoever comes next repeats it after a crash.
func (t *Table) publishRejects(ctx context.Context, name partName) error {
	part, err := t.Part(ctx, name.String())
	if err != nil {
		return err
	}
	defer part.Close()
	return part.withRejects(func(lines io.Reader) error {
		return ignoreExisting(store.Create(ctx, t.store.Sub(rejectsFolder), name.withSuffix(rejectsSuffix), lines))
	})
}

// mendRejects makes the files of rejects agree with the parts. The files must have been listed before the parts were.
// Parts need only hold the last part of a stream, and streams without an entry in next are left alone.
func (t *Table) mendRejects(ctx context.Context, files []string, parts []Manifest, next map[string]int64) error {
	for _, file := range files {
		name, ours := parsePartName(file, rejectsSuffix)
		// Its part was deleted, so that input will be read, and rejected, again.
		if free, known := next[name.stream]; ours && known && name.number >= free {
			if err := t.store.Sub(rejectsFolder).Remove(ctx, file); err != nil {
				return err
			}
		}
	}
	for _, part := range parts {
		name := part.place()
		if _, found := slices.BinarySearch(files, name.withSuffix(rejectsSuffix)); part.Rejects > 0 && !found {
			if err := t.publishRejects(ctx, name); err != nil {
				return err
			}
		}
	}
	return nil
}

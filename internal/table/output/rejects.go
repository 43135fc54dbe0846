package output

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
)

// RejectsLocation is where the rejected records of the partition at a location are.
func RejectsLocation(partition string) string {
	if store.IsS3(partition) {
		return partition + "/" + ledger.RejectsFolder
	}
	return filepath.Join(partition, ledger.RejectsFolder)
}

// RejectsLocation is where the rejected records are.
func (t *Table) RejectsLocation() string { return RejectsLocation(t.String()) }

// publishRejects copies a committed part's rejects to their own file. Whoever comes next repeats it after a crash.
func (t *Table) publishRejects(ctx context.Context, name ledger.PartName) error {
	part, err := t.Part(ctx, name.String())
	if err != nil {
		return err
	}
	defer part.Close()
	return part.WithRejects(func(lines io.Reader) error {
		return ledger.IgnoreExisting(store.Create(ctx, t.Store.Sub(ledger.RejectsFolder), name.WithSuffix(ledger.RejectsSuffix), lines))
	})
}

// mendRejects makes the files of rejects agree with the parts. The files must have been listed before the parts were.
// Parts need only hold the last part of a stream, and streams without an entry in next are left alone.
func (t *Table) mendRejects(ctx context.Context, files []string, parts []ledger.Manifest, next map[string]int64) error {
	for _, file := range files {
		name, ours := ledger.ParsePartName(file, ledger.RejectsSuffix)
		// Its part was deleted, so that input will be read, and rejected, again.
		if free, known := next[name.Stream]; ours && known && name.Number >= free {
			if err := t.Store.Sub(ledger.RejectsFolder).Remove(ctx, file); err != nil {
				return err
			}
		}
	}
	for _, part := range parts {
		name := part.Place()
		if _, found := slices.BinarySearch(files, name.WithSuffix(ledger.RejectsSuffix)); part.Rejects > 0 && !found {
			if err := t.publishRejects(ctx, name); err != nil {
				return err
			}
		}
	}
	return nil
}

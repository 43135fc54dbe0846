package output

import (
	"context"
	"time"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// MarkComplete writes _SUCCESS. The partition must hold the parts of kept from now on.
func (t *Table) MarkComplete(ctx context.Context, kept *ledger.Ledger) error {
	defer t.Tidy(ctx)
	if found, err := ledger.ReadRecord(ctx, t.Store, ledger.SuccessFile, &ledger.SuccessRecord{}); found || err != nil {
		return err
	}
	if err := t.pin(ctx); err != nil {
		return err
	}
	success := ledger.SuccessRecord{Versioned: ledger.Versioned{Version: ledger.Version}, Completed: time.Now().UTC(), Next: kept.Next}
	if !kept.FromKafka {
		success.Parts, success.Sentences = len(kept.Parts), kept.Sentences
	}
	return t.unwritable(ledger.CreateRecord(ctx, t.Store, ledger.SuccessFile, success))
}

// MarkIncomplete removes _SUCCESS, and remembers its time. It looks first, because on a bucket with versions even
// the removal of a missing file leaves a marker.
func (t *Table) MarkIncomplete(ctx context.Context) error {
	var success ledger.SuccessRecord
	if found, err := ledger.ReadRecord(ctx, t.Store, ledger.SuccessFile, &success); !found {
		return err
	}
	t.unmarking.Lock()
	defer t.unmarking.Unlock()
	// Commits that end together all saw it.
	found, err := ledger.ReadRecord(ctx, t.Store, ledger.SuccessFile, &success)
	if !found {
		return err
	}
	if err := t.rememberCompletion(ctx, success.Completed); err != nil {
		return err
	}
	return t.Store.Remove(ctx, ledger.SuccessFile)
}

func (t *Table) rememberCompletion(ctx context.Context, completed time.Time) error {
	if err := ledger.CreateRecord(ctx, t.State(), ledger.Completions.Name(completed.UnixNano()), ledger.Versioned{Version: ledger.Version}); err != nil {
		return err
	}
	times, err := ledger.Completions.List(ctx, t.State())
	for i := 1; err == nil && i < len(times)-1; i++ {
		err = t.State().Remove(ctx, ledger.Completions.Name(times[i]))
	}
	return err
}

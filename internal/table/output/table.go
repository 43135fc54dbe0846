package output

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
)

// Table is a partition that is open for writing. A run's source reads the position from it, and its sink commits to it.
type Table struct {
	ledger.Partition
	// Root is the location of the output folder.
	Root string
	// Earliest is set by the source of a topic. It gives the first offset that the broker still has of a Kafka partition.
	Earliest func(ctx context.Context, topic string, partition int32) (int64, error)

	root     store.Store
	log      *slog.Logger
	settings ledger.Settings
	schema   columns.Schema
	// compacting says that the rows are copies. Then fromStages repeats that of the original's terms.
	compacting, fromStages bool
	// emptyAnswers is set in a folder of answers.
	emptyAnswers Ending
	// generations end with the one that this run writes in.
	generations []ledger.Generation
	following
	reparsing
	ends unsavedEnds

	pinning, unmarking sync.Mutex
	pinned             *ledger.Terms
	// tidied is when drafts were last looked for, in seconds.
	tidied atomic.Int64
}

// OpenTable opens a model's partition of an output folder. It creates nothing.
func OpenTable(location, model string, settings ledger.Settings, options store.Options) (*Table, error) {
	if model == "" || strings.ContainsAny(model, `/\`) {
		return nil, fmt.Errorf("%q cannot name a partition", model)
	}
	root, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	t := &Table{
		Partition: ledger.Partition{Model: model, Store: root.Sub(ledger.PartitionPrefix + model)},
		Root:      location, root: root, log: cmp.Or(options.Log, slog.Default()), settings: ledger.Settings{}, schema: columns.Schema{Version: columns.Newest},
	}
	maps.Copy(t.settings, settings)
	return t, nil
}

// Probe finds out before any work is done that the store is writable, and that it refuses to overwrite.
func (t *Table) Probe(ctx context.Context) error {
	for range 2 {
		err := store.Create(ctx, t.State(), ledger.IdentityFile, strings.NewReader(rand.Text()+"\n"))
		if errors.Is(err, fs.ErrExist) {
			return nil
		} else if err != nil {
			return t.unwritable(err)
		}
	}
	return fmt.Errorf("%s: the server ignores If-None-Match, so two writers could overwrite each other; "+
		"use one that supports conditional writes", t)
}

// Identity is the same for all processes that write to this partition, under whatever path. It includes a Probe.
func (t *Table) Identity(ctx context.Context) (string, error) {
	if err := t.Probe(ctx); err != nil {
		return "", err
	}
	content, err := store.ReadAll(ctx, t.State(), ledger.IdentityFile)
	return t.Model + " " + string(content), err
}

// unwritable explains a failure to write, and passes nil on.
func (t *Table) unwritable(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("cannot write to %s: %w; what was committed is safe, and the same command goes on from there", t, cause)
}

// Tidy removes the drafts of killed runs. It ignores errors, because a leftover draft only takes up room.
func (t *Table) Tidy(ctx context.Context) {
	for _, folder := range []string{"", ledger.StateFolder, ledger.RejectsFolder} {
		_ = t.Store.Sub(folder).Tidy(ctx)
	}
}

func (t *Table) tidyNowAndThen(ctx context.Context) {
	const secondsBetween = 60
	if last, now := t.tidied.Load(), time.Now().Unix(); now-last > secondsBetween && t.tidied.CompareAndSwap(last, now) {
		t.Tidy(ctx)
	}
}

// Ledger reads what is committed, and mends the files of rejects. It fails on a partition with faults.
func (t *Table) Ledger(ctx context.Context) (*ledger.Ledger, error) {
	rejects, err := t.Store.Sub(ledger.RejectsFolder).List(ctx)
	if err != nil {
		return nil, err
	}
	l, err := t.ReadLedger(ctx)
	if err == nil && len(l.Faults) > 0 {
		// A listing that is taken while others commit can miss a part and show a later one.
		l, err = t.ReadLedger(ctx)
	}
	if err != nil {
		return nil, err
	}
	if len(l.Faults) > 0 {
		return nil, fmt.Errorf("%s cannot be continued: %s; if a part is lost or damaged, restore it, "+
			"or delete it and the parts after it to have their input parsed again", t, l.FirstFaults())
	}
	for _, source := range t.expired {
		delete(l.Inputs, source)
	}
	for _, file := range rejects {
		if name, ours := ledger.ParsePartName(file, ledger.RejectsSuffix); ours && !name.IsKafka() {
			l.Next[name.Stream] += 0 // a stream whose parts are all gone starts again at 0
		}
	}
	manifests := make([]ledger.Manifest, len(l.Parts))
	for i, part := range l.Parts {
		manifests[i] = part.Manifest
	}
	return l, t.mendRejects(ctx, rejects, manifests, l.Next)
}

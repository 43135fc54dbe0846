package output

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcmill/arcmill/internal/table/store"
)

// Table is a partition that is open for writing. Its source reads the position from it, and its Sink commits to it.
type Table struct {
	Partition
	// Root is the location of the output folder.
	Root     string
	settings Settings
	pinning  sync.Mutex
	pinned   bool
	// generations end with the one that this run writes in.
	generations []Sharding
}

// OpenTable opens a model's partition of an output folder. It creates nothing.
func OpenTable(location, model string, settings Settings, options store.Options) (*Table, error) {
	if model == "" || strings.ContainsAny(model, `/\`) {
		return nil, fmt.Errorf("%q cannot name a partition", model)
	}
	root, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	t := &Table{Partition: Partition{Model: model, store: root.Sub(partitionPrefix + model)}, Root: location, settings: Settings{}}
	maps.Copy(t.settings, settings)
	return t, nil
}

// Recorded returns the settings of the rows so far, or nil before the first commit.
func (t *Table) Recorded(ctx context.Context) (Settings, error) {
	var recorded settingsRecord
	if _, err := readRecord(ctx, t.store.Sub(stateFolder), settingsFile, &recorded); err != nil {
		return nil, fmt.Errorf("cannot use the output: %w", err)
	}
	return recorded.Settings, nil
}

// Use adds the source's settings, and refuses a partition that was written with others. It comes before any claim.
func (t *Table) Use(ctx context.Context, settings Settings) error {
	maps.Copy(t.settings, settings)
	maps.DeleteFunc(t.settings, func(_, value string) bool { return value == "" })
	return t.compareSettings(ctx)
}

func (t *Table) compareSettings(ctx context.Context) error {
	recorded, err := t.Recorded(ctx)
	if recorded == nil {
		return err
	}
	all := maps.Clone(recorded)
	maps.Copy(all, t.settings)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if recorded[name] != t.settings[name] {
			return fmt.Errorf("%s was written %s, but this run is %s, and their rows must not be mixed; "+
				"run it as before, give another --out, or delete that folder", t, recorded.describe(name), t.settings.describe(name))
		}
	}
	return nil
}

// pin records the settings. It waits for the first commit, so that a run that fails on a wrong flag binds nobody.
func (t *Table) pin(ctx context.Context) error {
	t.pinning.Lock()
	defer t.pinning.Unlock()
	if t.pinned {
		return nil
	}
	err := createRecord(ctx, t.store.Sub(stateFolder), settingsFile, settingsRecord{versioned{Version}, t.Model, t.settings})
	if err == nil {
		err = t.compareSettings(ctx)
	}
	t.pinned = err == nil
	return err
}

// Probe finds out before any work is done that the store is writable, and that it refuses to overwrite.
func (t *Table) Probe(ctx context.Context) error {
	for range 2 {
		err := store.Create(ctx, t.store.Sub(stateFolder), identityFile, strings.NewReader(rand.Text()+"\n"))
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
	content, err := store.ReadAll(ctx, t.store.Sub(stateFolder), identityFile)
	return t.Model + " " + string(content), err
}

func (t *Table) unwritable(cause error) error {
	return fmt.Errorf("cannot write to %s: %w; what was committed is safe, and the same command goes on from there", t, cause)
}

// MarkComplete writes _SUCCESS. The partition must hold the parts of kept from now on.
func (t *Table) MarkComplete(ctx context.Context, kept *Ledger) error {
	if found, err := readRecord(ctx, t.store, successFile, &successRecord{}); !found {
		if err == nil {
			err = t.pin(ctx)
		}
		if err == nil {
			err = createRecord(ctx, t.store, successFile, successRecord{versioned{Version}, time.Now().UTC(), len(kept.parts), kept.Sentences})
		}
		if err != nil {
			return t.unwritable(err)
		}
	}
	t.tidy(ctx)
	return nil
}

// MarkIncomplete removes _SUCCESS.
func (t *Table) MarkIncomplete(ctx context.Context) error { return t.store.Remove(ctx, successFile) }

// tidy ignores errors, because a leftover draft only takes up room.
func (t *Table) tidy(ctx context.Context) {
	for _, folder := range []string{"", stateFolder, rejectsFolder} {
		_ = t.store.Sub(folder).Tidy(ctx)
	}
}

// Claim is a writer's belief that it may append to a stream. Only a commit finds out whether it is right.
type Claim struct {
	next partName
	lost atomic.Bool
	// Committed is called, if set, after each commit, from another goroutine.
	Committed func(Manifest)
}

// Lost reports that another writer committed first. The sink has dropped the claim's uncommitted rows, and drops any more.
func (c *Claim) Lost() bool { return c.lost.Load() }

// commit publishes a finished draft, and reports false if another writer took its number.
func (t *Table) commit(ctx context.Context, draft store.Draft, manifest Manifest) (won bool, err error) {
	if err := draft.Publish(ctx); !errors.Is(err, fs.ErrExist) {
		return err == nil, err
	}
	part, err := t.Part(ctx, manifest.Name())
	if err != nil {
		return false, err
	}
	defer part.Close()
	return part.ID == manifest.ID, nil
}

func newManifest(name partName) Manifest {
	return Manifest{ID: rand.Text(), Stream: name.stream, Number: name.number}
}

// RejectsLocation is where the rejected records are.
func (t *Table) RejectsLocation() string { return t.store.Sub(rejectsFolder).String() }

// publishRejects copies a committed part's rejects to their own file. Whoever comes next repeats it after a crash.
func (t *Table) publishRejects(ctx context.Context, name partName) error {
	part, err := t.Part(ctx, name.String())
	if err != nil {
		return err
	}
	defer part.Close()
	lines, err := part.rejects()
	if err != nil {
		return fmt.Errorf("%s: cannot read its rejects: %w", part.location, err)
	}
	return ignoreExisting(store.Create(ctx, t.store.Sub(rejectsFolder), name.withSuffix(rejectsSuffix), lines))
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

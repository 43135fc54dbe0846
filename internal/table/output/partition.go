package output

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/table/store"
)

// The names in an output folder. Query engines pass over those that start with an underscore.
const (
	partitionPrefix = "model="
	successFile     = "_SUCCESS"
	rejectsFolder   = "_rejects"
	stateFolder     = "_arcmill"
	settingsFile    = "settings.json"
	identityFile    = "id"
)

// Partition is the folder of one model's rows.
type Partition struct {
	Model string
	// Completed is when _SUCCESS was written, or zero without it.
	Completed time.Time

	store store.Store
	// onlyPart is set when the user named a single part.
	onlyPart string
}

func (p *Partition) String() string { return p.store.Sub(p.onlyPart).String() }

// ErrNoOutput is a location that holds no output of arcmill.
var ErrNoOutput = errors.New("holds no output of arcmill parse")

// Partitions lists those at a location, which is an output folder, one partition or one part.
// The complete ones come last, and the newest of them at the very end.
func Partitions(ctx context.Context, location string, options store.Options) ([]*Partition, error) {
	if info, err := os.Stat(location); err == nil && !info.IsDir() {
		return lonePart(ctx, filepath.Dir(location), filepath.Base(location), options)
	} else if store.IsS3(location) && strings.HasSuffix(location, partSuffix) {
		folder, name := path.Split(location)
		return lonePart(ctx, folder, name, options)
	} else if err != nil && !store.IsS3(location) {
		return nil, err
	}
	root, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	names, err := root.List(ctx)
	if err != nil {
		return nil, err
	}
	var partitions []*Partition
	if slices.Contains(names, stateFolder) {
		partitions, names = []*Partition{{store: root}}, nil
	}
	for _, name := range names {
		if model, ok := strings.CutPrefix(name, partitionPrefix); ok {
			partitions = append(partitions, &Partition{Model: model, store: root.Sub(name)})
		}
	}
	var found []*Partition
	for _, p := range partitions {
		if ours, err := p.readState(ctx); err != nil {
			return nil, err
		} else if ours {
			found = append(found, p)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s %w", location, ErrNoOutput)
	}
	slices.SortStableFunc(found, func(a, b *Partition) int { return a.Completed.Compare(b.Completed) })
	return found, nil
}

func lonePart(ctx context.Context, location, name string, options store.Options) ([]*Partition, error) {
	folder, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	part, err := OpenPart(ctx, folder, name)
	if err != nil {
		return nil, err
	}
	defer part.Close()
	return []*Partition{{Model: part.Model, store: folder, onlyPart: name}}, nil
}

// readState reports false for a folder in which arcmill has committed nothing.
func (p *Partition) readState(ctx context.Context) (bool, error) {
	var recorded settingsRecord
	if found, err := readRecord(ctx, p.store.Sub(stateFolder), settingsFile, &recorded); !found {
		return false, err
	}
	var success successRecord
	_, err := readRecord(ctx, p.store, successFile, &success)
	p.Model, p.Completed = recorded.Model, success.Completed
	return true, err
}

// Find returns the partition that a reader of the location wants: the newest complete one, or else the only one.
func Find(ctx context.Context, location string, options store.Options) (*Partition, error) {
	partitions, err := Partitions(ctx, location, options)
	if err != nil {
		return nil, err
	}
	return Newest(partitions)
}

// Newest chooses as Find does among one or more results of Partitions.
func Newest(partitions []*Partition) (*Partition, error) {
	newest := partitions[len(partitions)-1]
	if len(partitions) > 1 && newest.Completed.IsZero() {
		return nil, fmt.Errorf("none of the %d partitions is complete; name the one you want, such as %s", len(partitions), newest)
	}
	return newest, nil
}

// PartNames lists the part files in order.
func (p *Partition) PartNames(ctx context.Context) ([]string, error) {
	if p.onlyPart != "" {
		return []string{p.onlyPart}, nil
	}
	names, err := p.store.List(ctx)
	return slices.DeleteFunc(names, func(name string) bool {
		_, isPart := parsePartName(name, partSuffix)
		return !isPart
	}), err
}

// Part opens one of PartNames.
func (p *Partition) Part(ctx context.Context, name string) (*Part, error) {
	return OpenPart(ctx, p.store, name)
}

// Manifests reads the footers of some parts.
func (p *Partition) Manifests(ctx context.Context, names []string) ([]Manifest, error) {
	manifests := make([]Manifest, len(names))
	var group errgroup.Group
	group.SetLimit(footersAtOnce)
	for i, name := range names {
		group.Go(func() error {
			part, err := p.Part(ctx, name)
			if err == nil {
				manifests[i] = part.Manifest
				part.Close()
			}
			return err
		})
	}
	return manifests, group.Wait()
}

// versioned starts each small JSON file of a partition.
type versioned struct {
	Version int `json:"version"`
}

type settingsRecord struct {
	versioned
	Model    string   `json:"model"`
	Settings Settings `json:"settings"`
}

type successRecord struct {
	versioned
	Completed time.Time `json:"completed"`
	// The counts let a check notice that the last parts are gone. They are 0 for Kafka, whose oldest parts may be deleted.
	Parts     int   `json:"parts,omitempty"`
	Sentences int64 `json:"sentences,omitempty"`
}

func readRecord(ctx context.Context, folder store.Store, name string, record any) (found bool, err error) {
	content, err := store.ReadAll(ctx, folder, name)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	var head versioned
	if err = json.Unmarshal(content, &head); err == nil && head.Version != Version {
		err = tooNew(head.Version)
	} else if err == nil {
		err = json.Unmarshal(content, record)
	}
	if err != nil {
		return false, fmt.Errorf("%s: %w", folder.Sub(name), err)
	}
	return true, nil
}

// createRecord leaves a file that is already there as it is.
func createRecord(ctx context.Context, folder store.Store, name string, record any) error {
	content, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return ignoreExisting(store.Create(ctx, folder, name, bytes.NewReader(append(content, '\n'))))
}

func ignoreExisting(err error) error {
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

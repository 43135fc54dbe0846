package output

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/arcmill/arcmill/internal/table/columns"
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
	terms    terms
	// firstCompleted and lastCompleted outlast the removal of _SUCCESS.
	firstCompleted, lastCompleted time.Time
}

func (p *Partition) String() string { return p.store.Sub(p.onlyPart).String() }

// HasEntities is false if the rows have no such column.
func (p *Partition) HasEntities() bool { return p.terms.schema > columns.WithoutEntities }

func (p *Partition) state() store.Store { return p.store.Sub(stateFolder) }

// ErrNoOutput is a location that holds no output of arcmill.
var ErrNoOutput = errors.New("holds no output of arcmill parse")

// Partitions lists those at a location, which is an output folder, one partition or one part.
// Those that have been complete come last, and the newest of them at the very end.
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
	found, err := partitionsIn(ctx, root)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s %w", location, ErrNoOutput)
	}
	sortByAge(found)
	return found, nil
}

// partitionsIn takes an output folder or a partition. It leaves out a partition in which nothing is committed.
func partitionsIn(ctx context.Context, root store.Store) (found []*Partition, err error) {
	names, err := root.List(ctx)
	if err != nil {
		return nil, err
	}
	var candidates []*Partition
	if slices.Contains(names, stateFolder) {
		candidates, names = []*Partition{{store: root}}, nil
	}
	for _, name := range names {
		if strings.HasPrefix(name, partitionPrefix) {
			candidates = append(candidates, &Partition{store: root.Sub(name)})
		}
	}
	for _, p := range candidates {
		if p.terms, err = p.readTerms(ctx); err == nil && p.terms.exist() {
			p.Model, found, err = p.terms.model, append(found, p), p.readCompletions(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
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
	return []*Partition{{Model: part.Model, store: folder, onlyPart: name, terms: termsOf(part)}}, nil
}

// PartNames lists the part files in order.
func (p *Partition) PartNames(ctx context.Context) ([]string, error) {
	if p.onlyPart != "" {
		return []string{p.onlyPart}, nil
	}
	return p.allPartNames(ctx)
}

func (p *Partition) allPartNames(ctx context.Context) ([]string, error) {
	names, err := p.store.List(ctx)
	return slices.DeleteFunc(names, func(name string) bool {
		_, isPart := parsePartName(name, partSuffix)
		return !isPart
	}), err
}

// placeOf takes one of allPartNames.
func placeOf(name string) partName {
	place, _ := parsePartName(name, partSuffix)
	return place
}

// Part opens one of PartNames.
func (p *Partition) Part(ctx context.Context, name string) (*Part, error) {
	return OpenPart(ctx, p.store, name)
}

// listedPart gives nil for a part from Kafka that was deleted since the listing, as a rule that deletes by age may do at any time.
func (p *Partition) listedPart(ctx context.Context, name string) (*Part, error) {
	part, err := p.Part(ctx, name)
	if errors.Is(err, fs.ErrNotExist) && p.onlyPart == "" && placeOf(name).isKafka() {
		return nil, nil
	}
	return part, err
}

// summaries reads the footers of some parts, by their names. It leaves out those that listedPart does.
func (p *Partition) summaries(ctx context.Context, names []string) (map[string]*Summary, error) {
	found, next := map[string]*Summary{}, 0
	for summary, err := range inOrder(ctx, requestsAtOnce, each(names), func(ctx context.Context, name string) (*Summary, error) {
		part, err := p.listedPart(ctx, name)
		if part == nil {
			return nil, err
		}
		defer part.Close()
		summary, err := part.summary()
		return &summary, err
	}) {
		if err != nil {
			return nil, err
		}
		if summary != nil {
			found[names[next]] = summary
		}
		next++
	}
	return found, nil
}

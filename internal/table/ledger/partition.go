package ledger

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

	"github.com/arcmill/arcmill/internal/base/ordered"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/store"
)

// The names in an output folder. Query engines pass over those that start with an underscore.
const (
	PartitionPrefix = "model="
	SuccessFile     = "_SUCCESS"
	RejectsFolder   = "_rejects"
	StateFolder     = "_arcmill"
	SettingsFile    = "settings.json"
	IdentityFile    = "id"
)

// Partition is the folder of one model's rows.
type Partition struct {
	Model string
	// Completed is when _SUCCESS was written, or zero without it.
	Completed time.Time

	Store store.Store
	// OnlyPart is set when the user named a single part.
	OnlyPart string
	Terms    Terms
	// firstCompleted and lastCompleted outlast the removal of _SUCCESS.
	firstCompleted, lastCompleted time.Time
}

func (p *Partition) String() string { return p.Store.Sub(p.OnlyPart).String() }

// HasEntities is false if the rows have no such column.
func (p *Partition) HasEntities() bool { return p.Terms.Schema.Version > columns.WithoutEntities }

// MetaNames lists the fields of the rows' Meta.
func (p *Partition) MetaNames() []string { return p.Terms.Schema.Meta }

// State is the folder of the partition's records.
func (p *Partition) State() store.Store { return p.Store.Sub(StateFolder) }

// ErrNoOutput is a location that holds no output of arcmill.
var ErrNoOutput = errors.New("holds no output of arcmill parse")

// Partitions lists those at a location, which is an output folder, one partition or one part.
// Those that have been complete come last, and the newest of them at the very end.
func Partitions(ctx context.Context, location string, options store.Options) ([]*Partition, error) {
	if info, err := os.Stat(location); err == nil && !info.IsDir() {
		return lonePart(ctx, filepath.Dir(location), filepath.Base(location), options)
	} else if store.IsS3(location) && strings.HasSuffix(location, PartSuffix) {
		folder, name := path.Split(location)
		return lonePart(ctx, folder, name, options)
	} else if err != nil && !store.IsS3(location) {
		return nil, err
	}
	root, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	found, err := PartitionsIn(ctx, root)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		if answers, err := AnswersIn(ctx, root); answers != nil && err == nil {
			return nil, fmt.Errorf("%s %w, but %s", location, ErrNoOutput, answers.Terms.Answers())
		}
		return nil, fmt.Errorf("%s %w", location, ErrNoOutput)
	}
	sortByAge(found)
	return found, nil
}

// PartitionsIn takes an output folder or a partition. It leaves out a partition in which nothing is committed.
func PartitionsIn(ctx context.Context, root store.Store) (found []*Partition, err error) {
	names, err := root.List(ctx)
	if err != nil {
		return nil, err
	}
	var candidates []*Partition
	if slices.Contains(names, StateFolder) {
		candidates, names = []*Partition{{Store: root}}, nil
	}
	for _, name := range names {
		if strings.HasPrefix(name, PartitionPrefix) {
			candidates = append(candidates, &Partition{Store: root.Sub(name)})
		}
	}
	for _, p := range candidates {
		if p.Terms, err = p.ReadTerms(ctx); err == nil && p.Terms.Exist() && p.Terms.Answers() == "" {
			p.Model, found, err = p.Terms.Model, append(found, p), p.ReadCompletions(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// AnswersIn returns a folder of facts or matches as a partition, or nil for any other folder.
func AnswersIn(ctx context.Context, folder store.Store) (p *Partition, err error) {
	p = &Partition{Store: folder}
	if p.Terms, err = p.ReadTerms(ctx); err != nil || p.Terms.Answers() == "" {
		return nil, err
	}
	p.Model = p.Terms.Model
	return p, p.ReadCompletions(ctx)
}

func lonePart(ctx context.Context, location, name string, options store.Options) ([]*Partition, error) {
	folder, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	part, err := openPart(ctx, folder, name)
	if err != nil {
		return nil, err
	}
	defer part.Close()
	if kind := termsOf(part).Answers(); kind != "" {
		return nil, fmt.Errorf("%s %w, but %s", part.Location, ErrNoOutput, kind)
	}
	return []*Partition{{Model: part.Model, Store: folder, OnlyPart: name, Terms: termsOf(part)}}, nil
}

// PartNames lists the part files in order.
func (p *Partition) PartNames(ctx context.Context) ([]string, error) {
	if p.OnlyPart != "" {
		return []string{p.OnlyPart}, nil
	}
	return p.AllPartNames(ctx)
}

// AllPartNames is PartNames for the whole folder, even if the user named a single part.
func (p *Partition) AllPartNames(ctx context.Context) ([]string, error) {
	names, err := p.Store.List(ctx)
	return slices.DeleteFunc(names, func(name string) bool {
		_, isPart := ParsePartName(name, PartSuffix)
		return !isPart
	}), err
}

// PlaceOf is ParsePartName for a name that is known to be a part's.
func PlaceOf(name string) PartName {
	place, _ := ParsePartName(name, PartSuffix)
	return place
}

// Part opens one of PartNames.
func (p *Partition) Part(ctx context.Context, name string) (*Part, error) {
	return openPart(ctx, p.Store, name)
}

// listedPart gives nil for a part from Kafka that was deleted since the listing, as a rule that deletes by age may do at any time.
func (p *Partition) listedPart(ctx context.Context, name string) (*Part, error) {
	part, err := p.Part(ctx, name)
	if errors.Is(err, fs.ErrNotExist) && p.OnlyPart == "" && PlaceOf(name).IsKafka() {
		return nil, nil
	}
	return part, err
}

// Summaries reads the footers of some parts, by their names. It leaves out those that listedPart does.
func (p *Partition) Summaries(ctx context.Context, names []string) (map[string]*Summary, error) {
	found, next := map[string]*Summary{}, 0
	for summary, err := range ordered.Map(ctx, RequestsAtOnce, ordered.Each(names), func(ctx context.Context, name string) (*Summary, error) {
		part, err := p.listedPart(ctx, name)
		if part == nil {
			return nil, err
		}
		defer part.Close()
		summary, err := part.Summary()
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

// RequestsAtOnce is how many parts are opened side by side, which hides the latency of S3.
const RequestsAtOnce = 32

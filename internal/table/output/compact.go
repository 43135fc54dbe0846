package output

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/store"
)

// Compaction copies a partition into few large parts of another folder. It writes them as a run of parse would have,
// by the same protocol, so it can be killed, and a run can go on from the result.
type Compaction struct {
	// PartSize is about how large a part gets. A part of the original is never cut.
	PartSize int64
	// SkipExpired goes on although parts from Kafka were deleted before they were copied.
	SkipExpired bool
	Store       store.Options
	// Observe is called after each attempt to commit.
	Observe func(Commit)
}

// Compacted says what a compaction added.
type Compacted struct {
	Location           string
	PartsRead, Written int
	Totals
}

// lastCopied is how far a stream of the original has been copied.
type lastCopied struct {
	Number int64  `json:"number"`
	ID     string `json:"id"`
}

// compactor is one run of a Compaction.
type compactor struct {
	Compaction
	Compacted
	from   *Partition
	target *Table
	// ledger is the target's. It also takes the spans that are being copied, to show that they follow on.
	ledger *Ledger
	copied map[string]lastCopied
}

// Run adds what the folder out lacks of a partition.
func (c Compaction) Run(ctx context.Context, from *Partition, out string) (Compacted, error) {
	run := &compactor{Compaction: c, from: from}
	run.PartSize = cmp.Or(c.PartSize, DefaultPartSize)
	err := run.open(ctx, out)
	if err == nil {
		err = run.copyAll(ctx)
	}
	return run.Compacted, err
}

func (c *compactor) open(ctx context.Context, out string) (err error) {
	if c.from.onlyPart != "" {
		return fmt.Errorf("%s is a single part; give its partition", c.from)
	}
	if c.target, err = OpenTable(out, c.from.Model, c.from.terms.first, c.Store); err != nil {
		return err
	}
	t := c.target
	folder := strings.TrimSuffix(c.from.String(), partitionPrefix+c.from.Model)
	if c.Location = t.String(); isWithin(out, c.from.String()) || isWithin(c.Location, c.from.String()) || folder != "" && isWithin(out, folder) {
		return fmt.Errorf("%s is in the folder that is to be compacted, where a query would read each row twice; give another --out", out)
	}
	t.compacting, t.fromStages, t.schema = true, c.from.terms.fromStages, c.from.terms.schema
	if t.terms, err = t.readTerms(ctx); err != nil {
		return err
	}
	if t.terms.takenUp != nil && c.from.terms.takenUp != nil {
		t.settings = maps.Clone(c.from.terms.settings())
	}
	if err := t.Use(ctx, nil); err != nil {
		return err
	}
	if err := t.Probe(ctx); err != nil {
		return err
	}
	if err := t.pin(ctx); err != nil {
		return err
	}
	return t.unwritable(t.copyPositions(ctx, c.from))
}

// isWithin reports whether a location is a folder or lies in it.
func isWithin(location, folder string) bool {
	resolve := func(path string) string {
		if store.IsS3(path) {
			return filepath.Clean(path)
		}
		path, _ = filepath.Abs(path) // without a working folder nothing can be opened either
		// Only the folders that exist can be links.
		for rest, at := "", path; at != filepath.Dir(at); rest, at = filepath.Join(filepath.Base(at), rest), filepath.Dir(at) {
			if resolved, err := filepath.EvalSymlinks(at); err == nil {
				return filepath.Join(resolved, rest)
			}
		}
		return path
	}
	relative, err := filepath.Rel(resolve(folder), resolve(location))
	return err == nil && filepath.IsLocal(relative)
}

// copyAll makes one stream of the shards. Every other stream stays itself, so that its next number still fences its writers.
func (c *compactor) copyAll(ctx context.Context) error {
	names, err := c.listWhole(ctx)
	if err != nil {
		return err
	}
	var reparsed, shards, others []string
	for _, name := range names {
		switch place, h := placeOf(name), c.from.terms.takenUp; {
		case place.isKafka() || place.stream == unmarkedStream:
			others = append(others, name)
		case h != nil && place.stream < shardStream(h.generation, 0):
			reparsed = append(reparsed, name)
		default:
			shards = append(shards, name)
		}
	}
	if err := c.copyHandover(ctx, reparsed); err != nil {
		return err
	}
	if err := c.copyShards(ctx, shards); err != nil {
		return err
	}
	if err := c.copyStreams(ctx, others); err != nil {
		return err
	}
	if err := c.target.SaveEnds(ctx, true); err != nil {
		return err
	}
	// The copy is complete if the original was so all along.
	before := c.from.Completed
	if err := c.from.readCompletions(ctx); err != nil || before.IsZero() || !before.Equal(c.from.Completed) {
		c.target.tidy(ctx)
		return err
	}
	ledger, err := c.target.Ledger(ctx)
	if err != nil {
		return err
	}
	return c.target.MarkComplete(ctx, ledger)
}

// newParts reads the target's ledger, and returns those of some whole streams' parts that it lacks.
// Claims are made on the same ledger, so they are lost if it is out of date.
func (c *compactor) newParts(ctx context.Context, names []string) (_ []string, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	if c.ledger, err = c.target.Ledger(ctx); err != nil {
		return nil, err
	}
	c.copied = map[string]lastCopied{}
	for _, part := range c.ledger.parts {
		maps.Copy(c.copied, part.Copied)
	}
	lastListed := map[string]int64{}
	for _, name := range names {
		lastListed[placeOf(name).stream] = placeOf(name).number
	}
	var seams []string
	for stream, copied := range c.copied {
		name := partName{stream, copied.Number}.String()
		if _, isListed := slices.BinarySearch(names, name); isListed {
			seams = append(seams, name)
		}
	}
	summaries, err := c.from.summaries(ctx, seams)
	if err != nil {
		return nil, err
	}
	for stream, copied := range c.copied {
		seam := partName{stream, copied.Number}
		last, hasParts := lastListed[stream]
		if now := summaries[seam.String()]; now != nil && now.ID != copied.ID || hasParts && last < copied.Number {
			if !seam.isKafka() {
				return nil, c.diverged(fmt.Sprintf("its %s is not the one that was copied", seam))
			}
			delete(c.copied, stream) // the offsets will tell what is new
		}
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		copied, begun := c.copied[placeOf(name).stream]
		return begun && placeOf(name).number <= copied.Number
	}), nil
}

// listWhole lists twice, because a listing that is taken while others commit can miss a part and show a later one.
// The second has all that came before any part of the first.
func (c *compactor) listWhole(ctx context.Context) ([]string, error) {
	first, err := c.from.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	// The shards count as one stream here, since a generation follows all shards of the one before.
	sequence := func(name string) string {
		if place := placeOf(name); place.isKafka() {
			return place.stream
		}
		return ""
	}
	last := map[string]string{}
	for _, name := range first {
		last[sequence(name)] = name
	}
	second, err := c.from.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	c.from.terms, err = c.from.readTerms(ctx) // the listing may reach past a handover
	return slices.DeleteFunc(second, func(name string) bool { return name > last[sequence(name)] }), err
}

func (c *compactor) diverged(how string) error {
	return fmt.Errorf("%s cannot be added to %s: %s; if a run of parse has gone on in the copy, or the original was written anew, "+
		"compact into another --out; 'arcmill info' checks the original", c.from, c.target, how)
}

// copyHandover copies the reparsed parts of a partition that has since taken up its input, and then does the same.
func (c *compactor) copyHandover(ctx context.Context, reparsed []string) error {
	h, t := c.from.terms.takenUp, c.target
	if h == nil {
		return nil
	}
	if t.terms.takenUp != nil {
		left, err := c.newParts(ctx, reparsed)
		if err == nil && len(left) > 0 && !c.onlySeals(ctx, left) {
			err = c.diverged("the copy took up the input before all of the reparse was copied")
		}
		return err
	}
	if err := c.copyShards(ctx, reparsed); err != nil {
		return err
	}
	t.terms, t.settings = *t.pinned, maps.Clone(h.Settings)
	return t.handOver(ctx, func(*Ledger) (*handover, error) { return h, nil })
}

func (c *compactor) onlySeals(ctx context.Context, names []string) bool {
	summaries, err := c.from.summaries(ctx, names)
	maps.DeleteFunc(summaries, func(_ string, part *Summary) bool { return part.Seals })
	return err == nil && len(summaries) == 0
}

func (c *compactor) copyShards(ctx context.Context, names []string) error {
	for {
		left, err := c.newParts(ctx, names)
		if err != nil || len(left) == 0 {
			return err
		}
		claim, err := c.target.ClaimShard(ctx, c.ledger, Sharding{Count: 1}, 0)
		if err != nil {
			return err
		} else if claim != nil {
			return c.copyParts(ctx, left, func(string) *Claim { return claim })
		}
	}
}

func (c *compactor) copyStreams(ctx context.Context, names []string) error {
	names, err := c.newParts(ctx, names)
	if err != nil || len(names) == 0 {
		return err
	}
	known, err := c.target.knownEnds(ctx)
	if err != nil {
		return err
	}
	for stream, end := range known {
		if c.ledger.offsets[stream] == nil {
			c.ledger.offsets[stream], c.ledger.next[stream] = &end.Offsets, end.Next
		}
	}
	claims := map[string]*Claim{}
	return c.copyParts(ctx, names, func(stream string) *Claim {
		if claims[stream] == nil {
			claims[stream] = &Claim{table: c.target, next: partName{stream, c.ledger.next[stream]}}
		}
		return claims[stream]
	})
}

func (c *compactor) overtaken() error {
	return fmt.Errorf("another run is writing to %s, so this one stops and nothing is doubled; run it again when the other has ended", c.target)
}

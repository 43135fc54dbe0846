// Package compaction copies a partition into few large parts of another folder.
package compaction

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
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
	Observe func(output.Commit)
}

// Compacted says what a compaction added.
type Compacted struct {
	Location           string
	PartsRead, Written int
	ledger.Totals
}

// compactor is one run of a Compaction.
type compactor struct {
	Compaction
	Compacted
	from   *ledger.Partition
	target *output.Table
	// ledger is the target's. It also takes the spans that are being copied, to show that they follow on.
	held   *ledger.Ledger
	copied map[string]ledger.LastCopied
}

// Run adds what the folder out lacks of a partition.
func (c Compaction) Run(ctx context.Context, from *ledger.Partition, out string) (Compacted, error) {
	run := &compactor{Compaction: c, from: from}
	run.PartSize = cmp.Or(c.PartSize, output.DefaultPartSize)
	err := run.open(ctx, out)
	if err == nil {
		err = run.copyAll(ctx)
	}
	return run.Compacted, err
}

func (c *compactor) open(ctx context.Context, out string) (err error) {
	if c.from.OnlyPart != "" {
		return fmt.Errorf("%s is a single part; give its partition", c.from)
	}
	name := ledger.PartitionPrefix + c.from.Model
	folder := strings.TrimSuffix(c.from.String(), name)
	if isWithin(out, c.from.String()) || isWithin(out+"/"+name, c.from.String()) || folder != "" && isWithin(out, folder) {
		return fmt.Errorf("%s is in the folder that is to be compacted, where a query would read each row twice; give another --out", out)
	}
	if c.target, err = output.OpenCopy(ctx, out, c.from, c.Store); err == nil {
		c.Location = c.target.String()
	}
	return err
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
		switch place, h := ledger.PlaceOf(name), c.from.Terms.TakenUp; {
		case place.IsKafka() || place.Stream == ledger.UnmarkedStream:
			others = append(others, name)
		case h != nil && place.Stream < ledger.ShardStream(h.Generation, 0):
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
	if err := c.from.ReadCompletions(ctx); err != nil || before.IsZero() || !before.Equal(c.from.Completed) {
		c.target.Tidy(ctx)
		return err
	}
	held, err := c.target.Ledger(ctx)
	if err != nil {
		return err
	}
	return c.target.MarkComplete(ctx, held)
}

// newParts reads the target's ledger, and returns those of some whole streams' parts that it lacks.
// Claims are made on the same ledger, so they are lost if it is out of date.
func (c *compactor) newParts(ctx context.Context, names []string) (_ []string, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	if c.held, err = c.target.Ledger(ctx); err != nil {
		return nil, err
	}
	c.copied = map[string]ledger.LastCopied{}
	for _, part := range c.held.Parts {
		maps.Copy(c.copied, part.Copied)
	}
	lastListed := map[string]int64{}
	for _, name := range names {
		lastListed[ledger.PlaceOf(name).Stream] = ledger.PlaceOf(name).Number
	}
	var seams []string
	for stream, copied := range c.copied {
		name := ledger.PartName{Stream: stream, Number: copied.Number}.String()
		if _, isListed := slices.BinarySearch(names, name); isListed {
			seams = append(seams, name)
		}
	}
	summaries, err := c.from.Summaries(ctx, seams)
	if err != nil {
		return nil, err
	}
	for stream, copied := range c.copied {
		seam := ledger.PartName{Stream: stream, Number: copied.Number}
		last, hasParts := lastListed[stream]
		if now := summaries[seam.String()]; now != nil && now.ID != copied.ID || hasParts && last < copied.Number {
			if !seam.IsKafka() {
				return nil, c.diverged(fmt.Sprintf("its %s is not the one that was copied", seam))
			}
			delete(c.copied, stream) // the offsets will tell what is new
		}
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		copied, begun := c.copied[ledger.PlaceOf(name).Stream]
		return begun && ledger.PlaceOf(name).Number <= copied.Number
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
		if place := ledger.PlaceOf(name); place.IsKafka() {
			return place.Stream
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
	c.from.Terms, err = c.from.ReadTerms(ctx) // the listing may reach past a handover
	return slices.DeleteFunc(second, func(name string) bool { return name > last[sequence(name)] }), err
}

func (c *compactor) diverged(how string) error {
	return fmt.Errorf("%s cannot be added to %s: %s; if a run of parse has gone on in the copy, or the original was written anew, "+
		"compact into another --out; 'arcmill info' checks the original", c.from, c.target, how)
}

// copyHandover copies the reparsed parts of a partition that has since taken up its input, and then does the same.
func (c *compactor) copyHandover(ctx context.Context, reparsed []string) error {
	h, t := c.from.Terms.TakenUp, c.target
	if h == nil {
		return nil
	}
	if t.Terms.TakenUp != nil {
		left, err := c.newParts(ctx, reparsed)
		if err == nil && len(left) > 0 && !c.onlySeals(ctx, left) {
			err = c.diverged("the copy took up the input before all of the reparse was copied")
		}
		return err
	}
	if err := c.copyShards(ctx, reparsed); err != nil {
		return err
	}
	return t.CopyHandover(ctx, h)
}

func (c *compactor) onlySeals(ctx context.Context, names []string) bool {
	summaries, err := c.from.Summaries(ctx, names)
	maps.DeleteFunc(summaries, func(_ string, part *ledger.Summary) bool { return part.Seals })
	return err == nil && len(summaries) == 0
}

func (c *compactor) copyShards(ctx context.Context, names []string) error {
	for {
		left, err := c.newParts(ctx, names)
		if err != nil || len(left) == 0 {
			return err
		}
		claim, err := c.target.ClaimShard(ctx, c.held, ledger.Sharding{Count: 1}, 0)
		if err != nil {
			return err
		} else if claim != nil {
			return c.copyParts(ctx, left, func(string) *output.Claim { return claim })
		}
	}
}

func (c *compactor) copyStreams(ctx context.Context, names []string) error {
	names, err := c.newParts(ctx, names)
	if err != nil || len(names) == 0 {
		return err
	}
	known, err := c.target.KnownEnds(ctx)
	if err != nil {
		return err
	}
	for stream, end := range known {
		if c.held.Offsets[stream] == nil {
			c.held.Offsets[stream], c.held.Next[stream] = &end.Offsets, end.Next
		}
	}
	claims := map[string]*output.Claim{}
	return c.copyParts(ctx, names, func(stream string) *output.Claim {
		if claims[stream] == nil {
			claims[stream] = c.target.ClaimAt(ledger.PartName{Stream: stream, Number: c.held.Next[stream]})
		}
		return claims[stream]
	})
}

func (c *compactor) overtaken() error {
	return fmt.Errorf("another run is writing to %s, so this one stops and nothing is doubled; run it again when the other has ended", c.target)
}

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
	"github.com/arcmill/arcmill/internal/table/reading"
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
	from   *reading.Snapshot
	target *output.Table
	// held is the ledger of the target. It also takes the spans that are being copied, to show that they follow on.
	held *ledger.Ledger
}

// Run adds what the folder out lacks of a partition.
func (c Compaction) Run(ctx context.Context, from *reading.Snapshot, out string) (Compacted, error) {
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
	if c.target, err = output.OpenCopy(ctx, out, c.from, c.SkipExpired, c.Store); err == nil {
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
	var reparsed, shards, others []*ledger.Entry
	for _, part := range c.from.Ledger.Parts {
		switch place, h := part.Place(), c.from.Terms.TakenUp; {
		case place.IsKafka() || place.Stream == ledger.UnmarkedStream:
			others = append(others, part)
		case h != nil && place.Stream < ledger.ShardStream(h.Generation, 0):
			reparsed = append(reparsed, part)
		default:
			shards = append(shards, part)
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
	held, err := c.target.Ledger(ctx)
	if err != nil {
		return err
	}
	return c.target.CatchUp(ctx, held)
}

// newParts reads the target's ledger, and returns those of some whole streams' parts that it lacks.
// Claims are made on the same ledger, so they are lost if it is out of date.
func (c *compactor) newParts(ctx context.Context, parts []*ledger.Entry) (_ []*ledger.Entry, err error) {
	if len(parts) == 0 {
		return nil, nil
	}
	if c.held, err = c.target.Ledger(ctx); err != nil {
		return nil, err
	}
	copied := map[string]ledger.LastCopied{}
	for _, part := range c.held.Parts {
		maps.Copy(copied, part.Copied)
	}
	// The last part that was copied must still be the same, if it has not expired.
	for _, part := range parts {
		last, begun := copied[part.Stream]
		if begun && (part.Number == last.Number && part.ID != last.ID || c.from.Ledger.Next[part.Stream] <= last.Number) {
			seam := ledger.PartName{Stream: part.Stream, Number: last.Number}
			if !seam.IsKafka() {
				return nil, c.diverged(fmt.Sprintf("its %s is not the one that was copied", seam))
			}
			delete(copied, part.Stream) // the offsets will tell what is new
		}
	}
	return slices.DeleteFunc(slices.Clone(parts), func(part *ledger.Entry) bool {
		last, begun := copied[part.Stream]
		return begun && part.Number <= last.Number
	}), nil
}

func (c *compactor) diverged(how string) error {
	return fmt.Errorf("%s cannot be added to %s: %s; if a run of parse has gone on in the copy, or the original was written anew, "+
		"compact into another --out", c.from, c.target, how)
}

// copyHandover copies the reparsed parts of a partition that has since taken up its input, and then does the same.
func (c *compactor) copyHandover(ctx context.Context, reparsed []*ledger.Entry) error {
	h, t := c.from.Terms.TakenUp, c.target
	if h == nil {
		return nil
	}
	if t.Terms.TakenUp != nil {
		left, err := c.newParts(ctx, reparsed)
		if err == nil && slices.ContainsFunc(left, func(part *ledger.Entry) bool { return !part.Seals }) {
			err = c.diverged("the copy took up the input before all of the reparse was copied")
		}
		return err
	}
	if err := c.copyShards(ctx, reparsed); err != nil {
		return err
	}
	return t.CopyHandover(ctx, h)
}

func (c *compactor) copyShards(ctx context.Context, parts []*ledger.Entry) error {
	for {
		left, err := c.newParts(ctx, parts)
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

func (c *compactor) copyStreams(ctx context.Context, parts []*ledger.Entry) error {
	parts, err := c.newParts(ctx, parts)
	if err != nil || len(parts) == 0 {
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
	return c.copyParts(ctx, parts, func(stream string) *output.Claim {
		if claims[stream] == nil {
			claims[stream] = c.target.ClaimAt(ledger.PartName{Stream: stream, Number: c.held.Next[stream]})
		}
		return claims[stream]
	})
}

func (c *compactor) overtaken() error {
	return fmt.Errorf("another run is writing to %s, so this one stops and nothing is doubled; run it again when the other has ended", c.target)
}

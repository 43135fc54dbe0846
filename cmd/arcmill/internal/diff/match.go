package diff

import (
	"context"
	"errors"
	"iter"
)

// matcher is a hash join. A record waits in memory for its partner. When too many wait, they are spilled to
// buckets by one byte of their key, so partners share a bucket, and each bucket is then matched in the same way.
type matcher struct {
	memory  int
	tempDir string
	tally   *tally
}

func (m *matcher) match(ctx context.Context, records iter.Seq2[*record, error], depth int) (err error) {
	var (
		waiting = map[key][]*record{} // each list is from one side; it is longer than 1 only for doubled rows
		held    int
		spilled = spill{parent: m.tempDir, keyByte: depth}
	)
	defer func() { err = errors.Join(err, spilled.remove()) }()
	for r, err := range records {
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		list := waiting[r.Key]
		if len(list) > 0 && list[0].Side != r.Side {
			m.tally.pair(list[0], r)
			held -= list[0].size()
			if waiting[r.Key] = list[1:]; len(list) == 1 {
				delete(waiting, r.Key)
			}
			continue
		}
		waiting[r.Key] = append(list, r)
		// Spilling cannot part records of one key.
		if held += r.size(); held > m.memory && len(waiting) > 1 && depth < len(key{}) {
			if err := spilled.take(waiting); err != nil {
				return err
			}
			held = 0
		}
	}
	if !spilled.used() {
		for _, list := range waiting {
			for _, r := range list {
				m.tally.single(r)
			}
		}
		return nil
	}
	if err := errors.Join(spilled.take(waiting), spilled.finish()); err != nil {
		return err
	}
	for _, path := range spilled.paths {
		if err := m.match(ctx, readBucket(path), depth+1); err != nil {
			return err
		}
	}
	return nil
}

package pretrained

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/arcmill/arcmill/internal/base/retry"
)

// lock waits while another process downloads a blob, and reports the size that it has reached.
//
// The lock only saves a second download. So where it cannot be had, or its holder has made no progress for
// as long as patience, lock returns without it.
func (c cache) lock(ctx context.Context, hash string, patience time.Duration, progress func(done int64)) (unlock func(), err error) {
	_ = os.MkdirAll(c.locks, 0o777)
	lock := flock.New(filepath.Join(c.locks, hash+".lock"), flock.SetPermissions(0o664))
	unlock = func() { _ = lock.Close() }
	for reached, changed := int64(0), time.Now(); time.Since(changed) < patience; {
		held, err := lock.TryLock()
		if held {
			c.removeLeftovers(hash)
		}
		if held || err != nil {
			break
		}
		size := int64(0)
		for _, path := range c.unfinished(hash) {
			if info, err := os.Stat(path); err == nil {
				size = max(size, info.Size())
			}
		}
		if size != reached {
			reached, changed = size, time.Now()
			progress(size)
		}
		if err := retry.Sleep(ctx, 100*time.Millisecond); err != nil {
			return nil, err
		}
	}
	return unlock, nil
}

// removeLeftovers frees the space that our killed downloads of a blob still take.
func (c cache) removeLeftovers(hash string) {
	for _, path := range c.unfinished(hash) {
		if strings.Contains(filepath.Base(path), temporaryMark) {
			_ = os.Remove(path)
		}
	}
}

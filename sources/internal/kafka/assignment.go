package kafka

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/arcmill/arcmill/internal/base/retry"
)

// assignment is the partitions that this process reads until its context ends.
type assignment struct {
	partitions []int32
	// outOf is how many partitions the topic had when they were shared out.
	outOf int
	// committed has the group's offsets, and commit moves them. Both are nil without a group.
	committed map[int32]int64
	commit    func(map[int32]int64) error
}

// consumer reads an assignment. When the context ends it commits what it has read, and returns the context's cause.
type consumer func(context.Context, assignment) error

// The two ends of an assignment after which another follows.
var (
	errReassigned = errors.New("the partitions were assigned anew")
	errGrown      = errors.New("the topic has new partitions")
)

// watchInterval is how often an idle topic is checked for new partitions, and for having been replaced.
const watchInterval = 5 * time.Second

// alone assigns all partitions to this process, and again whenever there are more.
func (c *client) alone(ctx context.Context, consume consumer) error {
	for {
		t, err := c.current(ctx)
		if err == nil {
			err = c.watching(ctx, assignment{partitions: t.partitions(), outOf: len(t.leaders)}, consume)
		}
		if !errors.Is(err, errGrown) {
			return err
		}
	}
}

// watching consumes an assignment, and ends it when the topic grows or is replaced.
func (c *client) watching(ctx context.Context, a assignment, consume consumer) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	go func() {
		for retry.Sleep(ctx, watchInterval) == nil {
			// Any other fault is for the fetching to report.
			if now, err := c.describe(ctx, anyBroker); errors.Is(err, errReplaced) {
				end(fmt.Errorf("%s: %w", c, err))
			} else if len(now.leaders) > a.outOf {
				end(errGrown)
			}
		}
	}()
	return consume(ctx, a)
}

// Package retry waits out the passing faults of a broker or an object store.
package retry

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"sync/atomic"
	"time"
)

const (
	firstPause   = 100 * time.Millisecond
	longestPause = 5 * time.Second
	// atStart bounds the patience with a server that has never answered, because its address is probably wrong.
	atStart = 10 * time.Second
	// DefaultPatience outlasts the restart of a server.
	DefaultPatience = 5 * time.Minute
)

// Policy says how long one server may keep failing. Once a caller has given up, the others get one try each
// until the server answers again, so the wait does not grow with the number of requests.
type Policy struct {
	Patience time.Duration
	Log      *slog.Logger
	// Passing reports whether another try may succeed.
	Passing func(error) bool

	// answered says that the server has worked once, and abandoned that it has not since a caller gave up.
	answered, abandoned atomic.Bool
}

// Do calls try until it succeeds, fails for good, or has failed for too long.
func (p *Policy) Do(ctx context.Context, what string, try func() error) error {
	outage := p.Outage(what)
	for {
		err := try()
		if err == nil {
			outage.End()
			return nil
		}
		if err := outage.Wait(ctx, err); err != nil {
			return err
		}
	}
}

// Outage is a run of failures.
type Outage struct {
	policy *Policy
	what   string
	// since is the first failure, and begun the start of the first try.
	since, begun time.Time
	pause        time.Duration
}

// Outage is for a loop that Do does not fit.
func (p *Policy) Outage(what string) *Outage {
	return &Outage{policy: p, what: what, begun: time.Now()}
}

// End records a success.
func (o *Outage) End() {
	o.pause = 0
	o.policy.answered.Store(true)
	o.policy.abandoned.Store(false)
}

// Wait logs a failure and pauses, longer each time. It returns an error when the caller should give up.
func (o *Outage) Wait(ctx context.Context, failure error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if !o.policy.Passing(failure) {
		o.End() // a refusal is an answer too
		return fmt.Errorf("%s: %w", o.what, failure)
	}
	if o.pause == 0 {
		o.since, o.pause = time.Now(), firstPause
	}
	waited, patience := time.Since(o.since), o.policy.Patience
	if !o.policy.answered.Load() {
		waited, patience = time.Since(o.begun), min(patience, atStart)
	}
	if o.policy.abandoned.Load() {
		return fmt.Errorf("%s: gave up, as the server is still failing: %w", o.what, failure)
	}
	if waited >= patience {
		o.policy.abandoned.Store(true)
		return fmt.Errorf("%s: gave up after %s: %w", o.what, waited.Round(time.Second), failure)
	}
	o.policy.Log.Warn("trying again", "to", o.what, "error", failure)
	pause := o.pause/2 + rand.N(o.pause/2)
	o.pause = min(2*o.pause, longestPause)
	return Sleep(ctx, pause)
}

// Sleep returns early, with an error, when ctx ends.
func Sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

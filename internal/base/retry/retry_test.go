package retry

import (
	"errors"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"
)

func TestPatienceIsShortUntilTheServerHasAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		down, refused := errors.New("down"), errors.New("refused")
		policy := &Policy{Patience: DefaultPatience, Log: slog.New(slog.DiscardHandler), Passing: func(err error) bool { return err == down }}
		for _, c := range []struct {
			answer      error
			least, most time.Duration
			tries       int
		}{
			{down, 10 * time.Second, 30 * time.Second, 3},
			{refused, 0, 9 * time.Second, 1},
			{nil, 0, 9 * time.Second, 1},
			{down, DefaultPatience, DefaultPatience + 30*time.Second, 30},
			{down, 0, 9 * time.Second, 1}, // the patience is used up
			{nil, 0, 9 * time.Second, 1},
			{down, DefaultPatience, DefaultPatience + 30*time.Second, 30},
		} {
			started, tries := time.Now(), 0
			err := policy.Do(t.Context(), "ask", func() error {
				tries++
				time.Sleep(9 * time.Second) // as when packets are dropped
				return c.answer
			})
			if took := time.Since(started); !errors.Is(err, c.answer) || took < c.least || took > c.most || tries > c.tries {
				t.Errorf("%v: got %v after %s and %d tries", c.answer, err, took, tries)
			}
		}
	})
}

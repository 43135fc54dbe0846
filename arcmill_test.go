package arcmill

import (
	"context"
	"errors"
	"reflect"
	"sync"
	"testing"
)

func TestOffsetsIndexTheRunesOfAnyString(t *testing.T) {
	const text = "Caf\xe9\xff 🎉 is shut.\n\nWe left."
	rows, err := Parse(t.Context(), text)
	if err != nil || len(rows) != 2 {
		t.Fatalf("got %d rows and %v", len(rows), err)
	}
	for i, row := range rows {
		if slice := string([]rune(text)[row.CharStart:row.CharEnd]); slice != row.Text || row.Index != int64(i) {
			t.Errorf("row %d has index %d and text %q, and its offsets give %q", i, row.Index, row.Text, slice)
		}
	}
}

func TestConcurrentCallsAgree(t *testing.T) {
	const text = "What did she want to buy?"
	want, err := Parse(t.Context(), text)
	if err != nil || len(want) != 1 {
		t.Fatalf("got %d rows and %v", len(want), err)
	}
	var calls sync.WaitGroup
	for range 4 {
		calls.Go(func() {
			if got, err := Parse(t.Context(), text); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v and %v, want %+v", got, err, want)
			}
		})
	}
	calls.Wait()
}

func TestNoTextAndNoTime(t *testing.T) {
	if rows, err := Parse(t.Context(), " \n"); len(rows) > 0 || err != nil {
		t.Errorf("white space: got %+v and %v", rows, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Parse(ctx, "Hello."); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context: got %v", err)
	}
}

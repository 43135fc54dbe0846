// Package ordered does work side by side, and hands out the results in the order of the inputs.
package ordered

import (
	"context"
	"iter"
	"sync"
)

// Map does the work for up to width inputs at once, and yields the results in the order of the inputs.
// The first error ends the sequence. When it ends, no work is under way.
func Map[In, Out any](ctx context.Context, width int, inputs iter.Seq2[In, error], work func(context.Context, In) (Out, error)) iter.Seq2[Out, error] {
	type result struct {
		out Out
		err error
	}
	return func(yield func(Out, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		var workers sync.WaitGroup
		defer workers.Wait()
		defer cancel()
		// Workers are used again, since growing a new stack for each input costs as much as reading a small part.
		jobs, hired := make(chan func(), width), 0
		defer close(jobs)
		var waiting []chan result
		yieldFirst := func() bool {
			first := <-waiting[0]
			if waiting = waiting[1:]; first.err == nil {
				first.err = ctx.Err()
			}
			return yield(first.out, first.err) && first.err == nil
		}
		for in, err := range inputs {
			done := make(chan result, 1)
			if waiting = append(waiting, done); err != nil {
				done <- result{err: err}
				break
			}
			if hired < width {
				hired++
				workers.Go(func() {
					for job := range jobs {
						job()
					}
				})
			}
			jobs <- func() {
				out, err := work(ctx, in)
				done <- result{out, err}
			}
			if len(waiting) >= width && !yieldFirst() {
				return
			}
		}
		for len(waiting) > 0 && yieldFirst() {
		}
	}
}

// Each makes a list the inputs of Map.
func Each[T any](list []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, value := range list {
			if !yield(value, nil) {
				return
			}
		}
	}
}

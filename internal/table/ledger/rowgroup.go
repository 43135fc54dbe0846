package ledger

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/sentence"
)

// RowGroup is a row group of an open part. A part without rows has one that is empty.
type RowGroup struct {
	Part  *Part
	Index int
}

func (g RowGroup) IsLast() bool { return g.Index+1 >= len(g.Part.Groups) }

// Decode stops at the first error of use, and returns it as it is.
func (g RowGroup) Decode(ctx context.Context, wanted columns.Selection, use func([]sentence.Sentence) error) (err error) {
	if len(g.Part.Groups) == 0 {
		return nil
	}
	if unreadable := g.Part.Groups[g.Index].Decode(g.Part.tail, wanted, func(rows []sentence.Sentence) bool {
		err = cmp.Or(ctx.Err(), use(rows))
		return err == nil
	}); unreadable != nil {
		return g.explain(unreadable)
	}
	return err
}

// Load reads all columns of a row group that is not empty.
func (g RowGroup) Load() (*columns.Columns, error) {
	loaded, err := g.Part.Groups[g.Index].Load(g.Part.tail, columns.All)
	if err != nil {
		return nil, g.explain(err)
	}
	return loaded, nil
}

func (g RowGroup) explain(err error) error {
	return fmt.Errorf("%s: row group %d: %w", g.Part.Location, g.Index, err)
}

// Coders is how many row groups to encode or decode at once, so as to keep up with parsing on all cores.
func Coders() int {
	const coresPerCoder = 4
	return 1 + runtime.GOMAXPROCS(0)/coresPerCoder
}

package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

// RowGroup is a row group of an open part. A part without rows has one that is empty.
type RowGroup struct {
	Part  *Part
	Index int
}

// IsLast is true if the part has no further row group.
func (g RowGroup) IsLast() bool { return g.Index+1 >= len(g.Part.Groups) }

// RowsBefore counts the rows of the part's earlier groups.
func (g RowGroup) RowsBefore() (rows int64) {
	for _, group := range g.Part.Groups[:g.Index] {
		rows += group.Rows
	}
	return rows
}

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

// Damage is an error that says that stored bytes are wrong, and not that the store failed to give them.
type Damage struct{ error }

func (d Damage) Unwrap() error { return d.error }

func (g RowGroup) explain(err error) error {
	if err = fmt.Errorf("%s: row group %d: %w", g.Part.Location, g.Index, err); errors.Is(err, store.ErrUnavailable) {
		return err
	}
	return Damage{err}
}

// Coders is how many row groups to encode or decode at once, so as to keep up with parsing on all cores.
func Coders() int {
	const coresPerCoder = 4
	return 1 + runtime.GOMAXPROCS(0)/coresPerCoder
}

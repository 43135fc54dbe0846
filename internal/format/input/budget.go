package input

import (
	"fmt"
	"io"
)

// A file may unpack to maxRatio times its size, and to minBudget in any case. Text seldom packs better than 20 to 1,
// and a file made to fill a disk does at 1,000 to 1 or more.
const (
	maxRatio  = 500
	minBudget = 64 << 20
)

var errOverBudget = fmt.Errorf("it unpacks to more than %d MiB and %d times its size; if it is sound, unpack it first", minBudget>>20, maxRatio)

// budget bounds what one archive or compressed file unpacks to, summed over all its levels.
type budget struct {
	// size is that of the file. It is -1 for a stream, for which the bytes read so far stand in.
	size   int64
	stored *storedReader
	used   int64
}

func (b *budget) left() int64 { return max(minBudget, maxRatio*max(b.size, b.stored.count)) - b.used }

// admit refuses a file that says it is too large, before any of it is parsed.
func (b *budget) admit(size int64) error {
	if b.left() < 0 || b.size >= 0 && size > b.left() {
		return errOverBudget
	}
	return nil
}

// meter returns a reader that fails when the budget is spent.
func (b *budget) meter(content io.Reader) io.Reader { return metered{content, b} }

type metered struct {
	from   io.Reader
	budget *budget
}

func (m metered) Read(p []byte) (int, error) {
	left := m.budget.left()
	if left < 0 {
		return 0, errOverBudget
	}
	n, err := m.from.Read(p[:min(int64(len(p)), left+1)])
	m.budget.used += int64(n)
	return n, err
}

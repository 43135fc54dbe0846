package sinks

import (
	"bytes"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
)

// partWriter is the committer's side of an open part: its draft, and the rows that are spilled.
//
// When text trickles into hundreds of Kafka partitions, memory cannot hold a row group for each, and small row groups
// would make large files that are slow to query. So rows wait in a scratch file until there are enough.
type partWriter struct {
	claim *output.Claim
	draft *output.Draft
	// last is closed when the part's last task so far has ended.
	last chan struct{}
	// encoded counts the bytes of the row groups, and memoryInAll the memory that the other rows take or took.
	encoded, memoryInAll atomic.Int64

	// scratch holds small Parquet files one after another, of the sizes in spills.
	scratch store.Draft
	spills  []int
}

// size is an estimate, which gets better as row groups are encoded.
func (p *partWriter) size() int64 {
	return p.encoded.Load() + p.memoryInAll.Load()/output.MemoryPerByte
}

func (p *partWriter) add(group *columns.Group, memory int64) error {
	p.memoryInAll.Add(-memory)
	p.encoded.Add(int64(len(group.Content)))
	return p.draft.Add(group)
}

func (p *partWriter) spill(group *columns.Group, schema columns.Schema) error {
	footer, err := (&columns.Footer{Groups: []columns.Layout{group.At(int64(len(columns.Magic)))}}).Encode(schema)
	if err == nil && p.scratch == nil {
		p.scratch, err = p.draft.Scratch()
	}
	if err != nil {
		return err
	}
	size, err := p.scratch.Write(slices.Concat([]byte(columns.Magic), group.Content, footer))
	p.spills = append(p.spills, size)
	return p.draft.Explain(err)
}

// unspill moves all the spilled rows to an encoder.
func (p *partWriter) unspill(encoder *columns.Encoder) error {
	defer p.discardScratch()
	spilled := io.NewSectionReader(p.scratch, 0, math.MaxInt64)
	for _, size := range p.spills {
		file := make([]byte, size)
		if _, err := io.ReadFull(spilled, file); err != nil {
			return p.draft.Explain(err)
		}
		footer, err := columns.DecodeFooter(file[max(size-int(columns.FooterSize(file)), 0):])
		if err != nil {
			return p.draft.Explain(err)
		}
		loaded, err := footer.Groups[0].Load(bytes.NewReader(file), columns.All)
		if err != nil {
			return p.draft.Explain(err)
		}
		encoder.AddColumns(loaded)
		loaded.Release()
	}
	return nil
}

func (p *partWriter) discardScratch() {
	if p.scratch != nil {
		p.scratch.Discard()
	}
	p.scratch, p.spills = nil, nil
}

func (p *partWriter) discard() {
	p.discardScratch()
	p.draft.Discard()
}

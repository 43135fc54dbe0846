// Package query runs facts or a pattern over parsed rows on all cores, and writes the answers in the order of the rows.
package query

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sources"
)

// Query turns a row into answers of the type A, which is also their form in JSON and Parquet.
type Query[A any] struct {
	// name is that of the Parquet files.
	name string
	// settings are all that shapes the answers apart from the rows. A folder of answers refuses a run with others.
	// A name is that of a flag, or else some words, as in "version of the rules". A default value is left out.
	settings map[string]string
	// columns are those that find reads, apart from Place's.
	columns []string
	find    func(*sentence.Sentence) ([]A, error)

	csvHeader []string
	csvFields func(csvLine, *A) csvLine
	// table gives the header for people, and a function that draws a row with its answers.
	table func(Style) (header []byte, draw func([]byte, *sentence.Sentence, []A) []byte)
}

// Place starts every answer.
type Place struct {
	Source string `json:"source" parquet:"source,dict"`
	DocID  string `json:"doc_id" parquet:"doc_id,dict"`
	Index  int64  `json:"sent_index" parquet:"sent_index"`
	Text   string `json:"text" parquet:"text"`
}

var placeColumns = []string{"source", "doc_id", "sent_index", "text"}

func placeOf(row *sentence.Sentence) Place { return Place{row.Source, row.DocID, row.Index, row.Text} }

func (p *Place) csvFields(line csvLine) csvLine {
	return line.texts(&p.Source, &p.DocID).number(p.Index).texts(&p.Text)
}

// Options say where the rows come from and where the answers go.
type Options struct {
	// Input is an output folder, partition or part, or "-" for JSON Lines on Stdin.
	Input string
	// Format is table, jsonl or csv for Stdout, or parquet for the folder Out.
	Format, Out string
	// Shard and PartSize are for Out. A part is committed at about that many bytes.
	Shard    sources.Shard
	PartSize int64
	// Workers is the number of cores to use, or 0 for all.
	Workers int
	Style   Style
	Store   store.Options
	Stdin   io.Reader
	Stdout  io.Writer
	// Warn tells the user something that does not stop the run.
	Warn func(message string)
}

// Totals count what a run did.
type Totals struct {
	Sentences, Answers int64
	// Skipped counts the sentences on which the query failed.
	Skipped int64
}

// Run writes every answer, or into a folder those that it lacks. It skips a sentence on which the query fails, with a warning.
func (q *Query[A]) Run(ctx context.Context, o Options) (Totals, error) {
	if o.Workers > 0 && o.Workers < runtime.GOMAXPROCS(0) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(o.Workers))
	}
	in, err := openInput(ctx, o)
	if err != nil {
		return Totals{}, err
	}
	out, err := q.openSink(ctx, in, o)
	if err != nil {
		return Totals{}, err
	}
	r := run[A]{Query: q, in: in, out: out, warn: o.Warn, fixedColumns: o.Format == "csv" || o.Format == "parquet"}
	err = r.drain(ctx)
	return r.Totals, errors.Join(err, out.finish(ctx, err == nil))
}

// sink takes the answers. Only encode is called from several goroutines.
type sink[A any] interface {
	encode(b *batch[A], row *sentence.Sentence, answers []A) error
	write(ctx context.Context, b *batch[A]) error
	// finish completes the output, or else drops what is not yet committed.
	finish(ctx context.Context, complete bool) error
}

// batch is the work done on some rows.
type batch[A any] struct {
	Totals
	// part is the one that the rows are from, or nil. read counts them as a part's footer does.
	part *ledger.Entry
	read ledger.Totals
	// shapes has a row's Meta for each list of names that the rows have. They have one list, unless they come on standard input.
	shapes []sentence.Meta
	// A sink keeps either text, or answers and the Meta of each.
	text    []byte
	answers []A
	metas   []sentence.Meta
	faults  []fault
	// unread is the rows that were left for later, because the batch grew too large.
	unread []sentence.Sentence
}

// fault is a sentence on which the query failed.
type fault struct {
	Place
	error
}

type run[A any] struct {
	*Query[A]
	Totals
	in   *input
	out  sink[A]
	warn func(string)
	// fixedColumns says that the sink needs the same kept fields in all rows.
	fixedColumns bool
	// overLimit counts the sentences that were skipped for extract.ErrLimit.
	overLimit int64
}

// answersPerRow bounds a batch, since many batches wait for their turn and a loose pattern has thousands of matches in a row.
const answersPerRow = 16

// answer trusts the rows of a partition, whose pages have checksums, but not those of standard input.
func (r *run[A]) answer(row *sentence.Sentence) ([]A, error) {
	if r.in.partition == nil {
		if err := checkSpans(row); err != nil {
			return nil, err
		}
	}
	return r.find(row)
}

// process runs on all cores.
func (r *run[A]) process(part *ledger.Entry, rows []sentence.Sentence) (*batch[A], error) {
	b := &batch[A]{part: part}
	for i := range rows {
		if b.Answers > answersPerRow*int64(len(rows)) || len(b.faults) == mostWarnings {
			b.unread = rows[i:]
			break
		}
		row := &rows[i]
		if last := len(b.shapes) - 1; last < 0 || !slices.EqualFunc(row.Meta, b.shapes[last], func(x, y sentence.Field) bool { return x.Name == y.Name }) {
			b.shapes = append(b.shapes, row.Meta)
		}
		answers, err := r.answer(row)
		if err != nil {
			b.faults = append(b.faults, fault{placeOf(row), err})
		}
		if len(answers) > 0 { // one rule's failure leaves the matches of the others
			if err := r.out.encode(b, row, answers); err != nil {
				return nil, err
			}
		}
		b.Sentences, b.Answers = b.Sentences+1, b.Answers+int64(len(answers))
	}
	if b.read = output.Count(rows[:b.Sentences]); part != nil && len(b.unread) == 0 {
		columns.Recycle(rows)
	}
	return b, nil
}

func (r *run[A]) drain(ctx context.Context) error {
	for b, err := range scan(ctx, r.in, slices.Concat(placeColumns, r.columns), r.process) {
		for err == nil {
			if err = r.take(ctx, b); err != nil || len(b.unread) == 0 {
				break
			}
			b, err = r.process(b.part, b.unread)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

const (
	mostWarnings = 10
	// A run gives up once this many sentences were over the limit, if they are also more than one in a hundred.
	mostOverLimit = 100
)

// take counts and writes a batch, in the order of the rows.
func (r *run[A]) take(ctx context.Context, b *batch[A]) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	for i, shape := range b.shapes {
		switch names := shape.Names(); {
		case r.in.partition == nil && r.Sentences == 0 && i == 0:
			r.in.metaNames = names
		case r.fixedColumns && !slices.Equal(names, r.in.metaNames):
			return fmt.Errorf("a row on standard input has the kept fields %q, but the first had %q, which made the columns; "+
				"parse all rows with the same --keep, or use --to jsonl", names, r.in.metaNames)
		}
	}
	r.Sentences, r.Answers = r.Sentences+b.Sentences, r.Answers+b.Answers
	for _, fault := range b.faults {
		if r.Skipped++; r.Skipped <= mostWarnings {
			r.warn(fmt.Sprintf("Skipped sentence %d of %q in %q: %v.", fault.Index, fault.DocID, fault.Source, fault.error))
		}
		if errors.Is(fault.error, extract.ErrLimit) {
			r.overLimit++
		}
	}
	if r.overLimit >= mostOverLimit && r.overLimit*100 > r.Sentences {
		return fmt.Errorf("gave up after %d of %d sentences were skipped: %w", r.overLimit, r.Sentences, extract.ErrLimit)
	}
	return r.out.write(ctx, b)
}

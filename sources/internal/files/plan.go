package files

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
)

// task is an input with something left to parse.
type task struct {
	file *input.File
	from *position
}

// work is what a shard has to do, and what it found out on the way.
type work struct {
	tasks []task
	// sources are the names that the ledger must have finished before the output is complete.
	sources []string
	// skipped are the sources of changed files. rotated and copies pair a file with the source whose content it has.
	skipped         []string
	rotated, copies [][2]string
}

func (w *work) report(log *slog.Logger) {
	for _, source := range w.skipped {
		log.Warn("a changed file is passed over, and its old rows stay", "source", source)
	}
	for _, pair := range w.copies {
		log.Warn("a file is a copy of one that was parsed before, so its sentences will be there twice", "file", pair[0], "copy_of", pair[1])
	}
	if len(w.rotated) > 0 {
		log.Info("files that were renamed or compressed since they were parsed are not parsed again",
			"count", len(w.rotated), "such_as", w.rotated[0][0], "parsed_as", w.rotated[0][1])
	}
}

// planner works out what the output already holds of each input.
type planner struct {
	*Source
	all      *corpus
	held     *ledger.Ledger
	shard    Shard
	findings []finding
	work     work

	// holders gives the file that a span was matched with, and claimed has the spans that turned up under another name.
	holders  map[*ledger.Span]int
	claimed  map[*ledger.Span]bool
	unplaced map[clue][]*ledger.Span
}

// finding is what is known of one file.
type finding struct {
	match match
	stamp ledger.Stamp
	// birth is looked up only for a file that is new or has changed.
	birth string
	// checked says that the file has been held against its span, and agrees that it starts with what the span covers.
	checked, agrees bool
	// from is where to go on, if the file had to be read to find that out.
	from          *position
	hasCandidates bool
}

// plan lists what a shard has left to do. It fails, before anything is written, if an input has changed.
func (s *Source) plan(ctx context.Context, all *corpus, held *ledger.Ledger, shard Shard) (*work, error) {
	p := &planner{
		Source: s, all: all, held: held, shard: shard, findings: make([]finding, len(all.files)),
		holders: map[*ledger.Span]int{}, claimed: map[*ledger.Span]bool{},
	}
	if len(held.Inputs) > 0 {
		if err := p.examine(ctx); err != nil {
			return nil, err
		}
	}
	for i := range all.files {
		if err := p.decide(i); err != nil {
			return nil, err
		}
	}
	return &p.work, ctx.Err()
}

// examine stamps all files, but reads only those of this shard, and those that rotation may have swapped with them.
func (p *planner) examine(ctx context.Context) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, match := range matchInputs(p.all, p.held) {
		f, file := &p.findings[i], p.all.files[i]
		if f.match = match; match.span != nil {
			p.holders[match.span] = i
		}
		group.Go(func() error {
			// A stream can be read only once, so it is compared as it goes by.
			if _, f.stamp = p.all.identify(file); match.span != nil && (isStream(file) || f.stamp == match.span.Stamp && !match.moved) {
				f.checked, f.agrees = true, true
			}
			if !p.owns(i) {
				return nil
			}
			return p.check(groupCtx, i)
		})
	}
	if err := group.Wait(); err != nil || !p.all.raw {
		return err
	}
	return p.findRotated(ctx)
}

// owns keeps a file with the shard that began it, whatever it is called now, because its spans must follow each other in one stream.
func (p *planner) owns(i int) bool {
	if match := p.findings[i].match; match.span != nil && !match.moved {
		return p.shard.owns(firstName(match.span))
	}
	return p.shard.owns(p.all.files[i].Source)
}

// check holds a file against the span that it was matched with, once.
func (p *planner) check(ctx context.Context, i int) (err error) {
	f, file := &p.findings[i], p.all.files[i]
	if f.checked || f.match.span == nil {
		return nil
	}
	f.from, err = p.compare(ctx, file, f.match.span)
	f.checked, f.agrees = true, f.from != nil
	return err
}

// decide turns what was found of a file into a task, a skip or an error.
func (p *planner) decide(i int) error {
	f, file := &p.findings[i], &p.all.files[i]
	span, from, source := f.match.span, fromStart, file.Source
	if span != nil && (f.agrees || !f.match.moved) {
		source = span.Source
	}
	switch {
	case !p.owns(i):
		// What only reading could settle is left to the last shard, which looks at all files.
		if f.agrees || span == nil && !f.hasCandidates {
			p.work.sources = append(p.work.sources, source)
		}
		return nil
	case span == nil, !f.agrees && f.match.moved, isStream(*file) && span.Digest == emptyDigest:
	case f.agrees:
		if from = f.from; from == nil {
			from = behind(span)
		}
	case p.claimed[span]:
		name, generation := splitGeneration(span)
		source = generationName(name, generation+1)
		from = &position{source: source}
	case span.Sentences == 0: // there are no rows to go stale
		from = &position{source: source}
	case p.SkipChanged:
		p.work.skipped = append(p.work.skipped, source)
		return nil
	default:
		return p.changed(source)
	}
	if p.work.sources = append(p.work.sources, source); !from.done || isStream(*file) {
		p.work.tasks = append(p.work.tasks, task{file, from})
	}
	return nil
}

func (s *Source) changed(source string) error {
	if source == "-" {
		return fmt.Errorf("standard input differs from what was parsed into %s before, and the rows of both would have the same names; "+
			"save it to a file and parse that, or give another --out", s.Table)
	}
	return fmt.Errorf("%s has changed since it was parsed into %s, so its rows there are stale; "+
		"restore it, pass over it with --skip-changed, or parse everything into another --out", source, s.Table)
}

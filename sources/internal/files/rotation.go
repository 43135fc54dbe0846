package files

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
)

// Rotation renames or compresses a log, and starts a new one under the old name. The renamed file keeps its source.
// Each new one is a generation with a source of its own, app.log#2 and so on, so that no two rows share their names.

func generationName(name string, generation int) string {
	if generation == 1 {
		return name
	}
	return name + "#" + strconv.Itoa(generation)
}

// splitGeneration undoes generationName. A file that really has such a name shows it in its path.
func splitGeneration(span *ledger.Span) (name string, generation int) {
	sign := strings.LastIndexByte(span.Source, '#')
	generation, err := strconv.Atoi(span.Source[sign+1:])
	if sign < 0 || err != nil || generation < 2 || span.Path == "" || strings.Contains(span.Path, span.Source[sign:]) {
		return span.Source, 1
	}
	return span.Source[:sign], generation
}

// firstName is the one that a file had when it was first parsed.
func firstName(span *ledger.Span) string {
	name, _ := splitGeneration(span)
	return name
}

// generations lists the files that have been parsed under a name, from the oldest on.
func generations(held *ledger.Ledger, name string) (spans []*ledger.Span) {
	for {
		span := held.Inputs[generationName(name, len(spans)+1)]
		if span == nil || len(spans) > 0 && firstName(span) != name {
			return spans
		}
		spans = append(spans, span)
	}
}

func isSuperseded(held *ledger.Ledger, span *ledger.Span) bool {
	name, generation := splitGeneration(span)
	next := held.Inputs[generationName(name, generation+1)]
	return next != nil && firstName(next) == name
}

// formerNames are those that rotation may have turned into this one: app.log for app.log.1, app.log.gz or app-0412.log.gz.
func formerNames(source string) []string {
	folder, base := path.Split(input.Uncompressed(source))
	names := []string{source, folder + base, source + ".gz"}
	for i := len(base) - 1; i > 0; i-- {
		if strings.IndexByte(".-_", base[i]) >= 0 {
			names = append(names, folder+base[:i], folder+base[:i]+path.Ext(base))
		}
	}
	return names
}

// mostCandidates bounds how many parsed files a file is compared with for each sort of clue, since each costs a reading.
const mostCandidates = 4

// clue is something that a file keeps when it leaves its place. Only the fields that are set count.
type clue struct {
	birth          string
	size, modified int64
}

// cluesOf gives the strong ones: renaming keeps all three fields, touching keeps the birth, and compressing keeps the time.
func cluesOf(birth string, stamp ledger.Stamp) []clue {
	clues := []clue{{size: stamp.Size, modified: stamp.Modified}, {modified: stamp.Modified}}
	if birth != "" {
		return append([]clue{{birth: birth}}, clues...)
	}
	return clues
}

// candidates are the parsed files that a file may be under another name, the likeliest first.
// Those after the strong ones have only the size in common with it.
func (p *planner) candidates(i int) (_ []*ledger.Span, strong int) {
	file, stamp := p.all.files[i], p.findings[i].stamp
	var spans []*ledger.Span
	for _, c := range cluesOf(p.findings[i].birth, stamp) {
		spans = append(spans, first(p.unplaced[c], mostCandidates)...)
	}
	// A log may also have grown in between, and then only its name is left to go by.
	for _, name := range formerNames(file.Source) {
		named := slices.DeleteFunc(generations(p.held, name), func(span *ledger.Span) bool { return p.claimed[span] })
		slices.Reverse(named)
		spans = append(spans, first(named, mostCandidates)...)
	}
	strong = len(p.distinct(i, slices.Clone(spans)))
	// A file that was touched, on a system that does not tell its birth, has nothing left but its size.
	return p.distinct(i, append(spans, first(p.unplaced[clue{size: stamp.Size}], mostCandidates)...)), strong
}

// distinct leaves out repeats, the file's own span, and the spans that are not worth finding.
func (p *planner) distinct(i int, spans []*ledger.Span) []*ledger.Span {
	seen := map[*ledger.Span]bool{p.findings[i].match.span: true}
	return slices.DeleteFunc(spans, func(span *ledger.Span) bool {
		repeated := seen[span]
		seen[span] = true
		return repeated || span.Sentences == 0 || span.Path == ""
	})
}

func first[T any](all []T, count int) []T { return all[:min(len(all), count)] }

// indexUnplaced notes the spans that are not plainly where they were, by each of their clues.
func (p *planner) indexUnplaced() {
	p.unplaced = map[clue][]*ledger.Span{}
	for _, span := range p.held.Inputs {
		if holder, held := p.holders[span]; span.Sentences > 0 && (!held || !p.findings[holder].agrees) {
			for _, key := range append(cluesOf(span.Birth, span.Stamp), clue{size: span.Size}) {
				p.unplaced[key] = append(p.unplaced[key], span)
			}
		}
	}
	for _, spans := range p.unplaced {
		slices.SortFunc(spans, bySource)
	}
}

// findRotated looks for each file that is new or has changed among the parsed files that have left their place.
// Each find brings an older generation among the candidates, so it goes from the newest file back, and repeats while it finds any.
func (p *planner) findRotated(ctx context.Context) error {
	p.indexUnplaced()
	var unknown []int
	for i := range p.findings {
		if !p.findings[i].agrees && !isStream(p.all.files[i]) {
			unknown, p.findings[i].birth = append(unknown, i), birthOf(p.all.files[i].Path)
		}
	}
	slices.SortStableFunc(unknown, func(a, b int) int { return cmp.Compare(p.findings[b].stamp.Modified, p.findings[a].stamp.Modified) })
	tried := map[int][]*ledger.Span{}
	for before := -1; len(p.claimed) > before; {
		before = len(p.claimed)
		for _, i := range unknown {
			candidates, strong := p.candidates(i)
			for rank, span := range candidates {
				if p.findings[i].agrees || slices.Contains(tried[i], span) {
					continue
				}
				p.findings[i].hasCandidates, tried[i] = true, append(tried[i], span)
				// Another shard's file matters too if it may stand between one of ours and its generation.
				_, generation := splitGeneration(span)
				if p.claimed[span] || !p.owns(i) && !p.shard.owns(firstName(span)) && generation == 1 {
					continue
				}
				if err := p.tryCandidate(ctx, i, span, rank < strong); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// tryCandidate notes if the file agrees with this span, or with its own.
func (p *planner) tryCandidate(ctx context.Context, i int, span *ledger.Span, strong bool) error {
	if err := p.check(ctx, i); err != nil || p.findings[i].agrees {
		return err
	}
	file := p.all.files[i]
	left, err := p.hasLeft(ctx, span)
	if err != nil || !left && input.Uncompressed(file.Source) != input.Uncompressed(span.Source) {
		return err
	}
	file.Named = false // it may well not fit the other's format, which must not stop the run
	from, err := p.compare(ctx, file, span)
	switch {
	case from == nil:
		return err
	// The same text may well come into a spool folder twice, and is then two documents.
	case !left, !strong && span.Birth != "" && p.findings[i].birth != "":
		p.work.copies = append(p.work.copies, [2]string{file.Source, span.Source})
		return nil
	}
	p.claimed[span] = true
	p.findings[i] = finding{match: match{span: span}, checked: true, agrees: true, from: from}
	p.work.rotated = append(p.work.rotated, [2]string{file.Source, span.Source})
	return nil
}

// hasLeft reports whether a parsed file is no longer where it was.
func (p *planner) hasLeft(ctx context.Context, span *ledger.Span) (bool, error) {
	holder, held := p.holders[span]
	if !held {
		return isSuperseded(p.held, span) || p.all.isGone(span.Path), nil
	}
	err := p.check(ctx, holder)
	return !p.findings[holder].agrees || p.findings[holder].match.span != span, err
}

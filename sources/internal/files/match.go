package files

import (
	"path"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// match is the ledger's entry that a file's name or place points to. Whether the content agrees is yet to be seen.
type match struct {
	span *ledger.Span
	// moved says that only the base name, size and time agree, so it may be another file.
	moved bool
}

// matchInputs finds each file in the ledger: by its name, else by its real path, else as a file that was moved.
func matchInputs(all *corpus, held *ledger.Ledger) []match {
	type likeness struct {
		base           string
		size, modified int64
	}
	matches, taken := make([]match, len(all.files)), map[*ledger.Span]bool{}
	for i, file := range all.files {
		if spans := generations(held, file.Source); len(spans) > 0 {
			matches[i].span, taken[spans[len(spans)-1]] = spans[len(spans)-1], true
		}
	}
	byPath, alike := map[string]*ledger.Span{}, map[likeness][]*ledger.Span{}
	for _, span := range held.Inputs {
		if !taken[span] && span.Path != "" && !isSuperseded(held, span) {
			key := likeness{path.Base(firstName(span)), span.Size, span.Modified}
			byPath[span.Path], alike[key] = span, append(alike[key], span)
		}
	}
	for _, spans := range alike {
		slices.SortFunc(spans, bySource)
	}
	for i, file := range all.files {
		if matches[i].span != nil || len(byPath) == 0 {
			continue
		}
		realPath, stamp := all.identify(file)
		if matches[i].span = byPath[realPath]; matches[i].span != nil {
			continue
		}
		key := likeness{path.Base(file.Source), stamp.Size, stamp.Modified}
		for len(alike[key]) > 0 && matches[i].span == nil {
			if all.isGone(alike[key][0].Path) {
				matches[i] = match{span: alike[key][0], moved: true}
			}
			alike[key] = alike[key][1:]
		}
	}
	return matches
}

func bySource(a, b *ledger.Span) int { return strings.Compare(a.Source, b.Source) }

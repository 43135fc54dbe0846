package treebank

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// iobLayout says which columns of an IOB file hold what. No single line can tell: a word may be a number or "O",
// and the tags of chunks and of nested entities look like any other.
type iobLayout struct {
	// width is the number of columns. word and tag count from 0.
	width, word, tag int
	// hasTags is false if no column looks like tags. The last is then taken, so that check can say what is wrong with it.
	hasTags bool
}

// layoutOf goes by what most lines have, so that a faulty line is blamed and does not decide.
func layoutOf(lines []iobLine) (layout iobLayout) {
	var words []iobLine
	widths, numbered, previous := map[int]int{}, 0, 0.0
	for _, line := range lines {
		if line == nil || line.couldBeComment() {
			continue
		}
		n, err := strconv.ParseFloat(line[0], 64) // a spreadsheet may have written "2.0"
		if err == nil && (n == 0 || n == 1 || n == previous+1) {
			numbered++
		}
		if widths[len(line)]++; widths[len(line)] > widths[layout.width] {
			layout.width = len(line)
		}
		words, previous = append(words, line), n
	}
	if layout.width > 2 && 2*numbered > len(words) {
		layout.word = 1
	}
	// The column that marks the most words is the outer one of nested entities. Chunks are taken only if nothing else is there.
	layout.tag = layout.width - 1
	most := -1
	for column := layout.word + 1; column < layout.width; column++ {
		tags, marked, chunks := countTags(words, column)
		if 2*chunks > marked {
			marked = -1
		}
		if 2*tags >= len(words) && marked >= most {
			layout.tag, layout.hasTags, most = column, true, marked
		}
	}
	return layout
}

var chunkTypes = []string{"NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "NC", "VC", "PC"}

// countTags counts a column's tags, those of them that are not O, and those of these that mark a phrase and not an entity.
func countTags(lines []iobLine, column int) (tags, marked, chunks int) {
	for _, line := range lines {
		if column >= len(line) || !isEntityTag(line[column]) {
			continue
		}
		tags++
		if _, kind, found := strings.Cut(line[column], "-"); found {
			marked++
			if slices.Contains(chunkTypes, kind) {
				chunks++
			}
		}
	}
	return tags, marked, chunks
}

func isEntityTag(tag string) bool {
	return tag == "O" || len(tag) > 2 && tag[1] == '-' && strings.Contains("BIESLU", tag[:1])
}

// check says why a line is not a word with its tag.
func (l iobLayout) check(line iobLine) error {
	switch {
	case l.width < 2:
		return errors.New("it needs a word and a tag such as O, B-PER or I-PER, with a tab between them")
	case len(line) != l.width:
		return fmt.Errorf("most lines have %d columns, but this one has %d; give it the same, with tabs between them", l.width, len(line))
	case l.word > 0 && line.couldBeComment():
		return errors.New("it is not numbered")
	case !isEntityTag(line[l.tag]):
		return fmt.Errorf("column %d holds %.40q, which is not a tag such as O, B-PER or I-PER", l.tag+1, line[l.tag])
	}
	return nil
}

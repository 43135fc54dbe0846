package segment

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// usage counts how one spelling is used. The counts come from text alone, never from gold boundaries,
// so they are as reliable for the training words as for any other.
type usage struct {
	total, inside, capital, opener, closer, dotted int
	tags                                           map[string]int
	tagged                                         int
	// abbreviated counts the full stops after it that a comma, digit or small letter follows. form is from one of them.
	abbreviated int
	form        string
}

// survey collects what goes into the lexicon.
type survey struct {
	usages map[uint64]*usage
	// universal counts the UPOS of each tag.
	universal map[string]map[string]int
	lines     []line
	cells     []cell
}

const maxLexicon = 1 << 16

func newSurvey() *survey {
	return &survey{usages: map[uint64]*usage{}, universal: map[string]map[string]int{}}
}

func (s *survey) of(spelling uint64) *usage {
	u := s.usages[spelling]
	if u == nil {
		u = &usage{}
		s.usages[spelling] = u
	}
	return u
}

func (s *survey) readText(text string) {
	s.lines = appendLines(s.lines[:0], text, true)
	var at position
	for _, l := range s.lines {
		if l.last {
			s.cells, at = appendCells(s.cells[:0], text[:l.end], at)
			s.readParagraph(text, s.cells)
		}
	}
}

func (s *survey) readParagraph(text string, cells []cell) {
	neighbour := func(i, step int) class {
		for n := 0; n < margin-1 && (cells[i].class == space || cells[i].class == quote); n++ {
			i += step
		}
		return cells[i].class
	}
	for first, end := margin, 0; cells[first].class != edge; first = end {
		for end = first + 1; sameRun(&cells[first], &cells[end]); {
			end++
		}
		if !cells[first].class.isLetter() {
			continue
		}
		u, before, after := s.of(spelling(cells[first:end])), neighbour(first-1, -1), neighbour(end, 1)
		u.total++
		u.opener += int(flag(before == edge || before == terminal))
		u.closer += int(flag(after == edge || after == terminal || after == pause))
		u.dotted += int(flag(cells[end].char == '.'))
		if next := neighbour(end+1, 1); cells[end].char == '.' && cells[end+1].class != lower && (next == lower || next == digit || next == pause) {
			u.abbreviated, u.form = u.abbreviated+1, text[cells[first].at.byte:cells[end+1].at.byte]
		}
		if before == lower || before == pause {
			u.inside++
			u.capital += int(flag(cells[first].class == upper))
		}
	}
}

// readTags uses the treebank's own tags where they are few enough to be parts of speech, and else the universal ones.
func (s *survey) readTags(sentences []*treebank.Sentence) {
	const maxTags = 100
	own := map[string]bool{}
	for _, sentence := range sentences {
		for _, token := range sentence.Tokens {
			own[token.XPOS] = true
		}
	}
	for _, sentence := range sentences {
		for _, token := range sentence.Tokens {
			tag := cmp.Or(token.XPOS, token.UPOS)
			if len(own) > maxTags {
				tag = token.UPOS
			}
			if tag == "" {
				continue
			}
			s.cells, _ = appendCells(s.cells[:0], token.Form, position{})
			u := s.of(spelling(s.cells[margin : len(s.cells)-margin]))
			if u.tags == nil {
				u.tags = map[string]int{}
			}
			u.tags[tag]++
			u.tagged++
			if s.universal[tag] == nil {
				s.universal[tag] = map[string]int{}
			}
			if token.UPOS != "" {
				s.universal[tag][token.UPOS]++
			}
		}
	}
}

func commonest(counts map[string]int) (best string) {
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		if counts[key] > counts[best] {
			best = key
		}
	}
	return best
}

// grade puts a share on the scale of an entry, which is fine near none and all.
func grade(part, whole int) uint8 {
	const enough = 3
	if whole < enough {
		return 0
	}
	share, grade := (100*part+5)/(whole+1), uint8(1)
	for _, step := range []int{1, 4, 12, 30, 60, 85} {
		grade += uint8(flag(share >= step))
	}
	return grade
}

func (s *survey) lexicon(expansions map[uint64][]string) lexicon {
	tags := slices.Sorted(maps.Keys(s.universal))
	kinds := map[string]uint8{}
	for _, tag := range tags {
		kinds[tag] = map[string]uint8{"VERB": verbKind, "AUX": verbKind, "PRON": subjectKind}[commonest(s.universal[tag])]
	}
	var spellings []uint64
	for spelling, u := range s.usages {
		if u.total >= 3 || u.tagged >= 2 || expansions[spelling] != nil {
			spellings = append(spellings, spelling)
		}
	}
	count := func(spelling uint64) int { return s.usages[spelling].total + s.usages[spelling].tagged }
	slices.SortFunc(spellings, func(a, b uint64) int { return cmp.Or(count(b)-count(a), cmp.Compare(a, b)) })
	table := make(lexicon, min(tableSize(2*len(spellings)), maxLexicon))
	for _, spelling := range spellings {
		u := s.usages[spelling]
		e := entry{
			capital: grade(u.capital, u.inside), opener: grade(u.opener, u.total),
			closer: grade(u.closer, u.total), dotted: grade(u.dotted, u.total), expands: expansions[spelling] != nil,
		}
		// A word that was tagged once stays unknown, so that training meets unknown words too.
		if u.tagged >= 2 {
			tag := commonest(u.tags)
			e.tag, e.kind = uint8(min(slices.Index(tags, tag)+1, 255)), kinds[tag]
		}
		table.add(spelling, e)
	}
	return table
}

// abbreviations lists the short words that nearly always have a full stop, and at times inside a sentence.
func (s *survey) abbreviations() []string {
	var forms []string
	for _, u := range s.usages {
		if u.dotted >= 5 && 10*u.dotted >= 7*u.total && u.abbreviated >= 2 && isAbbreviation(u.form) {
			forms = append(forms, u.form)
		}
	}
	slices.Sort(forms)
	return forms
}

func isAbbreviation(form string) bool {
	const longest = 6
	stem, dotted := strings.CutSuffix(form, ".")
	return dotted && stem != "" && utf8.RuneCountInString(stem) <= longest && strings.TrimFunc(stem, unicode.IsLetter) == ""
}

// tableSize rounds up to a power of two.
func tableSize(rows int) int { return 1 << bits.Len(uint(max(rows, 16)-1)) }

// findEndings lists the words that are split off a run of letters more than once.
func findEndings(paragraphs []goldParagraph) hashSet {
	endings, counts := make(hashSet, 1024), map[uint64]int{}
	for _, words := range slices.Concat(paragraphs...) {
		for i := 1; i < len(words); i++ {
			if words[i].spaced {
				continue
			}
			before, after := cellsOf(words[i-1].text), cellsOf(words[i].text)
			for j := i + 1; j < len(words) && !words[j].spaced && len(after) <= maxEnding; j++ {
				after = append(after, cellsOf(words[j].text)...)
			}
			if len(before) == 0 || len(after) == 0 || !before[len(before)-1].class.isLetter() {
				continue
			}
			if size := slices.IndexFunc(after, func(c cell) bool { return !c.class.isLetter() }); size >= 0 {
				after = after[:size]
			}
			slices.Reverse(after)
			if ending := spelling(after); len(after) > 0 {
				if counts[ending]++; counts[ending] == 2 {
					endings.add(ending)
				}
			}
		}
	}
	return endings
}

// findExpansions lists the spellings that mostly stand for other words.
func findExpansions(paragraphs []goldParagraph) map[uint64][]string {
	readings := map[uint64]map[string]int{}
	for _, expanded := range []bool{true, false} {
		for _, w := range slices.Concat(slices.Concat(paragraphs...)...) {
			if (w.expansion != nil) != expanded || len(w.expansion) > maxExpansion || slices.ContainsFunc(w.expansion, isBadForm) {
				continue
			}
			key := spelling(cellsOf(w.text))
			if expanded && readings[key] == nil {
				readings[key] = map[string]int{}
			}
			if readings[key] != nil {
				readings[key][strings.ToLower(strings.Join(w.expansion, " "))]++
			}
		}
	}
	expansions := map[uint64][]string{}
	for key, counts := range readings {
		if reading := commonest(counts); counts[reading] >= 2 && reading != "" {
			expansions[key] = strings.Fields(reading)
		}
	}
	return expansions
}

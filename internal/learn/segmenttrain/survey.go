package segmenttrain

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

// survey collects what a model knows of words. How they are capitalised and punctuated comes from text alone,
// never from gold boundaries, so it is as reliable for the training words as for any other.
type survey struct {
	text *census.Census
	// tags counts each word's tags, and universal the UPOS of each tag.
	tags, universal map[string]map[string]int
	// cut counts how often the treebank cuts a run of letters, and endings what it cuts off.
	cut, endings map[string]int
}

const maxLexicon = 1 << 16

func newSurvey(text *census.Census, train []*treebank.Sentence, paragraphs []goldParagraph) *survey {
	s := &survey{text, map[string]map[string]int{}, map[string]map[string]int{}, map[string]int{}, map[string]int{}}
	s.readTags(train)
	for _, words := range slices.Concat(paragraphs...) {
		s.readCuts(words)
	}
	return s
}

func count(table map[string]map[string]int, key, value string) {
	if table[key] == nil {
		table[key] = map[string]int{}
	}
	table[key][value]++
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
			count(s.tags, strings.Map(zeroDigit, census.Key(token.Form)), tag)
			if token.UPOS != "" {
				count(s.universal, tag, token.UPOS)
			}
		}
	}
}

// zeroDigit makes all digits one, as the segmenter does.
func zeroDigit(r rune) rune {
	if unicode.IsDigit(r) {
		return '0'
	}
	return r
}

func isNoLetter(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) }

// readCuts finds the places where one word ends and the next starts inside a run of letters.
func (s *survey) readCuts(words goldSentence) {
	for i := 1; i < len(words); i++ {
		if words[i].spaced {
			continue
		}
		before, after := words[i-1].text, words[i].text
		for j := i + 1; j < min(len(words), i+4) && !words[j].spaced; j++ {
			after += words[j].text
		}
		stem := before[len(strings.TrimRightFunc(before, func(r rune) bool { return !isNoLetter(r) })):]
		rest := strings.TrimLeftFunc(after, func(r rune) bool { return !isNoLetter(r) })
		if ending := after[:len(after)-len(rest)]; stem != "" && ending != "" {
			s.endings[census.Key(ending)]++
			if rest = census.Key(rest); !strings.HasPrefix(rest, "'") { // "ca" and "n't" say nothing about "can"
				s.cut[census.Key(stem+ending)]++
			}
		}
	}
}

// endingSet holds the words that are split off a run of letters more than once.
func (s *survey) endingSet() segment.HashSet {
	set := make(segment.HashSet, 1024)
	for ending, n := range s.endings {
		if n >= 2 {
			set.Add(segment.Ending(ending))
		}
	}
	return set
}

// hyphenated holds the compounds that are written with a hyphen at least as often as without.
func (s *survey) hyphenated() segment.HashSet {
	var compounds []string
	for compound, n := range s.text.Compounds {
		if n >= 3 && n >= s.text.Of(strings.Replace(compound, "-", "", 1)).Total {
			compounds = append(compounds, compound)
		}
	}
	set := make(segment.HashSet, min(tableSize(len(compounds)), 1<<13))
	for _, compound := range compounds {
		set.Add(segment.Spelling(compound))
	}
	return set
}

func commonest(counts map[string]int) (best string) {
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		if counts[key] > counts[best] {
			best = key
		}
	}
	return best
}

func sum(counts map[string]int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}

func (s *survey) lexicon(expansions map[string][]string, listed map[string]segment.Role) segment.Lexicon {
	tags := slices.Sorted(maps.Keys(s.universal))
	counts := map[string]int{}
	for _, word := range s.text.Frequent(3) {
		counts[word] = s.text.Of(word).Total
	}
	for word, tagged := range s.tags {
		if n := sum(tagged); n >= 2 {
			counts[word] += n
		}
	}
	for word := range expansions {
		counts[word] += maxLexicon
	}
	words := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })
	table := make(segment.Lexicon, min(tableSize(2*len(words)), maxLexicon))
	for _, word := range words {
		u, tagged := s.text.Of(word), sum(s.tags[word])
		e := segment.Entry{
			Capital: segment.Grade(u.Capital, u.Inside), Opener: segment.Grade(u.Opener, u.Total),
			Closer: segment.Grade(u.Closer, u.Total), Dotted: segment.Grade(u.Dotted, u.Total), Expands: expansions[word] != nil,
		}
		// A word that was tagged once stays unknown, so that training meets unknown words too.
		if tagged >= 2 {
			tag := commonest(s.tags[word])
			e.Tag, e.Kind = uint8(min(slices.Index(tags, tag)+1, 255)), kinds[commonest(s.universal[tag])]
			e.Whole = 20*s.cut[word] <= tagged && !isMostlyDotted(u) && listed[word]&segment.Contracted == 0
		}
		table.Add(segment.Spelling(word), e)
	}
	return table
}

var kinds = map[string]uint8{"VERB": segment.VerbKind, "AUX": segment.VerbKind, "PRON": segment.SubjectKind}

// isMostlyDotted holds for a word that nearly always has a full stop, and at times inside a sentence.
func isMostlyDotted(u census.Usage) bool {
	return u.Dotted >= 5 && 10*u.Dotted >= 7*u.Total && u.Abbreviated >= 2 && 8*u.Abbreviated >= u.Dotted && isAbbreviation(u.Form)
}

// abbreviations lists those that the text shows.
func (s *survey) abbreviations() []string {
	var forms []string
	for _, u := range s.text.Words {
		if isMostlyDotted(*u) && utf8.RuneCountInString(u.Form) > 2 {
			forms = append(forms, u.Form)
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

// roles adds the abbreviations of the text to the listed words, and the ways to capitalise them all.
func (s *survey) roles(listed map[string]segment.Role) map[uint64]segment.Role {
	all := map[string]segment.Role{}
	for _, form := range s.abbreviations() {
		all[form] = segment.Abbreviation
	}
	maps.Copy(all, listed)
	roles := map[uint64]segment.Role{}
	for word, role := range all {
		roles[segment.Writing(word)] |= role
		if role&(segment.Abbreviating|segment.Label|segment.Contracted) == 0 {
			continue
		}
		first, size := utf8.DecodeRuneInString(word)
		if title := string(unicode.ToTitle(first)) + word[size:]; all[title] == 0 && role&segment.Title == 0 && len(word) > size+1 {
			roles[segment.Writing(title)] |= role
		}
		if shouted := strings.ToUpper(word); all[shouted] == 0 && len(word) > size+1 {
			roles[segment.Writing(shouted)] |= role | segment.Shouted
		}
	}
	return roles
}

// tableSize rounds up to a power of two.
func tableSize(rows int) int { return 1 << bits.Len(uint(max(rows, 16)-1)) }

// findExpansions lists the tokens that mostly stand for other words.
func findExpansions(paragraphs []goldParagraph) map[string][]string {
	readings, words := map[string]map[string]int{}, slices.Concat(slices.Concat(paragraphs...)...)
	for _, w := range words {
		if segment.CanExpandTo(w.expansion) {
			count(readings, census.Key(w.text), strings.ToLower(strings.Join(w.expansion, " ")))
		}
	}
	for _, w := range words {
		if key := census.Key(w.text); w.expansion == nil && readings[key] != nil {
			readings[key][""]++
		}
	}
	expansions := map[string][]string{}
	for key, counts := range readings {
		if reading := commonest(counts); counts[reading] >= 2 && reading != "" {
			expansions[key] = strings.Fields(reading)
		}
	}
	return expansions
}

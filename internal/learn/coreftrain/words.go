package coreftrain

import (
	"context"
	_ "embed"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

var (
	//go:embed nouns.txt
	listedNouns string
	//go:embed names.txt
	listedNames string
)

// listedWeight is the evidence that a listed first name starts with.
const listedWeight = 12

// eachListed calls use for each word of a file of lists, with the name of its list.
func eachListed(file string, use func(list, word string)) {
	for line := range strings.Lines(file) {
		if list, words, _ := strings.Cut(line, ":"); !strings.HasPrefix(list, "#") {
			for word := range strings.FieldsSeq(words) {
				use(list, word)
			}
		}
	}
}

var listTraits = map[string]coref.Traits{
	"man": {Gender: coref.Male, Sort: coref.Person}, "woman": {Gender: coref.Female, Sort: coref.Person},
	"person": {Sort: coref.Person}, "group": {Sort: coref.Group}, "place": {Sort: coref.Place}, "time": {Sort: coref.Time},
}

// tally weighs the evidence for and against: that a first name is a woman's, or that a noun is a person.
type tally struct{ Yes, No float32 }

// tallies holds the counts of first names and of nouns, by coref.Entry.
type tallies struct{ Names, Nouns map[hashing.Hash]tally }

// learnWords joins the listed nouns with what raw text shows.
func (t *training) learnWords(ctx context.Context) (wordtable.Table, error) {
	if t.start != nil && len(t.Raw) == 0 {
		return t.start.Words, nil
	}
	var documents []pipeline.Document
	digest, err := t.ReadRaw(t.Raw, func(d pipeline.Document) { documents = append(documents, d) })
	if err != nil {
		return nil, err
	}
	counts, err := remembered(t, "link-words", []any{digest}, func() (tallies, error) {
		counts, segmenter := tallies{map[hashing.Hash]tally{}, map[hashing.Hash]tally{}}, t.model.Segmenter.NewSegmenter()
		for _, d := range documents {
			if ctx.Err() == nil {
				segmenter.Segment(&d)
				counts.add(d.Sentences)
			}
		}
		return counts, ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	traits := map[hashing.Hash]coref.Traits{}
	eachListed(listedNouns, func(list, word string) { traits[coref.Entry(word, false)] = listTraits[list] })
	names := map[hashing.Hash]tally{}
	maps.Copy(names, counts.Names)
	eachListed(listedNames, func(list, word string) {
		// A much-written-of name brings much noise, so the list's weight grows with it.
		c := names[coref.Entry(word, true)]
		count(names, coref.Entry(word, true), list == "woman", listedWeight+3*(c.Yes+c.No))
	})
	for entry, c := range counts.Nouns {
		if known := traits[entry]; c.Yes+c.No >= 2 {
			known.Animacy = 1 + level((c.Yes+0.15)/(c.Yes+c.No+1), 0.05, 0.2, 0.45, 0.7)
			traits[entry] = known
		}
	}
	for entry, c := range names {
		if c.Yes+c.No >= 0.9 {
			traits[entry] = coref.Traits{Gender: coref.MostlyMale + coref.Gender(level((c.Yes+0.3)/(c.Yes+c.No+0.8), 0.07, 0.27, 0.5, 0.82))}
		}
	}
	table := wordtable.New(2 * len(traits))
	for _, entry := range slices.Sorted(maps.Keys(traits)) {
		table.Add(entry, traits[entry].Pack())
	}
	t.Say("linker: it knows %d first names and nouns", len(traits))
	return table, nil
}

// level returns how many of the bounds a share reaches.
func level(share float32, bounds ...float32) (reached uint8) {
	for int(reached) < len(bounds) && share >= bounds[reached] {
		reached++
	}
	return reached
}

func (c tallies) add(sentences []sentence.Sentence) {
	var words []string
	for _, s := range sentences {
		for _, token := range s.Tokens {
			words = append(words, token.Form)
		}
	}
	for i := 1; i+2 < len(words); i++ {
		if !isCapital(words[i]) {
			c.addNoun(words[i-1], words[i], words[i+1:])
		} else if len(words[i]) > 2 && !isCapital(words[i-1]) && words[i] != "The" {
			c.addName(words[i], words[i+1:])
		}
	}
}

func isCapital(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(first)
}

func count(counts map[hashing.Hash]tally, entry hashing.Hash, yes bool, weight float32) {
	c := counts[entry]
	if yes {
		c.Yes += weight
	} else {
		c.No += weight
	}
	counts[entry] = c
}

// addName takes the next "he" or "she" as evidence of a name's gender: the less, the more other names stand between.
func (c tallies) addName(name string, after []string) {
	weight := float32(0.3)
	if isCapital(after[0]) { // with a surname it is surely a first name
		weight = 1
	}
	before := name
	for _, word := range after[:min(len(after), 40)] {
		switch word {
		case "he", "He", "his", "His", "himself", "she", "She", "her", "Her", "herself":
			count(c.Names, coref.Entry(name, true), strings.Contains("she She her Her herself", word) && word != "he" && word != "He", weight)
			return
		}
		if isCapital(word) && !isCapital(before) && before != "." && before != "in" && before != "of" && before != "the" && before != "an" {
			weight *= 0.5
		}
		before = word
	}
}

// addNoun takes "the doctor who" and "the doctor said he" as evidence that a noun is a person, and "which" and "it" against.
func (c tallies) addNoun(before, noun string, after []string) {
	next := after[0]
	if next == "," {
		next = after[1]
	}
	switch {
	case next == "who" || next == "whom" || next == "which":
		count(c.Nouns, coref.Entry(noun, false), next != "which", 1)
	case before == "The" && next != "of":
		for _, word := range after[:min(len(after), 6)] {
			if word == "he" || word == "his" || word == "she" || word == "her" || word == "it" || word == "its" {
				count(c.Nouns, coref.Entry(noun, false), word[0] != 'i', 0.5)
			}
		}
	case before == "the" && next == "of" || before == "this":
		count(c.Nouns, coref.Entry(noun, false), false, 0.1)
	}
}

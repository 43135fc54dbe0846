// Package tagset numbers the classes that the tagger chooses from: for a word, a combination of UPOS, XPOS and
// features, and for the gap before it, a list of traces.
package tagset

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/sentence"
)

// Tag is one class of word. Predicting the three columns together keeps them consistent.
type Tag struct{ UPOS, XPOS, Feats string }

// Of returns a token's tag.
func Of(t *sentence.Token) Tag { return Tag{t.UPOS, t.XPOS, t.Feats} }

// Set holds the classes of words and of the gaps between them.
type Set struct {
	Tags []Tag
	// Gaps lists the trace types in each class of gap. Class 0 is the gap with none.
	Gaps [][]string
	// Entities lists the types of entity, if the model finds any.
	Entities []string

	matches map[Tag][]int32
}

// anything stands for a column that is not compared.
const anything = "\x00"

// looser lists the patterns that a tag fits, from the strictest on.
func (t Tag) looser() [4]Tag {
	return [4]Tag{t, {t.UPOS, t.XPOS, anything}, {anything, t.XPOS, anything}, {t.UPOS, anything, anything}}
}

func newSet(tags []Tag, gaps [][]string) *Set {
	s := &Set{Tags: tags, Gaps: gaps, matches: map[Tag][]int32{}}
	for class, tag := range tags {
		for _, pattern := range tag.looser() {
			s.matches[pattern] = append(s.matches[pattern], int32(class))
		}
	}
	delete(s.matches, Tag{anything, "", anything})
	delete(s.matches, Tag{"", anything, anything})
	return s
}

// TagClasses returns the classes that fit a tag best: its own, or else all that share its coarser columns, or none.
func (s *Set) TagClasses(tag Tag) []int32 {
	for _, pattern := range tag.looser() {
		if classes := s.matches[pattern]; classes != nil {
			return classes
		}
	}
	return nil
}

// GapClasses returns the classes that hold just these traces, when only the annotated types are compared.
// With annotated nil, all types are.
func (s *Set) GapClasses(traces, annotated []string) (classes []int32) {
	want := gapKey(traces, annotated)
	for class, types := range s.Gaps {
		if gapKey(types, annotated) == want {
			classes = append(classes, int32(class))
		}
	}
	return classes
}

func gapKey(traces, annotated []string) string {
	kept := slices.DeleteFunc(slices.Clone(traces), func(t string) bool { return annotated != nil && !slices.Contains(annotated, t) })
	slices.Sort(kept)
	return strings.Join(kept, " ")
}

// GapsOf returns the trace types before each word of a sentence, and after the last.
func GapsOf(s *sentence.Sentence) [][]string {
	gaps := make([][]string, len(s.Tokens)+1)
	for _, trace := range s.Traces {
		gaps[trace.Position] = append(gaps[trace.Position], trace.Type)
	}
	return gaps
}

// MarshalBinary gives the set's section of a model file.
func (s *Set) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(len(s.Tags))
	for _, tag := range s.Tags {
		w.Text(tag.UPOS)
		w.Text(tag.XPOS)
		w.Text(tag.Feats)
	}
	w.Int(len(s.Gaps))
	for _, types := range s.Gaps {
		w.Texts(types)
	}
	if len(s.Entities) > 0 {
		w.Texts(s.Entities)
	}
	return w.Bytes(), nil
}

// Unmarshal reads what MarshalBinary wrote.
func Unmarshal(data []byte) (*Set, error) {
	r := wire.NewReader(data)
	tags := make([]Tag, r.Count(3))
	for i := range tags {
		tags[i] = Tag{r.Text(), r.Text(), r.Text()}
	}
	gaps := make([][]string, r.Count(1))
	for i := range gaps {
		gaps[i] = r.Texts()
	}
	if len(tags) == 0 || len(gaps) == 0 {
		r.Failf("there are no classes")
	}
	s := newSet(tags, gaps)
	if r.More() {
		s.Entities = r.Texts()
	}
	return s, r.Close()
}

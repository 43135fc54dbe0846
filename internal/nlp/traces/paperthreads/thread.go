// Package paperthreads is the method of Dienes and Dubey (2003) for dependency trees made from Penn trees.
//
// Traces stand in the sentence as words. Each arc from a trace up to the word that also governs its antecedent
// carries the trace's type, as in "S+NP-NP". A parser learns these labels like any others, and the paper's
// Figure 3 then finds each antecedent.
package paperthreads

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Tag is the XPOS of a trace that stands as a word.
const Tag = "-NONE-"

// Sentence is a sentence in which traces stand as words.
type Sentence struct {
	sentence.Sentence
	// Types has an entry for each token: a trace's type, or "" for a written word.
	Types []string
}

// Add appends a written word.
func (s *Sentence) Add(word sentence.Token) {
	s.Tokens, s.Types = append(s.Tokens, word), append(s.Types, "")
}

// AddTrace appends a trace.
func (s *Sentence) AddTrace(traceType string) {
	s.Tokens, s.Types = append(s.Tokens, sentence.Token{Form: "*" + traceType + "*", XPOS: Tag}), append(s.Types, traceType)
}

// Insert returns a copy of plain with its traces as words.
func Insert(plain *sentence.Sentence) *Sentence {
	s := &Sentence{Sentence: sentence.Sentence{Status: plain.Status}}
	traces := slices.SortedStableFunc(slices.Values(plain.Traces), func(a, b sentence.Trace) int { return cmp.Compare(a.Position, b.Position) })
	for i := range len(plain.Tokens) + 1 {
		for ; len(traces) > 0 && int(traces[0].Position) <= i; traces = traces[1:] {
			s.AddTrace(traces[0].Type)
		}
		if i < len(plain.Tokens) {
			s.Add(plain.Tokens[i])
		}
	}
	return s
}

func (s *Sentence) isTrace(i int32) bool { return i > 0 && s.Types[i-1] != "" }

func (s *Sentence) token(i int32) *sentence.Token { return &s.Tokens[i-1] }

// wordCounts returns, for each token and the root, how many written words there are up to and including it.
func (s *Sentence) wordCounts() []int32 {
	counts := make([]int32, len(s.Tokens)+1)
	for i, traceType := range s.Types {
		if counts[i+1] = counts[i]; traceType == "" {
			counts[i+1]++
		}
	}
	return counts
}

// writtenHead returns the nearest written word above token i, or 0. Only a parser's mistake makes a trace a head.
func (s *Sentence) writtenHead(i int32) int32 {
	head := s.token(i).Head
	for s.isTrace(head) {
		head = s.token(head).Head
	}
	return head
}

// Strip writes the tree, without its traces and threads, to the words of plain, and makes it plain's graph.
func (s *Sentence) Strip(plain *sentence.Sentence) {
	numbers, root := s.wordCounts(), int32(0)
	confidence := make([]float32, len(s.Tokens)+1)
	for _, arc := range s.Arcs {
		confidence[arc.Dependent] = arc.Confidence
	}
	plain.Arcs, plain.Status = nil, s.Status
	for i := int32(1); int(i) <= len(s.Tokens); i++ {
		if s.isTrace(i) {
			continue
		}
		word := &plain.Tokens[numbers[i]-1]
		word.Head, word.Deprel = numbers[s.writtenHead(i)], bare(s.token(i).Deprel)
		if word.Head == 0 && root == 0 {
			root, word.Deprel = numbers[i], RootLabel
		} else if word.Head == 0 { // the parser made a trace the root
			word.Head, plain.Status = root, sentence.Repaired
		}
		plain.Arcs = append(plain.Arcs, sentence.Arc{
			Head: word.Head, Dependent: numbers[i], Label: word.Deprel, Origin: sentence.FromParser, Confidence: confidence[i],
		})
	}
}

// CopyTree makes the tree the sentence's graph.
func CopyTree(s *sentence.Sentence) {
	s.Arcs = make([]sentence.Arc, len(s.Tokens))
	for i, t := range s.Tokens {
		s.Arcs[i] = sentence.Arc{Head: t.Head, Dependent: int32(i) + 1, Label: t.Deprel, Origin: sentence.FromParser, Confidence: 1}
	}
}

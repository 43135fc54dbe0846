package paperthreads

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// For a parser that finds traces by itself, a word's label also lists the traces that hang from it, each as
// "[place,type,label". The place is -1 just before the word, -2 before its nearest dependent on the left,
// and so on, and likewise from 1 on the right.
const foldMark = "["

// Fold returns the written words, with the traces folded into their heads' labels.
func (s *Sentence) Fold() *sentence.Sentence {
	var tree udtree.Tree
	tree.Reset(&s.Sentence)
	numbers, folded := s.wordCounts(), &sentence.Sentence{Status: s.Status}
	for head := int32(1); head <= tree.Len(); head++ {
		if s.isTrace(head) {
			continue
		}
		word := *s.token(head)
		word.Head = numbers[s.writtenHead(head)]
		for trace := tree.Words[head].First; trace != 0; trace = tree.Words[trace].Next {
			if s.isTrace(trace) {
				word.Deprel += fmt.Sprintf("%s%d,%s,%s", foldMark, s.place(&tree, trace), s.Types[trace-1], s.token(trace).Deprel)
			}
		}
		folded.Tokens = append(folded.Tokens, word)
	}
	CopyTree(folded)
	return folded
}

func (s *Sentence) place(tree *udtree.Tree, trace int32) int {
	head, distance := tree.Words[trace].Head, 1
	for c := tree.Words[head].First; c != 0; c = tree.Words[c].Next {
		if !s.isTrace(c) && min(trace, head) < c && c < max(trace, head) {
			distance++
		}
	}
	return distance * cmp.Compare(trace, head)
}

// unfolded is a trace that was read from a label.
type unfolded struct {
	traceType, label string
	head, position   int32
	// order sorts the traces of one position: those that close a phrase, inner first, then those that open one, outer first.
	order int32
}

// Unfold undoes Fold.
func Unfold(folded *sentence.Sentence) *Sentence {
	traces := readFolds(folded)
	s := &Sentence{Sentence: sentence.Sentence{Status: folded.Status}}
	numbers := make([]int32, len(folded.Tokens)+1)
	for i := range int32(len(folded.Tokens)) + 1 {
		for ; len(traces) > 0 && traces[0].position == i; traces = traces[1:] {
			s.AddTrace(traces[0].traceType)
			added := &s.Tokens[len(s.Tokens)-1]
			added.Head, added.Deprel = traces[0].head, traces[0].label
		}
		if int(i) < len(folded.Tokens) {
			word := folded.Tokens[i]
			word.Deprel, _, _ = strings.Cut(word.Deprel, foldMark)
			s.Add(word)
			numbers[i+1] = int32(len(s.Tokens))
		}
	}
	for i := range s.Tokens {
		s.Tokens[i].Head = numbers[s.Tokens[i].Head]
	}
	CopyTree(&s.Sentence)
	for _, arc := range folded.Arcs {
		s.Arcs[numbers[arc.Dependent]-1].Confidence = arc.Confidence
	}
	return s
}

func readFolds(folded *sentence.Sentence) []unfolded {
	var tree udtree.Tree
	tree.Reset(folded)
	var traces []unfolded
	for head := int32(1); head <= tree.Len(); head++ {
		for _, fold := range strings.Split(folded.Tokens[head-1].Deprel, foldMark)[1:] {
			fields := strings.Split(fold, ",")
			place, err := strconv.Atoi(fields[0])
			if err != nil || len(fields) != 3 || fields[1] == "" {
				continue
			}
			t := unfolded{traceType: fields[1], label: fields[2], head: head, position: positionOf(&tree, head, place), order: -head}
			if place < 0 {
				t.order = tree.Len() - head
			}
			traces = append(traces, t)
		}
	}
	slices.SortStableFunc(traces, func(a, b unfolded) int {
		return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.order, b.order))
	})
	return traces
}

// positionOf returns the number of words before a place. A place beyond the head's dependents is taken to be the outermost.
func positionOf(tree *udtree.Tree, head int32, place int) int32 {
	left, right := []int32{head - 1}, []int32{head}
	for c := tree.Words[head].First; c != 0; c = tree.Words[c].Next {
		if c < head {
			left = slices.Insert(left, 1, tree.Words[c].Left-1)
		} else {
			right = append(right, tree.Words[c].Right)
		}
	}
	if place < 0 {
		return left[min(-(place+1), len(left)-1)]
	}
	return right[min(max(place, 1), len(right))-1]
}

// DropRareLabels takes the threads and folds out of labels that occur only once, since each label costs the parser a move.
func DropRareLabels(sentences []*sentence.Sentence) {
	counts := map[string]int{}
	for _, s := range sentences {
		for _, t := range s.Tokens {
			counts[t.Deprel]++
		}
	}
	for _, s := range sentences {
		for i := range s.Tokens {
			if t := &s.Tokens[i]; counts[t.Deprel] == 1 {
				t.Deprel = bare(t.Deprel)
			}
		}
		CopyTree(s)
	}
}

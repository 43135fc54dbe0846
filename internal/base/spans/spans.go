// Package spans works out the head and the text of a run of words.
package spans

import "github.com/arcmill/arcmill/sentence"

// CompleteEntities sets what follows from the entities' words once the tree and the offsets are known.
func CompleteEntities(s *sentence.Sentence) {
	for i := range s.Entities {
		entity := &s.Entities[i]
		entity.Head = HighestWord(s.Tokens, entity.Start, entity.End)
		entity.Text = CodePoints(s.Text, s.Tokens[entity.Start].CharStart, s.Tokens[entity.End-1].CharEnd)
	}
}

// CodePoints returns the part of text between two offsets that count code points. They may lie beyond its end.
func CodePoints(text string, start, end int32) string {
	from, count := len(text), int32(0)
	for at := range text {
		if count == start {
			from = at
		}
		if count >= end {
			return text[min(from, at):at]
		}
		count++
	}
	return text[from:]
}

// HighestWord returns the number of the word of words[start:end] that is nearest to the root, the first of equals.
func HighestWord(words []sentence.Token, start, end int32) int32 {
	highest, least := start+1, len(words)
	for id := start + 1; id <= end; id++ {
		depth := 0
		for above := words[id-1].Head; above != 0 && depth < least; above = words[above-1].Head { // the bound ends a cycle
			depth++
		}
		if depth < least {
			highest, least = id, depth
		}
	}
	return highest
}

package conllu

import (
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// An entity is written in IOB2: NER=B-PER on its first word and NER=I-PER on the others. Other words have no tag.

func appendEntityTag(buf []byte, columnStart int, entities []sentence.Entity, id int32) []byte {
	for _, entity := range entities {
		if entity.Start < id && id <= entity.End {
			prefix := "I-"
			if id == entity.Start+1 {
				prefix = "B-"
			}
			return appendEscaped(append(startValue(buf, columnStart, entityAttribute, true), prefix...), entity.Type, "|")
		}
	}
	return buf
}

// readEntityTag also reads the BIOES and BILOU tags of other tools.
// Any other value is passed over, since some treebanks use the attribute in a way of their own.
func (p *blockParser) readEntityTag(tag string, id int32) {
	place, kind, _ := strings.Cut(tag, "-")
	if len(place) != 1 || !strings.Contains("BIESLU", place) || kind == "" {
		return
	}
	kind = unescape(kind)
	if n := len(p.s.Entities); n > 0 {
		last := &p.s.Entities[n-1]
		if last.End == id { // a second tag on one word
			return
		}
		if strings.Contains("IEL", place) && last.End == id-1 && last.Type == kind {
			last.End = id
			return
		}
	}
	p.s.Entities = append(p.s.Entities, sentence.Entity{Type: kind, Start: id - 1, End: id})
}

// completeEntities sets what follows from the spans once the tree and the offsets are known.
func completeEntities(s *sentence.Sentence) {
	for i := range s.Entities {
		entity := &s.Entities[i]
		entity.Head = highestWord(s.Tokens, entity.Start, entity.End)
		entity.Text = codePoints(s.Text, s.Tokens[entity.Start].CharStart, s.Tokens[entity.End-1].CharEnd)
	}
}

// highestWord returns the number of the word of words[start:end] that is nearest to the root, the first of equals.
func highestWord(words []sentence.Token, start, end int32) int32 {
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

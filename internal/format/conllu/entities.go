package conllu

import (
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// An entity is written in IOB2: NER=B-PER on its first word and NER=I-PER on the others. Other words have no tag.
// Its value follows on the first word, with a colon for a space: Value=USD:2500000.

func appendEntityTag(buf []byte, columnStart int, entities []sentence.Entity, id int32) []byte {
	for _, entity := range entities {
		if entity.Start < id && id <= entity.End {
			prefix := "I-"
			if id == entity.Start+1 {
				prefix = "B-"
			}
			buf = appendEscaped(append(startValue(buf, columnStart, entityAttribute, true), prefix...), entity.Type, "|")
			if id == entity.Start+1 && entity.Value != nil {
				buf = appendEscaped(startValue(buf, columnStart, valueAttribute, true), strings.ReplaceAll(*entity.Value, " ", ":"), "|=")
			}
			return buf
		}
	}
	return buf
}

// AddEntityTag puts word number id into an entity, if its tag says so. It also reads the BIOES and BILOU tags of other tools.
// Any other value is passed over, since some treebanks use the attribute in a way of their own.
func AddEntityTag(s *sentence.Sentence, tag string, id int32) {
	place, kind, _ := strings.Cut(tag, "-")
	if len(place) != 1 || !strings.Contains("BIESLU", place) || kind == "" {
		return
	}
	kind = unescape(kind)
	if n := len(s.Entities); n > 0 {
		last := &s.Entities[n-1]
		if last.End == id { // a second tag on one word
			return
		}
		if strings.Contains("IEL", place) && last.End == id-1 && last.Type == kind {
			last.End = id
			return
		}
	}
	s.Entities = append(s.Entities, sentence.Entity{Type: kind, Start: id - 1, End: id})
}

// addValue gives a value to the entity that starts at word number id, if there is one.
func addValue(s *sentence.Sentence, value string, id int32) {
	if n := len(s.Entities); n > 0 && s.Entities[n-1].Start+1 == id {
		s.Entities[n-1].Value = new(strings.ReplaceAll(unescape(value), ":", " "))
	}
}

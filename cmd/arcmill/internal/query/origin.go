package query

import (
	"regexp"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// origin is the columns with which every answer ends, whatever the query. Parquet gets them from columns.WriteAnswers.
type origin struct {
	Model *string       `json:"model"`
	Meta  sentence.Meta `json:"meta,omitempty"`
}

// endCSVLine adds the origin's fields.
func (o origin) endCSVLine(line csvLine) []byte {
	line = line.texts(o.Model)
	for _, kept := range o.Meta {
		line = line.texts(kept.Value)
	}
	return append(line[:len(line)-1], '\n')
}

// csvHeader quotes the column of a kept field if its name, which is the user's text, is more than a word.
func csvHeader(own, metaNames []string) []byte {
	header := []byte(strings.Join(own, ",") + ",model")
	for _, name := range metaNames {
		if header = append(header, ','); plainName.MatchString(name) {
			header = append(header, "meta_"+name...)
		} else {
			header = appendCSVText(header, "meta_"+name)
		}
	}
	return append(header, '\n')
}

var plainName = regexp.MustCompile(`^[\w-]*$`)

// appendJSONLines joins the fields of each answer and those of their origin in one object.
func appendJSONLines[A any](text []byte, answers []A, from origin) ([]byte, error) {
	last, err := append(appendString(append(make([]byte, 0, 64), `{"model":`...), from.Model), "}\n"...), error(nil)
	if len(from.Meta) > 0 {
		last, err = appendJSON(nil, from)
	}
	for i := 0; i < len(answers) && err == nil; i++ {
		if text, err = appendJSON(text, &answers[i]); err == nil {
			text = append(append(text[:len(text)-len("}\n")], ','), last[len("{"):]...)
		}
	}
	return text, err
}

package corefcorpus

import (
	"errors"
	"io"
	"strings"

	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// mark is a mention in running text.
type mark struct {
	Span
	chain int64
}

// readMarked reads a document a line, in which "[Ann]1 fed [[her]1 cat]2" marks the mentions and their chains.
func readMarked(in io.Reader, segment Segmenter) (documents []Document, err error) {
	if segment == nil {
		return nil, errors.New("marked text needs a model to cut it into words")
	}
	err = eachLine(in, func(line string) error {
		if strings.HasPrefix(line, "#") {
			return nil
		}
		text, marks, err := unmark([]rune(line))
		d := pipeline.Document{Text: text}
		segment(&d)
		for i := range d.Sentences {
			row := &d.Sentences[i]
			for _, m := range marks {
				found := sentence.Mention{Chain: m.chain}
				for w := int32(len(row.Tokens)) - 1; w >= 0; w-- {
					if m.Holds(row, w) {
						found.Start, found.End = w, max(found.End, w+1)
					}
				}
				if found.End > 0 {
					row.Mentions = append(row.Mentions, found)
				}
			}
		}
		documents = append(documents, Document{Sentences: d.Sentences})
		return err
	})
	return documents, err
}

var errBrackets = errors.New("its brackets do not pair up; write each mention as [words]number, and use brackets for nothing else")

func unmark(line []rune) (_ string, marks []mark, _ error) {
	var (
		text []rune
		open []int64
	)
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case '[':
			open = append(open, int64(len(text)))
		case ']':
			var chain int64
			digits := 0
			for ; i+1 < len(line) && line[i+1] >= '0' && line[i+1] <= '9'; i, digits = i+1, digits+1 {
				chain = 10*chain + int64(line[i+1]-'0')
			}
			if len(open) == 0 || digits == 0 {
				return "", nil, errBrackets
			}
			marks, open = append(marks, mark{Span{open[len(open)-1], int64(len(text))}, chain}), open[:len(open)-1]
		default:
			text = append(text, line[i])
		}
	}
	if len(open) > 0 {
		return "", nil, errBrackets
	}
	return string(text), marks, nil
}

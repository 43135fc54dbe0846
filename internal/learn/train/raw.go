package train

import (
	"crypto/sha256"
	"encoding/hex"
	"os"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// rawText is unlabelled text in memory.
type rawText struct {
	documents []pipeline.Document
	digest    string
}

// readRaw reads text as parse does. What parse would reject is reported and left out.
func (r *run) readRaw(paths []string) (*rawText, error) {
	raw, hash := &rawText{}, sha256.New()
	if len(paths) == 0 {
		return raw, nil
	}
	files, err := input.Expand(each(paths, r.locate), r.Checkpoints)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		for item, err := range input.Read(file, os.Stdin, input.Options{}) {
			switch {
			case err != nil:
				return nil, err
			case item.Kind == input.Rejected:
				r.Progress.say("left out %s, %s: %s", item.Reject.Source, item.Reject.Place, item.Reject.Reason)
			case item.Kind == input.Piece:
				raw.documents = append(raw.documents, item.Document)
				hash.Write([]byte(item.Document.Text))
				for _, s := range item.Document.Sentences {
					hash.Write([]byte(s.Text))
				}
			}
		}
	}
	raw.digest = hex.EncodeToString(hash.Sum(nil))
	return raw, nil
}

func (raw *rawText) texts() []string {
	return each(raw.documents, func(d pipeline.Document) string { return d.Text })
}

func (raw *rawText) sentences(model *segment.Model) (sentences []*sentence.Sentence) {
	segmenter := model.NewSegmenter()
	for _, document := range raw.documents {
		segmenter.Segment(&document)
		for i := range document.Sentences {
			sentences = append(sentences, &document.Sentences[i])
		}
	}
	return sentences
}

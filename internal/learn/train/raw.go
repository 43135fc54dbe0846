package train

import (
	"crypto/sha256"
	"encoding/hex"
	"os"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// rawText is unlabelled text in memory.
type rawText struct {
	documents []pipeline.Document
	digest    string
}

// readRaw reads raw text into memory.
func (r *run) readRaw(paths []string) (raw *rawText, err error) {
	raw = &rawText{}
	raw.digest, err = r.streamRaw(paths, func(d pipeline.Document) { raw.documents = append(raw.documents, d) })
	return raw, err
}

// streamRaw reads text as parse does, and returns a digest of it. What parse would reject is reported and left out.
func (r *run) streamRaw(paths []string, take func(pipeline.Document)) (digest string, err error) {
	return r.streamEdition(paths, input.Options{}, take)
}

func (r *run) streamEdition(paths []string, options input.Options, take func(pipeline.Document)) (digest string, err error) {
	if len(paths) == 0 {
		return "", nil
	}
	files, err := input.Expand(each(paths, r.locate), r.Checkpoints)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	for _, file := range files {
		for item, err := range input.Read(file, os.Stdin, options) {
			switch {
			case err != nil:
				return "", err
			case item.Kind == input.Rejected:
				r.Progress.say("left out %s, %s: %s", item.Reject.Source, item.Reject.Place, item.Reject.Reason)
			case item.Kind == input.Piece:
				take(item.Document)
				hash.Write([]byte(item.Document.Text))
				for _, s := range item.Document.Sentences {
					hash.Write([]byte(s.Text))
				}
			}
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

func (raw *rawText) sentences(m *components.Model) (sentences []*sentence.Sentence) {
	segmenter := m.Segmenter.NewSegmenter()
	for _, document := range raw.documents {
		segmenter.Segment(&document)
		m.Language.Mark(document.Sentences)
		for i := range document.Sentences {
			sentences = append(sentences, &document.Sentences[i])
		}
	}
	return sentences
}

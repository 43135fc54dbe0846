// Package corefcorpus reads documents in which people have marked the mentions that name the same thing:
// JSON Lines of clusters, CoNLL-U in CorefUD's notation, text with brackets, and GAP's table of pronouns.
package corefcorpus

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Document has either Sentences, or a Text that is still to be cut into words.
type Document struct {
	// Sentences have only their words and their Mentions, and those only Start, End and Chain.
	Sentences []sentence.Sentence
	Text      string
	// Question is all that is known of a Text. It may be nil.
	Question *Question
}

// Input returns a copy of the document without its marks, for the stages.
func (d *Document) Input() pipeline.Document {
	if d.Sentences == nil {
		return pipeline.Document{Text: d.Text}
	}
	input := pipeline.Document{Layout: pipeline.Segmented, Sentences: slices.Clone(d.Sentences)}
	for i := range input.Sentences {
		s := &input.Sentences[i]
		s.Tokens, s.Mentions = slices.Clone(s.Tokens), nil
	}
	return input
}

// Segmenter cuts a document into sentences and words.
type Segmenter func(*pipeline.Document)

const markedExtension = ".marked"

// OnlyMarksMentions reports whether a file is in one of this package's own formats, and so no treebank.
func OnlyMarksMentions(path string) bool {
	if readerOf(path, nil) == nil {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false // whoever reads it will say why
	}
	defer func() { _ = file.Close() }()
	first, _ := bufio.NewReader(file).ReadString('\n')
	return strings.EqualFold(filepath.Ext(path), markedExtension) || strings.Contains(first, `"clusters"`) || strings.Contains(first, "Pronoun-offset")
}

func readerOf(path string, segment Segmenter) func(io.Reader) ([]Document, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".jsonl":
		return readClusters
	case ".tsv":
		return readQuestions
	case markedExtension:
		return func(in io.Reader) ([]Document, error) { return readMarked(in, segment) }
	}
	return nil
}

// Read reads a file by its extension. Any but .jsonl, .tsv and .marked, and a folder, is read as a treebank.
// Only marked text needs the segmenter.
func Read(path string, segment Segmenter) (documents []Document, _ error) {
	if read := readerOf(path, segment); read == nil {
		sentences, err := treebank.Read(path)
		if err != nil {
			return nil, err
		}
		if documents, err = FromTreebank(sentences); err != nil {
			return nil, err
		}
	} else if data, err := os.ReadFile(path); err != nil {
		return nil, err
	} else if documents, err = read(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff")))); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if !slices.ContainsFunc(documents, isMarked) {
		return nil, fmt.Errorf("%s marks no mentions; give JSON Lines with clusters, CoNLL-U with Entity= in MISC, marked text or a GAP table", path)
	}
	return documents, nil
}

func isMarked(d Document) bool {
	return d.Question != nil || slices.ContainsFunc(d.Sentences, func(s sentence.Sentence) bool { return len(s.Mentions) > 0 })
}

// FromTreebank returns a treebank's documents, or nil if it marks no mentions.
func FromTreebank(sentences []treebank.Sentence) (documents []Document, _ error) {
	for i := range sentences {
		s := &sentences[i]
		if s.MentionFault != nil {
			return nil, fmt.Errorf("%s: %w", s.Source, s.MentionFault)
		}
		if i == 0 || s.Index == 0 {
			documents = append(documents, Document{})
		}
		row, d := s.Unparsed(false), &documents[len(documents)-1]
		row.Mentions, row.Quotes, row.StartsParagraph, row.StartsPassage = s.Mentions, nil, s.NewParagraph, false
		d.Sentences = append(d.Sentences, row)
	}
	if !slices.ContainsFunc(documents, isMarked) {
		return nil, nil
	}
	return documents, nil
}

// eachLine calls use for each line that is not blank, and adds the line's number to its error.
func eachLine(in io.Reader, use func(line string) error) error {
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 1<<30)
	for number := 1; lines.Scan(); number++ {
		if strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		if err := use(lines.Text()); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	return lines.Err()
}

func readClusters(in io.Reader) (documents []Document, err error) {
	err = eachLine(in, func(line string) error {
		var record struct {
			Sentences [][]string
			// A mention is [sentence, start, end], and may go on with a head, which is not used.
			Clusters [][][]*int32
		}
		if err := json.Unmarshal([]byte(line), &record); err != nil || len(record.Sentences) == 0 {
			return fmt.Errorf(`%w; a line is {"sentences": [[word, ...], ...], "clusters": [[[sentence, start, end], ...], ...]}`,
				cmp.Or(err, errors.New("it has no sentences")))
		}
		rows := make([]sentence.Sentence, len(record.Sentences))
		for i, words := range record.Sentences {
			if len(words) == 0 || slices.Contains(words, "") {
				return fmt.Errorf("sentence %d is empty or has an empty word; leave it out", i)
			}
			for _, word := range words {
				rows[i].Tokens = append(rows[i].Tokens, sentence.Token{Form: word})
			}
			conllu.SetText(&rows[i], make([]bool, len(words)))
			rows[i].Index, rows[i].StartsParagraph = int64(i), i == 0
		}
		for chain, cluster := range record.Clusters {
			for k, m := range cluster {
				if len(m) < 3 || slices.Contains(m[:3], nil) || *m[0] < 0 || int(*m[0]) >= len(rows) ||
					*m[1] < 0 || *m[1] >= *m[2] || int(*m[2]) > len(rows[*m[0]].Tokens) {
					return fmt.Errorf("mention %d of cluster %d is no span of words; give [sentence, start, end], counted from 0, with the end left out", k, chain)
				}
				rows[*m[0]].Mentions = append(rows[*m[0]].Mentions, sentence.Mention{Start: *m[1], End: *m[2], Chain: int64(chain)})
			}
		}
		documents = append(documents, Document{Sentences: rows})
		return nil
	})
	return documents, err
}

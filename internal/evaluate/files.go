package evaluate

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/treebank"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// TextFile returns a file of running text as input for the stages.
func TextFile(path string) ([]pipeline.Document, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if !utf8.Valid(data) {
		return nil, fmt.Errorf("%s is not UTF-8; convert it, for example with iconv", path)
	}
	return []pipeline.Document{{Source: path, ID: path, Text: strings.TrimPrefix(string(data), "\ufeff")}}, nil
}

// ReadParse reads a parse in a treebank format, or as rows in JSON Lines. The path "-" is options.Stdin.
func ReadParse(path string, options treebank.Options) ([]*sentence.Sentence, error) {
	in := options.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		in = file
	}
	buffered := bufio.NewReader(in)
	if start, _ := buffered.Peek(1); string(start) == "{" { // a failure shows again below
		rows, err := readRows(buffered)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return rows, nil
	}
	options.Format, options.Stdin = "", buffered
	if info, err := os.Stat(path); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		path = "-" // a pipe cannot be opened twice
	}
	sentences, err := options.Read(path)
	return treebank.Rows(sentences), err
}

func readRows(in io.Reader) ([]*sentence.Sentence, error) {
	var rows []*sentence.Sentence
	for decoder := json.NewDecoder(in); ; {
		row := new(sentence.Sentence)
		err := decoder.Decode(row)
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err == nil {
			err = checkRow(row)
		}
		if err != nil {
			return nil, fmt.Errorf("row %d: %w; give rows as parse --to jsonl writes them", len(rows)+1, err)
		}
		rows = append(rows, row)
	}
}

// checkRow makes sure that the scores can follow a row's word numbers.
func checkRow(s *sentence.Sentence) error {
	n := int32(len(s.Tokens))
	if n == 0 {
		return errors.New("it has no tokens")
	}
	for i, t := range s.Tokens {
		if t.Head < 0 || t.Head > n {
			return fmt.Errorf("word %d has head %d, but there are %d words", i+1, t.Head, n)
		}
	}
	for _, arc := range s.Arcs {
		if arc.Head < 0 || arc.Head > n || arc.Dependent < 1 || arc.Dependent > n {
			return fmt.Errorf("an arc goes from %d to %d, but there are %d words", arc.Head, arc.Dependent, n)
		}
	}
	for _, t := range s.Traces {
		if start, end := t.AntecedentStart, t.AntecedentEnd; start != nil && end != nil && (*start < 0 || *start > *end || *end > n) {
			return fmt.Errorf("an antecedent goes from %d to %d, but there are %d words", *start, *end, n)
		}
	}
	return nil
}

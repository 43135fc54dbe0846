package treebank

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/pipeline"
)

// format is one way to store a treebank.
type format struct {
	name       string
	extensions []string
	read       func(in io.Reader, options Options) ([]Sentence, error)
}

var formats = []format{
	{"conllu", []string{".conllu"}, readCoNLLU},
	{"conllx", []string{".conll", ".conllx"}, readCoNLLX},
	{"sdp", []string{".sdp"}, readSDP},
	{"penn", []string{".mrg", ".tree", ".ptb"}, readPenn},
	{"iob2", []string{".iob2", ".iob", ".bio"}, readIOB2},
	{"dates", nil, readDates}, // see NeedsSegmenter
}

// Formats lists the values of Options.Format.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

// Options says how to read treebanks. The zero value suits most.
type Options struct {
	// Format is one of Formats. By default it follows from a file's extension, or else from how the file starts.
	Format string
	// PennSyntax converts Penn trees to dependencies. Without it they give only words, tags and traces.
	PennSyntax bool
	// ForTraining evens out conventions in which Penn corpora differ. Scoring takes the trees as they are.
	ForTraining bool
	// Segment cuts a document into sentences and words. Only a corpus that NeedsSegmenter calls it.
	Segment func(*pipeline.Document)
	// Stdin is read for the path "-".
	Stdin io.Reader
}

// NeedsSegmenter reports whether a path names a corpus of running text, which is read only with Options.Segment.
// Such a file must be named: in a folder it is passed over, since JSON Lines may hold anything.
func NeedsSegmenter(path string) bool { return strings.EqualFold(filepath.Ext(path), ".jsonl") }

// Read reads treebanks with the default options.
func Read(paths ...string) ([]Sentence, error) { return Options{}.Read(paths...) }

// Read reads files, and the treebank files under folders in the order of their names. Each path must hold a sentence.
// A sentence's Source is its file, and its Index counts the sentences of its document.
func (o Options) Read(paths ...string) ([]Sentence, error) {
	var all []Sentence
	err := o.ReadFiles(context.Background(), paths, func(sentences []Sentence) error {
		all = append(all, sentences...)
		return nil
	})
	return all, err
}

// ReadFiles is Read for a caller that wants one file at a time.
func (o Options) ReadFiles(ctx context.Context, paths []string, use func([]Sentence) error) error {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return fmt.Errorf("unknown treebank format %q; use one of %s", o.Format, strings.Join(Formats(), ", "))
	}
	for _, path := range paths {
		files, err := o.filesUnder(path)
		if err != nil {
			return err
		}
		count := 0
		for _, file := range files {
			sentences, err := o.readFile(file)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			count += len(sentences)
			if err := use(sentences); err != nil {
				return err
			}
		}
		if count == 0 {
			return fmt.Errorf("%s holds no sentences; give a treebank, or a folder with files ending in %s", path, extensions())
		}
	}
	return nil
}

func extensions() string {
	var all []string
	for _, f := range formats {
		all = append(all, f.extensions...)
	}
	return strings.Join(all, ", ")
}

func formatByExtension(file string) string {
	for _, f := range formats {
		if slices.Contains(f.extensions, strings.ToLower(filepath.Ext(file))) {
			return f.name
		}
	}
	return ""
}

func formatOf(file string, in *bufio.Reader) string {
	byName, byContent := formatByExtension(file), formatByContent(in)
	switch {
	case NeedsSegmenter(file):
		return "dates"
	case byName == "conllx" && byContent == "iob2": // the shared tasks on entities were CoNLL's too
		return byContent
	}
	return cmp.Or(byName, byContent)
}

func formatByContent(in *bufio.Reader) string {
	start, _ := in.Peek(in.Size()) // a failure shows again when the file is read
	start = bytes.TrimLeft(start, "\ufeff \t\r\n")
	switch {
	case looksLikeIOB2(start): // before Penn, since the first word may be a bracket
		return "iob2"
	case bytes.HasPrefix(start, []byte("(")), bytes.HasPrefix(start, []byte("*x*")):
		return "penn"
	case bytes.HasPrefix(start, []byte(sdpHeader)):
		return "sdp"
	}
	return "conllu"
}

func (o Options) filesUnder(path string) ([]string, error) {
	if path == "-" && o.Stdin != nil {
		return []string{path}, nil
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	var files []string
	err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && entry != nil && strings.HasPrefix(entry.Name(), "."); {
		case err != nil:
			return fmt.Errorf("%s: %w", path, err)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && formatByExtension(name) != "":
			files = append(files, filepath.Join(path, filepath.FromSlash(name)))
		}
		return nil
	})
	return files, err
}

func (o Options) readFile(file string) ([]Sentence, error) {
	in, source := o.Stdin, "stdin"
	if file != "-" || in == nil {
		opened, err := os.Open(file)
		if err != nil {
			return nil, err
		}
		defer func() { _ = opened.Close() }()
		in, source = opened, filepath.ToSlash(file)
	}
	buffered := bufio.NewReader(in)
	name := cmp.Or(o.Format, formatOf(file, buffered))
	sentences, err := formats[slices.Index(Formats(), name)].read(buffered, o)
	if err != nil {
		return nil, fmt.Errorf("%s (read as %s): %w", source, name, err)
	}
	document, index := filepath.Base(source), int64(0)
	for i := range sentences {
		s := &sentences[i]
		if s.DocID != "" {
			document, index = s.DocID, 0
		}
		s.Source, s.DocID, s.Index = source, document, index
		s.NewParagraph = s.NewParagraph || i == 0
		index++
	}
	return sentences, nil
}

package input

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/pipeline"
)

// Options say how to read input. The zero value finds out what it can by itself.
type Options struct {
	// From is one of Formats. By default it follows from a file's extension.
	From string
	// TextField names the field of a record that holds its text, "text" by default.
	TextField string
	// IDField names the field that holds a record's id. The default, "id", may be absent; any other may not.
	IDField string
	// Encoding names a character set. By default it is detected.
	Encoding string
	// FirstEdition reads as the first release did, so that an output which it began can go on:
	// the name alone gives the format, and xz and archives are refused.
	FirstEdition bool
}

// Edition numbers the present way of turning bytes into items. Outputs record it; those of the first edition do not.
const Edition = 2

// format is one way to lay out documents in a file.
type format struct {
	name       string
	extensions []string
	read       func(*reading) error
}

var formats = []format{
	{"text", nil, plainText(pipeline.RunningText)},
	{"lines", nil, plainText(pipeline.SentencePerLine)},
	{"tokens", nil, plainText(pipeline.SpacedWords)},
	{"conllu", []string{".conllu", ".conll"}, readCoNLLU},
	{"jsonl", []string{".jsonl", ".ndjson", ".json", ".jl"}, readJSON},
	{"csv", []string{".csv"}, table(",;\t|")},
	{"tsv", []string{".tsv", ".tab"}, table("\t,;|")},
	{"parquet", []string{".parquet", ".parq", ".pq"}, readParquet},
}

var compressionExtensions = []string{".gz", ".gzip", ".zst", ".zstd", ".bz2"}

// Formats lists the values of Options.From.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

// Validate reports an unknown format or encoding.
func (o Options) Validate() error {
	if o.From != "" && !slices.Contains(Formats(), o.From) {
		return fmt.Errorf("unknown input format %q: --from takes %s", o.From, strings.Join(Formats(), ", "))
	}
	_, err := encodingNamed(o.Encoding)
	return err
}

// FormatOf names the format in which Read reads a file.
func FormatOf(file File, options Options) string { return formatOf(file.Path, options).name }

func formatOf(path string, options Options) format {
	name := strings.ToLower(path)
	if extension := filepath.Ext(name); slices.Contains(compressionExtensions, extension) {
		name = strings.TrimSuffix(name, extension)
	}
	for _, f := range formats {
		if f.name == options.From || options.From == "" && slices.Contains(f.extensions, filepath.Ext(name)) {
			return f
		}
	}
	return formats[0]
}

func (o Options) textField() string { return cmp.Or(o.TextField, "text") }
func (o Options) idField() string   { return cmp.Or(o.IDField, "id") }
func (o Options) needsID() bool     { return o.idField() != "id" }

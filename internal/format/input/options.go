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
	// From is one of Formats. By default it follows from a file's extension, or else its content.
	From string
	// TextField names the field of a record that holds its text, "text" by default.
	TextField string
	// IDField names the field that holds a record's id. The default, "id", may be absent; any other may not.
	IDField string
	// Keep names the fields of a record that go into its rows' Meta, with commas between them.
	Keep string
	// DateField names the field that says when a record was written.
	DateField string
	// Encoding names a character set. By default it is detected.
	Encoding string
	// Edition is set to go on with an output that an earlier release began.
	Edition Edition
}

// Fields is a set of the options that name a field.
type Fields uint8

// The members of Fields.
const (
	textField Fields = 1 << iota
	idField
)

// Unused names the flags for fields that were given but are not among those used, or returns "".
func (o Options) Unused(used Fields) string {
	var flags []string
	if used&textField == 0 && o.textField() != "text" {
		flags = append(flags, "--text-field "+o.TextField)
	}
	if used&idField == 0 && o.needsID() {
		flags = append(flags, "--id-field "+o.IDField)
	}
	return strings.Join(flags, " and ")
}

// format is one way to lay out documents in a file.
type format struct {
	name       string
	extensions []string
	fields     Fields
	read       func(*reading) error
}

var formats = []format{
	{"text", nil, 0, plainText(pipeline.RunningText)},
	{"lines", nil, 0, plainText(pipeline.SentencePerLine)},
	{"tokens", nil, 0, plainText(pipeline.SpacedWords)},
	{"html", nil, 0, readHTML},
	{"markdown", nil, 0, readMarkdown},
	{"conllu", []string{".conllu", ".conll"}, 0, readCoNLLU},
	{"jsonl", []string{".jsonl", ".ndjson", ".json", ".jl"}, textField | idField, readJSON},
	{"csv", []string{".csv"}, textField | idField, table(",;\t|")},
	{"tsv", []string{".tsv", ".tab"}, textField | idField, table("\t,;|")},
	{"parquet", []string{".parquet", ".parq", ".pq"}, textField | idField, readParquet},
	{"wet", nil, idField, readWET},
	{"wikiextractor", nil, idField, readWikiExtractor},
}

func formatNamed(name string) format { return formatOf("", Options{From: name}) }

var compressionExtensions = []string{".gz", ".gzip", ".zst", ".zstd", ".bz2", ".xz"}

// Uncompressed returns a file's name without the extension of its compression.
func Uncompressed(name string) string {
	if extension := filepath.Ext(name); slices.Contains(compressionExtensions, strings.ToLower(extension)) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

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
	return cmp.Or(err, o.validateKeep())
}

// FormatOf names the format that the options and a file's name give. Without an option, "text" leaves it to the content.
func FormatOf(file File, options Options) string {
	return formatOf(cmp.Or(file.Name, file.Path), options).name
}

func formatOf(path string, options Options) format {
	name := strings.ToLower(Uncompressed(path))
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

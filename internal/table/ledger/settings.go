package ledger

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input"
)

// Settings are the options that shape the rows, by the names of their flags. One at its default is left out.
type Settings map[string]string

// InputSetting says what kind of input a partition was made from.
const InputSetting = "input"

// The kinds of input that a reparsed partition can take up.
const (
	FilesInput = "files"
	KafkaInput = "Kafka"
)

// AnswersSetting is set in a folder that holds the answers to a query, and not sentences. It is "facts" or "matches".
const AnswersSetting = "answers"

// EditionSetting is the input.Edition by which a partition's input is read. The first edition did not record it.
const EditionSetting = "reading"

// Edition is that of the rules by which the input is read.
func (s Settings) Edition() input.Edition {
	number, _ := strconv.Atoi(s[EditionSetting])
	return max(input.Edition(number), input.FirstEdition)
}

// InheritedEdition is that of a partition that follows one with these settings. The second release did not pass on the first edition.
func (s Settings) InheritedEdition() input.Edition { return max(s.Edition(), input.SecondEdition) }

// Describe words a setting, to follow "written". A name with a space in it is no flag.
func (s Settings) Describe(name string) string {
	flag := "--" + name
	if strings.Contains(name, " ") {
		flag = name
	}
	switch {
	case name == InputSetting:
		return "from " + s[name]
	case name == AnswersSetting:
		return "as " + cmp.Or(s[name], "sentences")
	case name == EditionSetting:
		return fmt.Sprintf("by edition %d of the rules for reading input", s.Edition())
	case s[name] == "":
		return "without " + flag
	}
	return fmt.Sprintf("with %s %s", flag, s[name])
}

const reparsePrefix = "the output of model "

// ReparseInput is the InputSetting of a partition that is made by reparsing a model's output.
func ReparseInput(model string) string { return reparsePrefix + model }

// ReparsedModel undoes ReparseInput. It gives "" for any other input.
func (s Settings) ReparsedModel() string {
	if model, found := strings.CutPrefix(s[InputSetting], reparsePrefix); found {
		return model
	}
	return ""
}

// IsReparse is true if the input is the output of a model.
func (s Settings) IsReparse() bool { return s.ReparsedModel() != "" }

// IsOriginal is true if the input is files or a topic.
func (s Settings) IsOriginal() bool {
	return s[InputSetting] == FilesInput || s[InputSetting] == KafkaInput
}

// IsByLine is true of an input with a sentence on each line.
func (s Settings) IsByLine() bool { return s["from"] == "lines" || s["from"] == "tokens" }

package ledger

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input"
)

// Settings are the options that shape the rows, by the names of their flags. One at its default is left out.
type Settings map[string]string

// InputSetting says what kind of input a partition was made from.
const InputSetting = "input"

// EditionSetting is the input.Edition by which a partition's input is read. The first edition did not record it.
const EditionSetting = "reading"

func (s Settings) Edition() input.Edition {
	number, _ := strconv.Atoi(s[EditionSetting])
	return max(input.Edition(number), input.FirstEdition)
}

// InheritedEdition is that of a partition that follows one with these settings. The second release did not pass on the first edition.
func (s Settings) InheritedEdition() input.Edition { return max(s.Edition(), input.SecondEdition) }

func (s Settings) Describe(name string) string {
	switch {
	case name == InputSetting:
		return "from " + s[name]
	case s[name] == "":
		return "without --" + name
	}
	return fmt.Sprintf("with --%s %s", name, s[name])
}

const ReparsePrefix = "the output of model "

// ReparseInput is the InputSetting of a partition that is made by reparsing a model's output.
func ReparseInput(model string) string { return ReparsePrefix + model }

func (s Settings) IsReparse() bool { return strings.HasPrefix(s[InputSetting], ReparsePrefix) }

// IsOriginal is true of the kinds of input that a reparsed partition can take up.
func (s Settings) IsOriginal() bool { return s[InputSetting] == "files" || s[InputSetting] == "Kafka" }

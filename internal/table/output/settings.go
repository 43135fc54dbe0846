package output

import (
	"fmt"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input"
)

// Settings are the options that shape the rows, by the names of their flags. One at its default is left out.
type Settings map[string]string

// InputSetting says what kind of input a partition was made from.
const InputSetting = "input"

// InputSettings are those of a source that decodes its input.
func InputSettings(kind string, options input.Options) Settings {
	settings := Settings{InputSetting: kind, "from": options.From, "encoding": strings.ToLower(options.Encoding)}
	if options.TextField != "text" {
		settings["text-field"] = options.TextField
	}
	if options.IDField != "id" {
		settings["id-field"] = options.IDField
	}
	return settings
}

func (s Settings) describe(name string) string {
	switch {
	case name == InputSetting:
		return "from " + s[name]
	case s[name] == "":
		return "without --" + name
	}
	return fmt.Sprintf("with --%s %s", name, s[name])
}

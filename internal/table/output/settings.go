package output

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input"
)

// Settings are the options that shape the rows, by the names of their flags. One at its default is left out.
type Settings map[string]string

// InputSetting says what kind of input a partition was made from.
const InputSetting = "input"

// editionSetting is the input.Edition by which a partition's input is read. The first edition did not record it.
const editionSetting = "reading"

// UseInput is Use for a source that decodes its input. It returns the options to read with,
// which keep to the first edition in a partition that was begun with it.
func (t *Table) UseInput(ctx context.Context, kind string, options input.Options) (input.Options, error) {
	recorded, err := t.Recorded(ctx)
	if err != nil {
		return options, err
	}
	options.FirstEdition = recorded[InputSetting] == kind && recorded[editionSetting] == ""
	return options, t.Use(ctx, inputSettings(kind, options))
}

func inputSettings(kind string, options input.Options) Settings {
	settings := Settings{InputSetting: kind, "from": options.From, "encoding": strings.ToLower(options.Encoding)}
	if !options.FirstEdition {
		settings[editionSetting] = strconv.Itoa(input.Edition)
	}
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

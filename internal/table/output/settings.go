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
// whose edition is the one that the output was begun with.
func (t *Table) UseInput(ctx context.Context, kind string, options input.Options) (input.Options, error) {
	var err error
	if options.Edition, err = t.edition(ctx, kind); err != nil {
		return options, err
	}
	err = t.Use(ctx, inputSettings(kind, options))
	options.Edition = t.settings.edition() // a stream that was taken up has brought its own
	return options, err
}

// edition is the partition's own or, where that has not read this kind of input yet, the folder's.
func (t *Table) edition(ctx context.Context, kind string) (input.Edition, error) {
	recorded, err := t.Recorded(ctx)
	switch {
	case err != nil:
		return 0, err
	case recorded.edition() > input.NewestEdition:
		return 0, fmt.Errorf("%s was begun by a later arcmill, which reads its input differently; run that one, or give another --out", t)
	case recorded[InputSetting] == kind:
		return recorded.edition(), nil
	}
	others, err := t.others(ctx)
	edition := input.NewestEdition
	for _, other := range others {
		if theirs := other.terms.settings(); theirs[InputSetting] == kind {
			edition = min(edition, theirs.inheritedEdition())
		}
	}
	return edition, err
}

func (s Settings) edition() input.Edition {
	number, _ := strconv.Atoi(s[editionSetting])
	return max(input.Edition(number), input.FirstEdition)
}

// inheritedEdition is that of a partition that follows one with these settings. The second release did not pass on the first edition.
func (s Settings) inheritedEdition() input.Edition { return max(s.edition(), input.SecondEdition) }

func inputSettings(kind string, options input.Options) Settings {
	settings := Settings{InputSetting: kind, "from": options.From, "encoding": strings.ToLower(options.Encoding)}
	if options.Edition != input.FirstEdition {
		settings[editionSetting] = strconv.Itoa(int(options.Edition))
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

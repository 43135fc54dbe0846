package components

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// IsModel reports whether a path should be opened as a model: it is a file, and not a part of an output folder.
func IsModel(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && !strings.EqualFold(filepath.Ext(path), ".parquet")
}

// Summary describes a model.
type Summary struct {
	ID string `json:"id"`
	envelope.Description
	System     string        `json:"system"`
	Backward   bool          `json:"backward"`
	Moves      int           `json:"moves"`
	Tags       int           `json:"tags"`
	TraceTypes []string      `json:"trace_types"`
	Network    network.Shape `json:"network"`
	// Encoder names the pretrained encoder, if there is one.
	Encoder     string   `json:"encoder,omitempty"`
	EntityTypes []string `json:"entity_types"`
	// Links says that it finds mentions, quotations and values.
	Links bool `json:"links"`
	// Kernel names the kernels that this machine runs the model on.
	Kernel string `json:"kernel"`
}

// Summary describes the model.
func (m *Model) Summary() Summary {
	types := append([]string{}, slices.Concat(m.Tags.Gaps...)...)
	slices.Sort(types)
	encoder := ""
	if adapters := m.Network.Adapters; adapters != nil {
		encoder = adapters.Encoder.Name
	}
	return Summary{
		Links: m.Linker != nil, Encoder: encoder, EntityTypes: append([]string{}, m.Tags.Entities...),
		ID: m.ID, Description: m.Description,
		System: m.Scheme.System(), Backward: m.Scheme.Backward(), Moves: m.Scheme.Moves(),
		Tags: len(m.Tags.Tags), TraceTypes: slices.Compact(types), Network: m.Network.Shape, Kernel: kernel.Name(),
	}
}

// String is the summary for a terminal.
func (s Summary) String() string {
	var text strings.Builder
	line := func(name, format string, args ...any) {
		if value := strings.TrimSpace(fmt.Sprintf(format, args...)); value != "" {
			fmt.Fprintf(&text, "%-9s %s\n", name, printable.Line(value))
		}
	}
	line("model", "%s %s", s.ID, s.Name)
	line("licence", "%s", s.Licence)
	line("parser", "%s, %s, %d moves", s.System, map[bool]string{false: "forward", true: "backward"}[s.Backward], s.Moves)
	line("encoder", "%s", s.Encoder)
	line("network", "%d layers under the tags and %d above, %d units each way, on %s kernels",
		s.Network.TagLayers, s.Network.ParseLayers, s.Network.Width, s.Kernel)
	line("tags", "%d", s.Tags)
	line("traces", "%s", strings.Join(s.TraceTypes, " "))
	line("entities", "%s", strings.Join(s.EntityTypes, " "))
	line("links", "%s", map[bool]string{true: "mentions, quotations and values"}[s.Links])
	for _, c := range s.Corpora {
		line("data", "%s: %d words%s", c.Path, c.Words, map[bool]string{true: ", model-labelled"}[c.ModelLabelled])
	}
	for _, c := range s.Credits {
		line("credit", "%s: %s; %s", c.Data, c.By, c.Licence)
	}
	for _, path := range slices.Sorted(maps.Keys(s.Scores)) {
		line("dev", "%s: %s", path, s.Scores[path])
	}
	line("recipe", "%s", s.Recipe)
	return text.String()
}

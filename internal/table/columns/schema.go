// Package columns turns rows into the columns of a Parquet file, and back.
//
// The Parquet library can do that by reflection, at a tenth of the cost of parsing. This package knows the row's few
// columns instead, and takes the schema, the encodings and the compression from the library. The tests hold it to the
// library's own reader and writer.
package columns

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Version numbers the row's columns. Each has the columns of the one before, and then its own.
type Version int

// The versions of the row.
const (
	WithoutEntities Version = 1
	WithoutLinks    Version = 2
	Newest          Version = 3
)

// Lacks says for a message what a version before the newest has no columns for.
func (v Version) Lacks() string {
	if v == WithoutEntities {
		return "mentions, quotes, dates and entities"
	}
	return "mentions, quotes, dates and values"
}

// Schema says which columns a file has.
type Schema struct {
	Version Version
	// Meta names the fields of the struct "meta", which comes last. Without any there is no such column.
	Meta []string
}

func (s Schema) String() string {
	if len(s.Meta) == 0 {
		return fmt.Sprint("schema ", s.Version)
	}
	return fmt.Sprintf("schema %d with the kept fields %q", s.Version, s.Meta)
}

// Equal reports whether files of the two schemas can be queried as one table.
func (s Schema) Equal(other Schema) bool {
	return s.Version == other.Version && slices.Equal(s.Meta, other.Meta)
}

type (
	row     = sentence.Sentence
	token   = sentence.Token
	arc     = sentence.Arc
	trace   = sentence.Trace
	entity  = sentence.Entity
	mention = sentence.Mention
	quote   = sentence.Quote
)

// members follow the tags in package sentence, in the same order.
var members = []member{
	scalar(word("source", func(r *row) *string { return &r.Source })),
	scalar(word("doc_id", func(r *row) *string { return &r.DocID })),
	scalar(long("sent_index", func(r *row) *int64 { return &r.Index })),
	scalar(optional("kafka_partition", int32s, func(r *row) **int32 { return &r.KafkaPartition })),
	scalar(optional("kafka_offset", int64s, func(r *row) **int64 { return &r.KafkaOffset })),
	scalar(text("text", func(r *row) *string { return &r.Text })),
	scalar(long("char_start", func(r *row) *int64 { return &r.CharStart })),
	scalar(long("char_end", func(r *row) *int64 { return &r.CharEnd })),
	scalar(word("status", func(r *row) *string { return (*string)(&r.Status) })),
	listOf("tokens", func(r *row) *[]token { return &r.Tokens },
		word("form", func(t *token) *string { return &t.Form }),
		word("lemma", func(t *token) *string { return &t.Lemma }),
		tag("upos", func(t *token) *string { return &t.UPOS }),
		tag("xpos", func(t *token) *string { return &t.XPOS }),
		tag("feats", func(t *token) *string { return &t.Feats }),
		integer("head", func(t *token) *int32 { return &t.Head }),
		tag("deprel", func(t *token) *string { return &t.Deprel }),
		integer("char_start", func(t *token) *int32 { return &t.CharStart }),
		integer("char_end", func(t *token) *int32 { return &t.CharEnd }),
		boolean("continues_token", func(t *token) *bool { return &t.ContinuesToken }),
	),
	listOf("arcs", func(r *row) *[]arc { return &r.Arcs },
		integer("head", func(a *arc) *int32 { return &a.Head }),
		integer("dependent", func(a *arc) *int32 { return &a.Dependent }),
		tag("label", func(a *arc) *string { return &a.Label }),
		tag("origin", func(a *arc) *string { return (*string)(&a.Origin) }),
		float("confidence", func(a *arc) *float32 { return &a.Confidence }),
	),
	listOf("traces", func(r *row) *[]trace { return &r.Traces },
		word("type", func(t *trace) *string { return &t.Type }),
		integer("position", func(t *trace) *int32 { return &t.Position }),
		integer("governor", func(t *trace) *int32 { return &t.Governor }),
		optional("antecedent_start", int32s, func(t *trace) **int32 { return &t.AntecedentStart }),
		optional("antecedent_end", int32s, func(t *trace) **int32 { return &t.AntecedentEnd }),
		optional("referent", int32s, func(t *trace) **int32 { return &t.Referent }),
	),
	listOf("entities", func(r *row) *[]entity { return &r.Entities },
		word("type", func(e *entity) *string { return &e.Type }),
		integer("start", func(e *entity) *int32 { return &e.Start }),
		integer("end", func(e *entity) *int32 { return &e.End }),
		integer("head", func(e *entity) *int32 { return &e.Head }),
		text("text", func(e *entity) *string { return &e.Text }),
		optionalWord("value", func(e *entity) **string { return &e.Value }),
	),
	listOf("mentions", func(r *row) *[]mention { return &r.Mentions },
		integer("start", func(m *mention) *int32 { return &m.Start }),
		integer("end", func(m *mention) *int32 { return &m.End }),
		integer("head", func(m *mention) *int32 { return &m.Head }),
		long("chain", func(m *mention) *int64 { return &m.Chain }),
		optionalWord("referent", func(m *mention) **string { return &m.Referent }),
		float("confidence", func(m *mention) *float32 { return &m.Confidence }),
	),
	listOf("quotes", func(r *row) *[]quote { return &r.Quotes },
		integer("start", func(q *quote) *int32 { return &q.Start }),
		integer("end", func(q *quote) *int32 { return &q.End }),
		optionalWord("speaker", func(q *quote) **string { return &q.Speaker }),
	),
	scalar(boolean("starts_paragraph", func(r *row) *bool { return &r.StartsParagraph })),
	scalar(boolean("starts_passage", func(r *row) *bool { return &r.StartsPassage })),
	scalar(optionalWord("date", func(r *row) **string { return &r.Date })),
}

// leaves are the columns of the newest version as Parquet sees them: one for each field of a list. They leave out meta.
var leaves = func() (all []leaf) {
	for _, m := range members {
		all = append(all, m.leaves...)
	}
	return all
}()

// widths are the numbers of leaves that the versions have.
var widths = map[Version]int{WithoutEntities: leafNamed("entities.type"), WithoutLinks: leafNamed("entities.value"), Newest: len(leaves)}

// leafNamed gives the place of a leaf, or of the first one of a list, or -1.
func leafNamed(name string) int {
	return slices.IndexFunc(leaves, func(l leaf) bool { return l.isNamed(name) })
}

// leaves gives all the columns of a file.
func (s Schema) leaves() []leaf {
	all := slices.Clip(leaves[:widths[s.Version]])
	for _, name := range s.Meta {
		all = append(all, metaLeaf(name))
	}
	return all
}

// Selection says for each leaf whether to read it, and then whether to read meta.
type Selection []bool

// All selects every column.
var All = slices.Repeat(Selection{true}, len(leaves)+1)

func (s Selection) has(leaf int) bool { return s[min(leaf, len(leaves))] }

// Select takes names such as "text", "arcs", "tokens.form" and "meta". No names select everything.
func Select(names ...string) (Selection, error) {
	selection := slices.Repeat(Selection{len(names) == 0}, len(All))
	for _, name := range names {
		if name == metaColumn {
			selection[len(leaves)] = true
		} else if leafNamed(name) < 0 {
			return nil, fmt.Errorf("the row has no column %q", name)
		}
		for i, l := range leaves {
			selection[i] = selection[i] || l.isNamed(name)
		}
	}
	// In a file without values, only another field can tell how many entities there are.
	if selection[leafNamed("entities.value")] {
		selection[leafNamed("entities")] = true
	}
	return selection, nil
}

func (l leaf) isNamed(name string) bool { return name != "" && name == l.list || name == l.String() }

func (l leaf) String() string { return strings.TrimPrefix(l.list+"."+l.name, ".") }

func (l leaf) path() []string {
	switch {
	case l.inMeta:
		return []string{metaColumn, l.name}
	case l.list != "":
		return []string{l.list, "list", "element", l.name}
	}
	return []string{l.name}
}

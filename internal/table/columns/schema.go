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

// Schema is a version of the row. Each has the columns of the one before, and then its own.
type Schema int

// The versions of the row.
const (
	WithoutEntities Schema = 1
	Newest          Schema = 2
)

type (
	row    = sentence.Sentence
	token  = sentence.Token
	arc    = sentence.Arc
	trace  = sentence.Trace
	entity = sentence.Entity
)

// scalars and lists follow the tags in package sentence, in the same order.
var scalars = []field[row]{
	word("source", func(r *row) *string { return &r.Source }),
	word("doc_id", func(r *row) *string { return &r.DocID }),
	long("sent_index", func(r *row) *int64 { return &r.Index }),
	optional("kafka_partition", int32s, func(r *row) **int32 { return &r.KafkaPartition }),
	optional("kafka_offset", int64s, func(r *row) **int64 { return &r.KafkaOffset }),
	text("text", func(r *row) *string { return &r.Text }),
	long("char_start", func(r *row) *int64 { return &r.CharStart }),
	long("char_end", func(r *row) *int64 { return &r.CharEnd }),
	word("status", func(r *row) *string { return (*string)(&r.Status) }),
}

var lists = []list{
	listOf("tokens", 1, func(r *row) *[]token { return &r.Tokens },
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
	listOf("arcs", 1, func(r *row) *[]arc { return &r.Arcs },
		integer("head", func(a *arc) *int32 { return &a.Head }),
		integer("dependent", func(a *arc) *int32 { return &a.Dependent }),
		tag("label", func(a *arc) *string { return &a.Label }),
		tag("origin", func(a *arc) *string { return (*string)(&a.Origin) }),
		float("confidence", func(a *arc) *float32 { return &a.Confidence }),
	),
	listOf("traces", 1, func(r *row) *[]trace { return &r.Traces },
		word("type", func(t *trace) *string { return &t.Type }),
		integer("position", func(t *trace) *int32 { return &t.Position }),
		integer("governor", func(t *trace) *int32 { return &t.Governor }),
		optional("antecedent_start", int32s, func(t *trace) **int32 { return &t.AntecedentStart }),
		optional("antecedent_end", int32s, func(t *trace) **int32 { return &t.AntecedentEnd }),
		optional("referent", int32s, func(t *trace) **int32 { return &t.Referent }),
	),
	listOf("entities", 2, func(r *row) *[]entity { return &r.Entities },
		word("type", func(e *entity) *string { return &e.Type }),
		integer("start", func(e *entity) *int32 { return &e.Start }),
		integer("end", func(e *entity) *int32 { return &e.End }),
		integer("head", func(e *entity) *int32 { return &e.Head }),
		text("text", func(e *entity) *string { return &e.Text }),
	),
}

// leaves are the columns of the newest schema as Parquet sees them: one for each field of a list.
var leaves = func() (all []leaf) {
	for _, f := range scalars {
		all = append(all, f.leaf)
	}
	for _, l := range lists {
		all = append(all, l.leaves...)
	}
	return all
}()

// width is the number of leaves that a schema has.
func (s Schema) width() int {
	count := len(scalars)
	for _, l := range lists {
		if l.since <= s {
			count += len(l.leaves)
		}
	}
	return count
}

// Selection says for each leaf whether to read it.
type Selection []bool

// All selects every column.
var All = slices.Repeat(Selection{true}, len(leaves))

// Select takes names such as "text", "arcs" and "tokens.form". No names select everything.
func Select(names ...string) (Selection, error) {
	selection := slices.Repeat(Selection{len(names) == 0}, len(leaves))
	for _, name := range names {
		known := false
		for i, l := range leaves {
			if name == l.list || name == l.String() {
				selection[i], known = true, true
			}
		}
		if !known || name == "" {
			return nil, fmt.Errorf("the row has no column %q", name)
		}
	}
	return selection, nil
}

func (l leaf) String() string { return strings.TrimPrefix(l.list+"."+l.name, ".") }

func (l leaf) path() []string {
	if l.list == "" {
		return []string{l.name}
	}
	return []string{l.list, "list", "element", l.name}
}

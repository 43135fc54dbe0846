// Package tabletest makes small output folders for tests.
package tabletest

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Sample has every column but meta, with zeros and empty values beside nulls.
func Sample() []sentence.Sentence {
	return []sentence.Sentence{{
		Source: "kafka:news:0:0", DocID: "é", KafkaPartition: new(int32(0)), KafkaOffset: new(int64(0)),
		Text: "I'm\ntold", CharEnd: 8, Status: sentence.OK,
		Tokens: []sentence.Token{
			{Form: "I", Lemma: "I", UPOS: "PRON", XPOS: "PRP", Feats: "Case=Nom", Head: 3, Deprel: "nsubj:pass", CharEnd: 1},
			{Form: "'m", Lemma: "be", UPOS: "AUX", Head: 3, Deprel: "aux:pass", CharStart: 1, CharEnd: 3, ContinuesToken: true},
			{Form: "told", Deprel: "root", CharStart: 4, CharEnd: 8},
		},
		Arcs: []sentence.Arc{
			{Dependent: 3, Label: "root", Origin: sentence.FromParser, Confidence: 0.75},
			{Head: 3, Dependent: 1, Label: "obj", Origin: sentence.FromTrace},
		},
		Traces: []sentence.Trace{
			{Type: "NP-NP", Position: 3, Governor: 3, AntecedentStart: new(int32(0)), AntecedentEnd: new(int32(1)), Referent: new(int32(1))},
			{Type: "PRO-NP"},
		},
		Entities: []sentence.Entity{{Type: "PER", End: 1, Head: 1, Text: "I"}, {Type: "DATE", Start: 2, End: 3, Head: 3, Text: "told", Value: new("2024-03")}},
		Mentions: []sentence.Mention{{End: 1, Head: 1, Chain: 1 << 35, Referent: new("Zoë"), Confidence: 0.5}, {Start: 2, End: 3, Head: 3}},
		Quotes:   []sentence.Quote{{End: 3, Speaker: new("Zoë")}, {Start: 1, End: 2}},

		StartsParagraph: true, StartsPassage: true, Date: new("2024-03-05"),
	}, {
		Source: "a.txt", DocID: "a.txt", Index: 1 << 33, Text: "No", CharStart: 1 << 40, CharEnd: 1<<40 + 2, Status: sentence.Split,
		Tokens: []sentence.Token{{Form: "No", CharEnd: 2}}, Arcs: []sentence.Arc{}, Traces: []sentence.Trace{}, Entities: []sentence.Entity{},
		Mentions: []sentence.Mention{}, Quotes: []sentence.Quote{},
	}}
}

// SampleWithMeta has that column too.
func SampleWithMeta() []sentence.Sentence {
	rows := Sample()
	rows[0].Meta = sentence.Meta{{Name: "url", Value: new("")}, {Name: "author_name"}}
	rows[1].Meta = sentence.Meta{{Name: "url"}, {Name: "author_name", Value: new("Ada")}}
	return rows
}

// Check ends the test on an error.
func Check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// Begin claims the stream of a new partition for rows that cannot be resumed.
func Begin(t *testing.T, folder, model string, options store.Options, meta ...string) (*output.Table, *output.Claim) {
	t.Helper()
	table, err := output.OpenTable(folder, model, nil, options)
	Check(t, err)
	table.Keep(meta)
	claim, err := table.ClaimUnmarked(t.Context())
	Check(t, err)
	return table, claim
}

// Commit adds a part to a claim's stream.
func Commit(t *testing.T, table *output.Table, claim *output.Claim, rows []sentence.Sentence, rejects ...pipeline.Reject) {
	t.Helper()
	draft, contents := claim.NextPart()
	defer draft.Discard()
	encoder := columns.NewEncoder(table.Schema())
	encoder.Add(rows)
	contents.Count(output.Count(rows))
	group, err := encoder.Finish()
	Check(t, err)
	Check(t, draft.Add(group), contents.Reject(rejects), draft.Commit(t.Context(), contents, func(output.Commit) {}))
}

// Write makes a partition of the rows and one reject, and returns the path of its part.
func Write(t *testing.T, folder, model string, rows []sentence.Sentence) string {
	t.Helper()
	table, claim := Begin(t, folder, model, store.Options{}, rows[0].Meta.Names()...)
	Commit(t, table, claim, rows, pipeline.Reject{Source: "a.txt", Reason: "odd"})
	return filepath.Join(table.String(), "part-rows-00000000.parquet")
}

// Read gives the rows of a folder on disk.
func Read(t *testing.T, location string) (rows []sentence.Sentence) {
	t.Helper()
	snapshot, err := reading.Find(t.Context(), location, store.Options{})
	Check(t, err)
	for row, err := range snapshot.Rows(t.Context()) {
		Check(t, err)
		rows = append(rows, row)
	}
	return rows
}

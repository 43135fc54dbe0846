package monitor

import (
	"io"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sinks"
)

func TestForeignSentencesAreCountedInTheSummaryAndTheMetrics(t *testing.T) {
	rows := []sentence.Sentence{{Status: sentence.Foreign}, {Status: sentence.OK}, {Status: sentence.Foreign}}
	for want, options := range map[string]Options{"2 sentences with status foreign": {}, `"foreign":2`: {JSON: true}} {
		var out strings.Builder
		m := New(&out, options)
		if err := m.Count(sinks.JSONLines(io.Discard)).Write(t.Context(), &pipeline.Batch{Documents: []pipeline.Document{{Sentences: rows}}}); err != nil {
			t.Fatal(err)
		}
		if m.Summarize(""); !strings.Contains(out.String(), want) {
			t.Errorf("got %s", &out)
		}
		families, err := m.metrics.registry.Gather()
		counted := 0.0
		for _, family := range families {
			if family.GetName() == "arcmill_foreign_sentences_total" {
				counted = family.GetMetric()[0].GetCounter().GetValue()
			}
		}
		if err != nil || counted != 2 {
			t.Errorf("the metric is %v: %v", counted, err)
		}
	}
}

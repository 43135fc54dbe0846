package stages_test

import (
	"os"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
	"github.com/arcmill/arcmill/stages"
)

func TestAPartitionTakesOnlyRowsOfTheSameOptionsWithoutTheCallersHelp(t *testing.T) {
	english, err := model.English()
	if err != nil {
		t.Fatal(err)
	}
	run := func(file string, options stages.Options, wrapped bool) error {
		steps, err := stages.New(options, english)
		if err == nil {
			err = os.WriteFile(file, []byte("It is "+file), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; wrapped && i < len(steps); i++ {
			steps[i] = struct{ pipeline.Stage }{steps[i]}
		}
		sink, err := sinks.Parquet("out", sinks.ParquetOptions{Model: english.ID()})
		if err != nil {
			t.Fatal(err)
		}
		return pipeline.Run(t.Context(), sources.Files([]string{file}, sources.Options{Resume: sink}), steps, sink, 1)
	}
	for _, c := range []struct {
		first, second stages.Options
		refusal       string
	}{
		{stages.Options{}, stages.Options{Beam: 1, Search: "greedy"}, ""},
		{stages.Options{Beam: 8}, stages.Options{Search: "beam"}, ""},
		{stages.Options{}, stages.Options{Beam: 8}, "with --beam 8"},
		{stages.Options{Beam: 8}, stages.Options{}, "with --beam 8"},
		{stages.Options{Beam: 2}, stages.Options{Beam: 2, Search: "best-first"}, "with --search best-first"},
		{stages.Options{}, stages.Options{KeepTags: true}, "with --keep-tags"},
	} {
		for _, wrapped := range []bool{false, true} {
			t.Chdir(t.TempDir())
			if err := run("first", c.first, wrapped); err != nil {
				t.Fatal(err)
			}
			if err := run("second", c.second, wrapped); (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%+v, wrapped: %v: got %v", c, wrapped, err)
			}
		}
	}
}

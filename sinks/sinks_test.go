package sinks_test

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
)

var stages = []pipeline.Stage{pipetest.Stage{}}

func writeInput(t *testing.T) []string {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.txt", []byte("<b>\nTwo words\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	return []string{"a.txt"}
}

func TestTextSinksWriteTheSameWhenWrapped(t *testing.T) {
	inputs := writeInput(t)
	for want, sink := range map[string]func(io.Writer) pipeline.Sink{
		"2\twords\t_\t_\t_\t_\t1\tdep\t1:dep\t": sinks.CoNLLU,
		`{"source":"a.txt","doc_id":"a.txt","sent_index":0,"kafka_partition":null,"kafka_offset":null,"text":"<b>","char_start":0,"char_end":3,` +
			`"status":"ok","tokens":[{"form":"<b>","lemma":"","upos":"","xpos":"","feats":"","head":0,"deprel":"dep","char_start":0,"char_end":3,` +
			`"continues_token":false}],"arcs":[{"head":0,"dependent":1,"label":"dep","origin":"parser","confidence":1}],"traces":[],"entities":[],` +
			`"mentions":[],"quotes":[],"starts_paragraph":true,"starts_passage":true,"date":null}` + "\n": sinks.JSONLines,
	} {
		var direct, wrapped strings.Builder
		for _, s := range []pipeline.Sink{sink(&direct), struct{ pipeline.Sink }{sink(&wrapped)}} {
			if err := pipeline.Run(t.Context(), sources.Files(inputs, sources.Options{}), stages, s, 2); err != nil {
				t.Fatal(err)
			}
		}
		if !strings.Contains(direct.String(), want) || wrapped.String() != direct.String() {
			t.Errorf("got\n%s\nand\n%s\nwant %s", &direct, &wrapped, want)
		}
	}
}

func TestASecondRunIntoParquetResumesOrIsRefused(t *testing.T) {
	inputs := writeInput(t)
	for folder, resume := range map[string]bool{"resumed": true, "refused": false} {
		for run := range 2 {
			sink, err := sinks.Parquet(folder, sinks.ParquetOptions{Model: "m"})
			if err != nil {
				t.Fatal(err)
			}
			var options sources.Options
			if resume {
				options.Resume = sink
			}
			if err := pipeline.Run(t.Context(), sources.Files(inputs, options), stages, sink, 0); (err != nil) != (run == 1 && !resume) {
				t.Errorf("%s, run %d: %v", folder, run, err)
			}
		}
		texts := ""
		for row, err := range sources.Rows(t.Context(), folder) {
			if texts += row.Text + "|"; err != nil {
				t.Fatal(err)
			}
		}
		if texts != "<b>|Two words|" {
			t.Errorf("%s holds %s", folder, texts)
		}
	}
}

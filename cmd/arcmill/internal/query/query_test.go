package query

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/sentence"
)

type numbered struct{ Row, N int64 }

// counting gives each row the same number of answers.
func counting(answers int64) *Query[numbered] {
	return &Query[numbered]{name: "counts", find: func(row *sentence.Sentence) (all []numbered, err error) {
		for n := range answers {
			all = append(all, numbered{row.Index, n})
		}
		return all, nil
	}}
}

// rowsOptions reads rows that are long enough to make many chunks.
func rowsOptions(rows int) Options {
	var lines strings.Builder
	for i := range rows {
		fmt.Fprintf(&lines, `{"sent_index":%d,"tokens":[]%2000s}`+"\n", i, "")
	}
	return Options{Input: "-", Stdin: strings.NewReader(lines.String()), Format: "jsonl", Stdout: io.Discard, Warn: func(string) {}}
}

func TestAnswersKeepTheirOrderAcrossBatchesAndParts(t *testing.T) {
	const rows, each = 1000, 3 * answersPerRow // so many that batches leave rows for later
	o := rowsOptions(rows)
	o.Format, o.Out, o.PartSize = "parquet", t.TempDir(), 1
	if totals, err := counting(each).Run(t.Context(), o); err != nil || totals != (Totals{Sentences: rows, Answers: rows * each}) {
		t.Fatalf("got %+v, %v", totals, err)
	}
	parts, _ := filepath.Glob(filepath.Join(o.Out, "*.parquet"))
	next := int64(0)
	for _, part := range parts {
		answers, err := parquet.ReadFile[numbered](part)
		if err != nil {
			t.Fatal(err)
		}
		for _, answer := range answers {
			if answer != (numbered{next / each, next % each}) {
				t.Fatalf("answer %d is %+v", next, answer)
			}
			next++
		}
	}
	if next != rows*each || len(parts) < 2 {
		t.Errorf("%d answers in %d parts", next, len(parts))
	}

	o = rowsOptions(rows)
	o.Format, o.Out, o.Stdin = "parquet", t.TempDir(), io.MultiReader(o.Stdin, strings.NewReader("{"))
	_, err := counting(each).Run(t.Context(), o)
	if left, _ := filepath.Glob(filepath.Join(o.Out, "*")); err == nil || len(left) > 0 {
		t.Errorf("a failed run gave %v and left %q", err, left)
	}
}

func TestAnswersComeWhileTheInputIsStillOpen(t *testing.T) {
	stdin, feed := io.Pipe()
	printed, stdout := io.Pipe()
	done := make(chan error)
	go func() {
		_, err := counting(1).Run(t.Context(), Options{Input: "-", Stdin: stdin, Format: "jsonl", Stdout: stdout})
		done <- err
	}()
	if _, err := io.WriteString(feed, `{"sent_index":7,"tokens":[]}`+"\n"); err != nil {
		t.Fatal(err)
	}
	var got numbered
	if err := errors.Join(json.NewDecoder(printed).Decode(&got), feed.Close(), <-done); err != nil || got.Row != 7 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARunGivesUpOnAPatternThatIsOftenOverTheLimit(t *testing.T) {
	hopeless := &Query[numbered]{find: func(*sentence.Sentence) ([]numbered, error) { return nil, extract.ErrLimit }}
	o, warnings := rowsOptions(1000), 0
	o.Warn = func(string) { warnings++ }
	totals, err := hopeless.Run(t.Context(), o)
	if !errors.Is(err, extract.ErrLimit) || totals.Sentences > 2*mostOverLimit || warnings != mostWarnings {
		t.Errorf("got %+v and %v, with %d warnings", totals, err, warnings)
	}
}

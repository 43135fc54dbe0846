package diff

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func rowsOf(rows ...sentence.Sentence) Rows {
	return func(yield func(sentence.Sentence, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

// sheLeft is one of two analyses of a sentence of the given document.
func sheLeft(doc int, better bool) sentence.Sentence {
	row := rowtest.Tree("She/PRON/2/nsubj left/VERB/0/root to/PART/4/mark buy/VERB/2/xcomp milk/NOUN/4/obj")
	row.Traces = []sentence.Trace{{Type: "PRO-NP", Position: 2, Governor: 4}}
	if better {
		row.Tokens[3].Deprel, row.Arcs[3].Label = "advcl", "advcl:to"
		row.Arcs = append(row.Arcs, sentence.Arc{Head: 4, Dependent: 1, Label: "nsubj", Origin: sentence.FromTrace})
		row.Traces[0] = rowtest.Bound("NP-NP", 2, 4, 0, 1, 1)
	}
	row.Source, row.DocID = "corpus", fmt.Sprint("doc", doc)
	return row
}

func mustCompare(t *testing.T, oldRows, newRows Rows, options Options) *Report {
	t.Helper()
	report, err := Compare(t.Context(), oldRows, newRows, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestTheReport(t *testing.T) {
	surer := sheLeft(2, true)
	surer.Arcs[0].Confidence = 0.5
	report := mustCompare(t,
		rowsOf(sheLeft(1, false), sheLeft(2, true), sheLeft(3, true)),
		rowsOf(surer, sheLeft(1, true)), Options{Examples: 1})
	report.Old, report.New = "monday", "tuesday"
	var got strings.Builder
	if err := report.WriteText(&got, 1); err != nil {
		t.Fatal(err)
	}
	const want = `
Old: monday
New: tuesday
Sentences in both parses: 2
Of these, changed: 1
Only in the old parse: 1
    doc3, sentence 0: She left to buy milk

layer                   old          new     removed       added  agreement
words                    10           10           0           0    100.00%
lemmas                   10           10           0           0    100.00%
UPOS                     10           10           0           0    100.00%
XPOS                     10           10           0           0    100.00%
features                 10           10           0           0    100.00%
tree                     10           10           1           1     90.00%
graph                    10           10           1           1     90.00%
trace arcs                1            2           0           1     66.66%
traces                    2            2           1           1     50.00%
entities                  0            0           0           0    100.00%
values                    0            0           0           0    100.00%
referents                 0            0           0           0    100.00%
speakers                  0            0           0           0    100.00%

tree                    old          new     removed       added  agreement
advcl                     1            2           0           1     66.66%
    doc1, sentence 0: She left to buy milk
      - xcomp(left, buy)
      + advcl(left, buy)
and 1 more (see --top)

graph                   old          new     removed       added  agreement
advcl                     1            2           0           1     66.66%
    doc1, sentence 0: She left to buy milk
      - xcomp(left, buy)
      + advcl:to(left, buy)
and 1 more (see --top)

trace arcs              old          new     removed       added  agreement
nsubj                     1            2           0           1     66.66%
    doc1, sentence 0: She left to buy milk
      + nsubj(buy, She)

traces                  old          new     removed       added  agreement
NP-NP                     1            2           0           1     66.66%
    doc1, sentence 0: She left to buy milk
      - PRO-NP after left, governor buy
      + NP-NP after left, governor buy, referent She, antecedent She
and 1 more (see --top)
`
	if "\n"+got.String() != want {
		t.Errorf("got\n%swant%s", got.String(), want)
	}
}

func TestOneChangedTokenShiftsNoOtherArcs(t *testing.T) {
	whole := rowtest.Tree("cannot/AUX/2/aux buy/VERB/0/root milk/NOUN/2/obj")
	cut := rowtest.Tree("can/AUX/3/aux not/PART/3/advmod buy/VERB/0/root milk/NOUN/3/obj")
	cut.Text = whole.Text
	for i := 1; i < len(cut.Tokens); i++ {
		cut.Tokens[i].CharStart--
	}
	for _, layer := range mustCompare(t, rowsOf(whole), rowsOf(cut), Options{}).Layers {
		if want := (Counts{Old: 3, New: 4, Removed: 1, Added: 2}); layer.Old > 0 && layer.Counts != want {
			t.Errorf("%s: got %+v, want %+v", layer.Name, layer.Counts, want)
		}
	}
}

func TestEntitiesAreComparedByTypeAndWords(t *testing.T) {
	before, after := sheLeft(1, true), sheLeft(1, true)
	before.Entities = []sentence.Entity{{Type: "PER", End: 1, Text: "She"}, {Type: "ORG", Start: 3, End: 4, Text: "buy"}}
	after.Entities = []sentence.Entity{{Type: "PER", End: 1, Head: 1, Text: "She"}, {Type: "ORG", Start: 3, End: 5, Text: "buy milk"}}
	report := mustCompare(t, rowsOf(before), rowsOf(after), Options{Examples: 1, Memory: 1, TempDir: t.TempDir()})
	layer := layerNamed(report, "entities")
	if layer.Counts != (Counts{2, 2, 1, 1}) || fmt.Sprint(layer.Labels[0].Examples[0].Removed, layer.Labels[0].Examples[0].Added) != "[ORG buy] [ORG buy milk]" {
		t.Errorf("got %+v", layer)
	}
	if got := mustCompare(t, rowsOf(before), rowsOf(after), Options{IgnoreEntities: true}); got.Changed != 0 {
		t.Errorf("with IgnoreEntities: got %+v", got)
	}
}

func layerNamed(report *Report, name string) Layer {
	return report.Layers[slices.IndexFunc(report.Layers, func(l Layer) bool { return l.Name == name })]
}

func TestLinksAreComparedByWhatTheyName(t *testing.T) {
	before, after := sheLeft(1, true), sheLeft(1, true)
	before.Mentions = []sentence.Mention{{End: 1, Head: 1, Chain: 1, Referent: new("Ann")}, {Start: 4, End: 5, Head: 5, Chain: 2, Referent: new("milk")}}
	after.Mentions = []sentence.Mention{{End: 1, Head: 1, Chain: 1, Referent: new("Bea")}, {Start: 3, End: 5, Head: 5, Chain: 9, Referent: new("milk")}}
	before.Quotes, after.Quotes = []sentence.Quote{{End: 5}}, []sentence.Quote{{End: 5, Speaker: new("Cy")}}
	before.Entities, after.Entities = []sentence.Entity{{Type: "DATE", End: 1}}, []sentence.Entity{{Type: "DATE", End: 1, Value: new("2024")}}
	report := mustCompare(t, rowsOf(before), rowsOf(after), Options{Examples: 1, Memory: 1, TempDir: t.TempDir()})
	for name, want := range map[string]string{
		"referents": "{2 2 1 1} pronoun [She: Ann] [She: Bea]",
		"speakers":  "{1 1 1 1}  [She … milk: unknown] [She … milk: Cy]",
		"values":    "{0 1 0 1} DATE [] [She: 2024]",
	} {
		layer := layerNamed(report, name)
		label := layer.Labels[0]
		if got := fmt.Sprintf("%v %s %v %v", layer.Counts, label.Name, label.Examples[0].Removed, label.Examples[0].Added); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	if got := mustCompare(t, rowsOf(before), rowsOf(after), Options{IgnoreLinks: true}); got.Changed != 0 {
		t.Errorf("with IgnoreLinks: got %+v", got)
	}
}

func TestAMovedCorpusMatchesWhenSourcesAreIgnored(t *testing.T) {
	moved := sheLeft(1, true)
	moved.Source = "elsewhere"
	for ignore, want := range map[bool]int64{false: 0, true: 1} {
		if got := mustCompare(t, rowsOf(sheLeft(1, true)), rowsOf(moved), Options{IgnoreSource: ignore}); got.Matched != want {
			t.Errorf("IgnoreSource %v: matched %d, want %d", ignore, got.Matched, want)
		}
	}
}

func TestOrderAndSpillingChangeNothing(t *testing.T) {
	temp := t.TempDir()
	rapid.Check(t, func(r *rapid.T) {
		var sides [2][]sentence.Sentence
		for doc := range 12 {
			for side := range sides {
				row := sheLeft(doc, rapid.Bool().Draw(r, "better"))
				for range rapid.IntRange(0, 2).Draw(r, "copies") {
					sides[side] = append(sides[side], row)
				}
			}
		}
		want := mustCompare(t, rowsOf(sides[0]...), rowsOf(sides[1]...), Options{Examples: 2})
		got := mustCompare(t,
			rowsOf(rapid.Permutation(sides[0]).Draw(r, "old")...), rowsOf(rapid.Permutation(sides[1]).Draw(r, "new")...),
			Options{Examples: 2, TempDir: temp, Memory: rapid.IntRange(1, 8000).Draw(r, "memory")})
		if !reflect.DeepEqual(got, want) {
			r.Fatalf("got %+v\nwant %+v", got, want)
		}
		if rows := 2*got.Matched + got.OnlyOld.Sentences + got.OnlyNew.Sentences; int(rows) != len(sides[0])+len(sides[1]) {
			r.Fatalf("%d rows are counted of %d and %d", rows, len(sides[0]), len(sides[1]))
		}
	})
	assertEmpty(t, temp)
}

func TestOppositeOrdersAreComparedInBoundedMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("compares a large corpus")
	}
	const rows = 30000 // about 30 MB, were they held
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	start, halfway := heap(), int64(0)
	generate := func(doc func(int) int) Rows {
		return func(yield func(sentence.Sentence, error) bool) {
			for i := 0; i < rows && yield(sheLeft(doc(i), true), nil); i++ {
				if i == rows/2 {
					halfway = heap()
				}
			}
		}
	}
	report := mustCompare(t, generate(func(i int) int { return i }), generate(func(i int) int { return rows - 1 - i }),
		Options{Memory: 1 << 20, TempDir: t.TempDir()})
	if report.Matched != rows || report.Changed != 0 || halfway-start > 16<<20 {
		t.Errorf("matched %d and changed %d, holding %d bytes", report.Matched, report.Changed, halfway-start)
	}
}

func TestFaultsAreReportedAndLeaveNoFiles(t *testing.T) {
	temp := t.TempDir()
	some := rowsOf(sheLeft(1, true), sheLeft(2, true), sheLeft(3, true))
	damaged := func(yield func(sentence.Sentence, error) bool) {
		_ = yield(sheLeft(4, true), nil) && yield(sentence.Sentence{}, errors.New("a damaged part"))
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, c := range map[string]struct {
		ctx     context.Context
		newRows Rows
		temp    string
	}{
		"the new parse: a damaged part": {t.Context(), damaged, temp},
		"--temp-dir":                    {t.Context(), rowsOf(), filepath.Join(temp, "missing")},
		"context canceled":              {cancelled, some, temp},
	} {
		if _, err := Compare(c.ctx, some, c.newRows, Options{Memory: 1, TempDir: c.temp}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	assertEmpty(t, temp)
}

func assertEmpty(t *testing.T, dir string) {
	t.Helper()
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

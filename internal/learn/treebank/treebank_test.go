package treebank

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

// Two spaces stand for a tab.
const (
	conlluText = "1  Ann  Ann  PROPN  NNP  _  2  nsubj  _  _\n2  sang  sing  VERB  VBD  _  0  root  _  _\n\n"
	conllxText = "1  Ann  Ann  PROPN  NNP  _  2  nsubj  2  nsubj\n2  sang  sing  VERB  VBD  _  0  root  0  root\n\n"
	pennText   = "( (S (NP-SBJ-1 (NNP Ann)) (VP (VBD was) (VP (VBN seen) (NP (-NONE- *-1))))) )\n"
	sdpText    = `#SDP 2015
#2001
1  Ann  Ann  NNP  -  -  _  ARG1  ARG1
2  sang  sing  VBD  +  +  v:e-i  _  _
3  ,  _  ,  -  -  _  _  _
4  danced  dance  VBD  +  +  v:e-i  _  _

`
)

func readText(format, text string) ([]Sentence, error) {
	return Options{Format: format, PennSyntax: true, Stdin: strings.NewReader(strings.ReplaceAll(text, "  ", "\t"))}.Read("-")
}

func mustRead(t *testing.T, format, text string) []Sentence {
	t.Helper()
	sentences, err := readText(format, text)
	if err != nil {
		t.Fatal(err)
	}
	return sentences
}

func TestCoNLLXReadsAsCoNLLU(t *testing.T) {
	want := mustRead(t, "", conlluText)
	if arcs := []sentence.Arc{goldArc(2, 1, "nsubj"), goldArc(0, 2, "root")}; !slices.Equal(want[0].Arcs, arcs) || want[0].HasGraph || !want[0].HasSyntax {
		t.Errorf("the tree is not the graph in %+v", want[0])
	}
	for _, text := range []string{conllxText, strings.ReplaceAll(conllxText, "  ", " "), strings.ReplaceAll(conlluText, "  _  _\n", "\n")} {
		if got := mustRead(t, "conllx", text); !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}

func TestSDPKeepsSeveralRootsAndLooseWords(t *testing.T) {
	without2015 := strings.NewReplacer("#SDP 2015\n", "", "+  v:e-i", "+", "-  -  _", "-  -").Replace(sdpText)
	want := []sentence.Arc{goldArc(0, 2, "root"), goldArc(0, 4, "root"), goldArc(2, 1, "ARG1"), goldArc(4, 1, "ARG1")}
	for format, text := range map[string]string{"": sdpText, "sdp": without2015} {
		if s := mustRead(t, format, text)[0]; !slices.Equal(s.Arcs, want) || s.ID != "2001" || s.Tokens[0].Deprel != "" || s.Text != "Ann sang , danced" {
			t.Errorf("got %+v", s)
		}
	}
}

func TestWrittenTreebanksReadBack(t *testing.T) {
	for _, text := range []string{conlluText, pennText, sdpText} {
		want := mustRead(t, "", text)
		var out strings.Builder
		if err := NewWriter(&out).Write(slices.Concat(want, want, want)); err != nil {
			t.Fatal(err)
		}
		got := mustRead(t, "", out.String())
		if got[0].ID == got[1].ID || got[1].ID == got[2].ID || got[0].ID == got[2].ID {
			t.Errorf("ids repeat in\n%s", &out)
		}
		g, w := got[0], want[0]
		sameArcs := len(g.Arcs) == len(w.Arcs) && !slices.ContainsFunc(g.Arcs, func(a sentence.Arc) bool { return !slices.Contains(w.Arcs, a) })
		if !sameArcs || !slices.Equal(g.Tokens, w.Tokens) || !reflect.DeepEqual(g.Traces, w.Traces) || g.HasTraces != w.HasTraces || !g.HasSyntax {
			t.Errorf("got %+v, want %+v", g, w)
		}
	}
}

func TestModelLabelledTracesCountForTheWholeFile(t *testing.T) {
	marked := "# labelled_by = model\n" + conlluText
	if s := mustRead(t, "", marked)[0]; !s.ModelLabelled || s.HasTraces {
		t.Errorf("got %+v", s)
	}
	if s := mustRead(t, "", marked+strings.Replace(marked, "_\n", "Trace=PRO-NP:0:2:_:_\n", 1))[0]; !s.HasTraces {
		t.Errorf("got %+v", s)
	}
}

func TestFolders(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{"b/1.mrg": pennText, "a.MRG": pennText + pennText, "notes.txt": "(", ".old/c.mrg": "(", "._a.mrg": "("} {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := Read(folder)
	if err != nil || len(got) != 3 || got[1].Index != 1 || got[2].DocID != "1.mrg" || got[2].HasSyntax || !got[2].HasTraces {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := Read(folder, t.TempDir()); err == nil || !strings.Contains(err.Error(), "holds no sentences") {
		t.Errorf("an empty folder gives %v", err)
	}
}

func TestDamagedFiles(t *testing.T) {
	for _, c := range []struct{ format, text, want string }{
		{"", conlluText + strings.Replace(conlluText, "0  root", "1  dep", 1), "stdin (read as conllu): line 4: word 1 of this sentence is its own ancestor"},
		{"conllx", "1  Ann  Ann\n", "line 1: CoNLL-X has 8 to 10 columns, but the line has 3"},
		{"", strings.Replace(sdpText, "ARG1  ARG1", "ARG1  ARG1  _  _", 1), "line 3: the line has 11 columns"},
		{"", strings.Replace(sdpText, "4  danced", "5  danced", 1), "line 6: ID is \"5\" where word 4 is due"},
		{"sdp", conlluText, "line 1: an SDP line starts with"},
		{"", pennText[:40], "stdin (read as penn): line 1: the file ends inside this tree"},
		{"xml", conlluText, `unknown treebank format "xml"`},
	} {
		if _, err := readText(c.format, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestDeriveTracesLeavesOutWhatIsInDoubt(t *testing.T) {
	s := Sentence{Sentence: *tracetest.Parse("who/WP/2/nsubj has/VBZ/0/root $/$/2/obj 5/CD/3/nummod to/TO/6/mark spend/VB/3/acl"), HasSyntax: true}
	DeriveTraces(&s)
	if got := tracetest.Show(&s.Sentence); got != "who has $ 5 <UNIT> to spend" || !s.HasTraces || slices.Contains(s.TraceTypes, tracetype.WhNP) {
		t.Errorf("got %q, complete for %q", got, s.TraceTypes)
	}
}

// The counts are those of the corpora's reference script, score.py.
func TestCountsOfTheCorpora(t *testing.T) {
	for folder, want := range map[string][4]int{"penn-masc/dev": {632, 238, 115, 431}, "penn-craft/dev": {2967, 1370, 1029, 1888}} {
		sentences, err := Read(corpora.Path(t, folder))
		if err != nil {
			t.Fatal(err)
		}
		var got [4]int
		for _, s := range sentences {
			for _, trace := range s.Traces {
				for i, counts := range []bool{true, trace.Type == tracetype.BoundNP, trace.Type == tracetype.FreeNP, trace.AntecedentStart != nil} {
					if counts {
						got[i]++
					}
				}
			}
		}
		if got != want {
			t.Errorf("%s has %v traces in all, NP-NP, PRO-NP and bound; want %v", folder, got, want)
		}
	}
}

// The paper recovers 95 per cent from gold trees.
func TestFigure3OnGoldTrees(t *testing.T) {
	gold, err := Options{PennSyntax: true}.Read(corpora.Path(t, "penn-masc/dev"))
	if err != nil {
		t.Fatal(err)
	}
	var recovered []*sentence.Sentence
	for _, s := range gold {
		plain := s.Unparsed(true)
		s.Threaded.Strip(&plain)
		s.Threaded.Link(&plain, s.Threaded.Antecedents())
		recovered = append(recovered, &plain)
	}
	if f := metric.Traces(Rows(gold), recovered).BoundOnly.F(); f < 95 {
		t.Errorf("F is %.1f for traces that have an antecedent", f)
	}
}

// FuzzRead wants all that can be read to be written and read again.
func FuzzRead(f *testing.F) {
	for format, text := range []string{conlluText, conllxText, sdpText, pennText} {
		f.Add(uint(format), text)
	}
	f.Fuzz(func(t *testing.T, format uint, text string) {
		sentences, err := readText(formats[format%uint(len(formats))].name, text)
		if err != nil {
			return
		}
		for i := range sentences {
			DeriveTraces(&sentences[i])
		}
		var out strings.Builder
		if err := NewWriter(&out).Write(sentences); err != nil {
			t.Fatal(err)
		}
		if again, err := (Options{Stdin: strings.NewReader(out.String())}).Read("-"); err != nil || len(again) != len(sentences) {
			t.Fatalf("%v in\n%s", err, &out)
		}
	})
}

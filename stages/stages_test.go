package stages_test

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

func englishModel(t testing.TB) *model.Model {
	t.Helper()
	m, err := model.English()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func english(t testing.TB, options stages.Options) []pipeline.Stage {
	t.Helper()
	steps, err := stages.New(options, englishModel(t))
	if err != nil {
		t.Fatal(err)
	}
	return steps
}

func process(t testing.TB, steps []pipeline.Stage, documents ...pipeline.Document) (rows []sentence.Sentence) {
	t.Helper()
	batch := pipeline.Batch{Documents: documents}
	for _, step := range steps {
		if err := step.Process(context.Background(), &batch); err != nil {
			t.Fatal(err)
		}
	}
	for s := range batch.Sentences() {
		rows = append(rows, *s)
	}
	return rows
}

func lines(texts ...string) (documents []pipeline.Document) {
	for _, text := range texts {
		documents = append(documents, pipeline.Document{Text: text, Layout: pipeline.SentencePerLine})
	}
	return documents
}

func word(s sentence.Sentence, index *int32) string {
	if index == nil || *index == 0 {
		return "-"
	}
	return s.Tokens[*index-1].Form
}

func TestTracesAndWhatTheyStandFor(t *testing.T) {
	steps := english(t, stages.Options{})
	for text, want := range map[string][]string{
		"It is difficult to guess what she wants to buy.": {"PRO-NP 3 guess -", "NP-NP 8 buy she", "WH-NP 10 buy what"},
		"She left to buy milk.":                           {"NP-NP 2 buy She"},
		"I know the woman we saw.":                        {"COMP-WHNP 4 saw -", "WH-NP 6 saw woman"},
		"The bridge was painted last spring.":             {"NP-NP 4 painted bridge"},
	} {
		s := process(t, steps, lines(text)...)[0]
		var got []string
		for _, trace := range s.Traces {
			if trace.Type == "EXP" { // Penn trees also tie a dummy "it" to its clause, which the 2003 paper leaves out
				continue
			}
			got = append(got, fmt.Sprint(trace.Type, " ", trace.Position, " ", word(s, &trace.Governor), " ", word(s, trace.Referent)))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestArcsBeyondTheTree(t *testing.T) {
	steps := english(t, stages.Options{})
	for text, want := range map[string]string{
		"Maria wrote the report and sent it.":    "parser: sent nsubj Maria",
		"The council decided to close the pool.": "parser: close nsubj:xsubj council",
		"We met the pilot who saved the plane.":  "parser: saved nsubj pilot",
	} {
		s := process(t, steps, lines(text)...)[0]
		var got []string
		for _, arc := range s.Arcs {
			if arc.Head != s.Tokens[arc.Dependent-1].Head {
				got = append(got, fmt.Sprint(arc.Origin, ": ", word(s, &arc.Head), " ", arc.Label, " ", word(s, &arc.Dependent)))
			}
		}
		if !slices.Contains(got, want) {
			t.Errorf("%s\n got %q\nwant %q", text, got, want)
		}
	}
}

// The treebanks link only some purpose clauses to their subject, so the arc may come from the parser or from the trace.
func TestAPurposeClauseGetsItsSubject(t *testing.T) {
	for text, verb := range map[string]string{"She left to buy milk.": "buy", "She sold the house to pay her debts.": "pay"} {
		s := process(t, english(t, stages.Options{}), lines(text)...)[0]
		var subjects []string
		for _, arc := range s.Arcs {
			if word(s, &arc.Head) == verb && strings.HasPrefix(arc.Label, "nsubj") {
				subjects = append(subjects, word(s, &arc.Dependent))
			}
		}
		if !slices.Equal(subjects, []string{"She"}) {
			t.Errorf("%s: %q has the subjects %q", text, verb, subjects)
		}
	}
}

func mixedLengths() (texts []string) {
	words := strings.Fields("The ferry that the islanders had hoped to keep was sold , and nobody knew who would pay for a new one")
	for i := range 120 {
		texts = append(texts, strings.Join(words[i%7:][:1+i%15], " "))
	}
	return texts
}

func TestASentenceParsesAlikeAloneAndInABatch(t *testing.T) {
	for _, options := range []stages.Options{{}, {Beam: 4}} {
		steps, texts := english(t, options), mixedLengths()
		for i, together := range process(t, steps, lines(texts...)...) {
			if alone := process(t, steps, lines(texts[i])...)[0]; !reflect.DeepEqual(alone, together) {
				t.Fatalf("%+v: alone %+v\ntogether %+v", options, alone, together)
			}
		}
	}
}

func TestEveryKernelGivesTheSameRows(t *testing.T) {
	var want []sentence.Sentence
	kernel.Each(func(name string) {
		got := process(t, english(t, stages.Options{}), lines(mixedLengths()[:20]...)...)
		if want == nil {
			want = got
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives other rows than the fastest kernels", name)
		}
	})
}

func TestGivenTagsAreKeptOnlyWhenAsked(t *testing.T) {
	for keep, want := range map[bool]string{true: "NOUN", false: "VERB"} {
		given := sentence.Sentence{Text: "They swim", Tokens: []sentence.Token{
			{Form: "They", CharEnd: 4}, {Form: "swim", UPOS: "NOUN", CharStart: 5, CharEnd: 9},
		}}
		document := pipeline.Document{Layout: pipeline.Segmented, Sentences: []sentence.Sentence{given}}
		tokens := process(t, english(t, stages.Options{KeepTags: keep}), document)[0].Tokens
		if tokens[0].UPOS != "PRON" || tokens[1].UPOS != want {
			t.Errorf("keep %v: got %+v", keep, tokens)
		}
	}
}

func TestAnEnsembleOfEqualsAgreesWithItsMember(t *testing.T) {
	m := englishModel(t)
	steps, err := stages.New(stages.Options{}, m, m, m)
	if err != nil {
		t.Fatal(err)
	}
	want := process(t, english(t, stages.Options{}), lines(mixedLengths()...)...)
	for i, got := range process(t, steps, lines(mixedLengths()...)...) {
		if !reflect.DeepEqual(got.Tokens, want[i].Tokens) || len(got.Arcs) != len(want[i].Arcs) || !reflect.DeepEqual(got.Traces, want[i].Traces) {
			t.Fatalf("got %+v\nwant %+v", got, want[i])
		}
	}
	ids := []string{stages.ID(stages.Options{}, m), stages.ID(stages.Options{}, m, m), stages.ID(stages.Options{Weights: []float64{1, 2}}, m, m)}
	if ids[0] != m.ID() || ids[1] == ids[0] || ids[2] == ids[1] {
		t.Errorf("ids %q should all differ, and start with the model's own", ids)
	}
}

func TestSenselessOptionsAreRefused(t *testing.T) {
	for want, options := range map[string]stages.Options{
		"2 weights for 1": {Weights: []float64{1, 1}},
		"not a positive":  {Weights: []float64{-1}},
		"sideways":        {Search: "sideways"},
	} {
		if _, err := stages.New(options, englishModel(t)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error with %q", options, err, want)
		}
	}
	if err := english(t, stages.Options{})[2].Process(context.Background(), &pipeline.Batch{}); err == nil {
		t.Error("parsing an untagged batch should fail")
	}
}

// edit is a user's stage.
type edit func(document *pipeline.Document)

func (edit) Name() string { return "edit" }

func (e edit) Process(_ context.Context, batch *pipeline.Batch) error {
	for i := range batch.Documents {
		e(&batch.Documents[i])
	}
	return nil
}

func TestAStageMayDropOrMoveSentencesAnywhere(t *testing.T) {
	text, steps := strings.Join(mixedLengths(), "\n"), english(t, stages.Options{})[:5] // link's rows do depend on each other
	dropShort := edit(func(d *pipeline.Document) {
		d.Sentences = slices.DeleteFunc(d.Sentences, func(s sentence.Sentence) bool { return len(s.Tokens) < 6 })
	})
	reverseCopies := edit(func(d *pipeline.Document) {
		d.Sentences = slices.Clone(d.Sentences)
		slices.Reverse(d.Sentences)
		for i := range d.Sentences {
			d.Sentences[i].Tokens = slices.Clone(d.Sentences[i].Tokens)
		}
	})
	for _, own := range []pipeline.Stage{dropShort, reverseCopies} {
		want := process(t, append(slices.Clone(steps), own), lines(text)...)
		for at := 1; at < len(steps); at++ {
			if got := process(t, slices.Insert(slices.Clone(steps), at, own), lines(text)...); !reflect.DeepEqual(got, want) {
				t.Errorf("the rows change when the stage comes before %s", steps[at].Name())
			}
		}
	}
}

func TestRemovingAWordAfterTagIsAnErrorThatSaysWhatToDo(t *testing.T) {
	dropWord := edit(func(d *pipeline.Document) { d.Sentences[0].Tokens = d.Sentences[0].Tokens[1:] })
	batch := &pipeline.Batch{Documents: lines("The ferry was sold.")}
	var err error
	for _, step := range slices.Insert(english(t, stages.Options{}), 2, pipeline.Stage(dropWord)) {
		err = cmp.Or(err, step.Process(t.Context(), batch))
	}
	if err == nil || !strings.Contains(err.Error(), "before tag or after antecedents") {
		t.Errorf("got %v", err)
	}
}

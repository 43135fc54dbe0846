package stages_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/testkit/linked"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

const story = `Maria Lopez bought a boat for $900. She painted it blue. "I love the sea," Lopez said.`

func linking(t testing.TB, options stages.Options, others ...*model.Model) []pipeline.Stage {
	t.Helper()
	steps, err := stages.New(options, append(others, linked.Model(t))...)
	if err != nil {
		t.Fatal(err)
	}
	return steps
}

func withoutLinker(t testing.TB) *model.Model {
	m := *components.Of(englishModel(t))
	m.Linker = nil
	return components.Wrap[model.Model](&m)
}

// referents lists each mention that stands for other words than its own.
func referents(rows []sentence.Sentence) string {
	var found []string
	for _, row := range rows {
		for _, m := range row.Mentions {
			if own := row.Text[row.Tokens[m.Start].CharStart:row.Tokens[m.End-1].CharEnd]; m.Referent != nil && *m.Referent != own {
				found = append(found, own+"="+*m.Referent)
			}
		}
	}
	return strings.Join(found, "; ")
}

const storyReferents = "She=Maria Lopez; it=a boat; I=Maria Lopez; Lopez=Maria Lopez"

func TestLinkFillsMentionsQuotesAndValues(t *testing.T) {
	for name, steps := range map[string][]pipeline.Stage{
		"one model":                    linking(t, stages.Options{}),
		"a beam":                       linking(t, stages.Options{Beam: 2}),
		"kept tags":                    linking(t, stages.Options{KeepTags: true}),
		"an ensemble whose last links": linking(t, stages.Options{}, withoutLinker(t)),
		"no antecedents":               slices.Delete(linking(t, stages.Options{}), 4, 5),
	} {
		rows := process(t, steps, pipeline.Document{Text: story})
		if got := referents(rows); got != storyReferents {
			t.Errorf("%s: got %s", name, got)
		}
		if q := rows[2].Quotes; len(q) != 1 || q[0].Speaker == nil || *q[0].Speaker != "Maria Lopez" {
			t.Errorf("%s: the quotes are %+v", name, q)
		}
		if e := rows[0].Entities[len(rows[0].Entities)-1]; e.Value == nil || *e.Value != "USD 900" {
			t.Errorf("%s: the last entity is %+v", name, e)
		}
	}
}

func TestWithoutTheStageOrALinkerTheRowsAreAsBefore(t *testing.T) {
	plain, err := stages.New(stages.Options{}, withoutLinker(t))
	if err != nil {
		t.Fatal(err)
	}
	want := process(t, plain[:5], pipeline.Document{Text: story})
	if len(want[0].Mentions)+len(want[2].Quotes) != 0 {
		t.Errorf("the five stages found %+v", want)
	}
	for name, steps := range map[string][]pipeline.Stage{"no linker": plain, "the five released stages": linking(t, stages.Options{})[:5]} {
		for range 2 { // the second batch reuses the worker
			if got := process(t, steps, pipeline.Document{Text: story}); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %+v\nwant %+v", name, got, want)
			}
		}
	}
}

func TestLinkSurvivesAnyStageBeingLeftOut(t *testing.T) {
	all := linking(t, stages.Options{})
	for _, steps := range [][]pipeline.Stage{{all[0], all[5]}, {all[0], all[1], all[5]}, {all[0], all[1], all[2], all[5]}} {
		if rows := process(t, steps, pipeline.Document{Text: story}); len(rows) != 3 {
			t.Errorf("%d stages gave %d rows", len(steps), len(rows))
		}
	}
}

func TestADocumentLinksAlikeAloneAndInABatchOnEveryKernel(t *testing.T) {
	documents := func() []pipeline.Document {
		return []pipeline.Document{{Text: story}, {Text: "She sold it. Lopez left."}, {Text: "Tom Reed met the twins. They thanked him."}}
	}
	var want []sentence.Sentence
	for _, alone := range documents() {
		want = append(want, process(t, linking(t, stages.Options{}), alone)...)
	}
	if got := referents(want[3:5]); got != "" {
		t.Errorf("the second document has %s", got)
	}
	kernel.Each(func(name string) {
		if got := process(t, linking(t, stages.Options{}), documents()...); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v\nwant %+v", name, got, want)
		}
	})
}

func run(t *testing.T, steps []pipeline.Stage, documents ...pipeline.Document) (rows []sentence.Sentence) {
	t.Helper()
	batch := &pipeline.Batch{Documents: documents}
	if err := pipeline.Process(t.Context(), batch, steps); err != nil {
		t.Fatal(err)
	}
	for row := range batch.Sentences() {
		rows = append(rows, *row)
	}
	return rows
}

func TestPassagesOfOneDocumentShareNoChain(t *testing.T) {
	rows := run(t, linking(t, stages.Options{}), lines("Ann Reed fed her cat.\nBob Hill fed his dog.\nShe slept.")...)
	if got := referents(rows); got != "her=Ann Reed; his=Bob Hill" || rows[0].Mentions[0].Chain == rows[1].Mentions[0].Chain {
		t.Errorf("got %s, in %+v and %+v", got, rows[0].Mentions, rows[1].Mentions)
	}
}

func TestLinkLeavesOutWhatAStageDroppedOrChanged(t *testing.T) {
	steps := linking(t, stages.Options{})
	dropSecret := edit(func(d *pipeline.Document) {
		d.Sentences = slices.DeleteFunc(d.Sentences, func(s sentence.Sentence) bool { return strings.Contains(s.Text, "Secret") })
	})
	for at := 1; at < len(steps); at++ {
		rows := run(t, slices.Insert(slices.Clone(steps), at, pipeline.Stage(dropSecret)), pipeline.Document{Text: "Maria Secret Lopez came. " + story})
		if got := referents(rows); got != storyReferents {
			t.Errorf("dropped before %s: got %s", steps[at].Name(), got)
		}
	}

	// A passage still ends where the next one's first sentence was.
	given := pipeline.Document{Layout: pipeline.Segmented, Sentences: run(t, steps[:1], pipeline.Document{Text: "Maria Lopez came. Secret plans failed. Lopez left."})}
	given.Sentences[1].StartsPassage = true
	if got := referents(run(t, slices.Insert(slices.Clone(steps), 2, pipeline.Stage(dropSecret)), given)); got != "" {
		t.Errorf("a chain crosses the end of a passage: %s", got)
	}

	dropStop := edit(func(d *pipeline.Document) { d.Sentences[1].Tokens = d.Sentences[1].Tokens[:4] })
	rows := run(t, slices.Insert(slices.Clone(steps), 5, pipeline.Stage(dropStop)), pipeline.Document{Text: story})
	if got := referents(rows); got != "I=Maria Lopez; Lopez=Maria Lopez" {
		t.Errorf("after a change of words: got %s", got)
	}
}

func TestWhatMentionsStandFor(t *testing.T) {
	steps := linking(t, stages.Options{})
	for text, want := range map[string]string{
		"The Coastal Safety Board (CSB) met on Monday. The CSB closed two beaches.":    "The CSB=Coastal Safety Board",
		"John Weller thanked Susan Weller. Mrs. Weller smiled.":                        "Mrs. Weller=Susan Weller",
		"John Weller arrived first. Peter Weller arrived later.":                       "",
		"Richard Cole wrote to Linda Shaw. She answered him.":                          "She=Linda Shaw; him=Richard Cole",
		"Linda Shaw left early. It seems that the train was late.":                     "",
		"Linda Shaw wrote a cookbook. You need a sharp knife, and you need time.":      "",
		"Linda Shaw parked by the old barn. It was raining, and it was nearly noon.":   "",
		"He came late. He left early.":                                                 "",
		`"We lost the contract," the farmers said.`:                                    "We=the farmers",
		`"We lost the contract," Linda Shaw said.`:                                     "",
		`Tom Reed sat down. "Peter Hill is late," he said.`:                            "he=Tom Reed",
		"Dr. Alan Moss met Sergeant Kevin Moss. Dr. Moss waved.":                       "Dr. Alan Moss=Alan Moss; Dr. Moss=Alan Moss",
		"Dr. Moss arrived. Alan Moss is a surgeon.":                                    "Dr. Moss=Alan Moss",
		"Linda Shaw and Richard Cole opened a shop in 2001. They hired a young baker.": "They=Linda Shaw and Richard Cole",
		"The long meeting was opened by Linda  Shaw. She was brief.":                   "Linda  Shaw=Linda Shaw; She=Linda Shaw",
	} {
		got := referents(process(t, steps, pipeline.Document{Text: text}))
		if got = strings.TrimPrefix(got, "The Coastal Safety Board (CSB)=Coastal Safety Board; "); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

// BenchmarkLinkAPageOfNames should take the same time for each name, however many there are.
func BenchmarkLinkAPageOfNames(b *testing.B) {
	for _, names := range []int{1000, 10000} {
		b.Run(fmt.Sprint(names), func(b *testing.B) {
			var text strings.Builder
			for i := range names {
				fmt.Fprintf(&text, "%c%c%cna Smith spoke. ", 'A'+i%26, 'a'+i/26%26, 'a'+i/676)
			}
			steps := linking(b, stages.Options{})
			for b.Loop() {
				b.StopTimer()
				batch := &pipeline.Batch{Documents: []pipeline.Document{{Text: text.String()}}}
				for i, step := range steps {
					if i == len(steps)-1 {
						b.StartTimer()
					}
					if err := step.Process(b.Context(), batch); err != nil {
						b.Fatal(err)
					}
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*names), "ns/name")
		})
	}
}

func TestANameThatTwoOfItsWordsHeadIsOneMention(t *testing.T) {
	rows, err := arcmill.Parse(t.Context(), "Many brands signed, including Primark and Marks & Spencer. She wrote a blog for the BBC Urdu service.")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if len(row.Mentions) > 0 {
			t.Errorf("nothing is named twice, but %q has the mentions %+v", row.Text, row.Mentions)
		}
	}
}

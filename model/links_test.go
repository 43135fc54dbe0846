package model_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/stages"
)

// sharedLinkCases reads the cases that lie beside the corpora. Their text is running text.
func sharedLinkCases(t *testing.T) (cases []tracetest.Case) {
	t.Helper()
	for line := range strings.Lines(string(must(os.ReadFile(corpora.Path(t, "../cases/links.jsonl"))))) {
		var c tracetest.Case
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

// linkFloors holds the percentage of each set of cases that a model must get right.
var linkFloors = map[string]int{"english-fast": 85, "english": 85, "english-best": 92}

func TestTheModelsFindTheLinksOfTheCases(t *testing.T) {
	for set, read := range map[string]func(*testing.T) []tracetest.Case{
		"own": func(*testing.T) []tracetest.Case { return tracetest.Cases() }, "shared": sharedLinkCases,
	} {
		for _, name := range model.Names() {
			t.Run(set+"/"+name, func(t *testing.T) {
				if testing.Short() && name == "english-best" {
					t.Skip("the encoder is slow")
				}
				cases, layout := read(t), pipeline.SpacedWords
				if set == "shared" {
					layout = pipeline.SentencePerLine
				}
				var text strings.Builder
				for _, c := range cases {
					text.WriteString(c.Text + "\n")
				}
				steps := must(stages.New(stages.Options{}, builtIn(t, name)))
				parsed := must(evaluate.Parse(t.Context(), steps, []pipeline.Document{{Text: text.String(), Layout: layout}}))
				var missed []string
				for i, c := range cases {
					if !c.HoldsIn(parsed[i]) {
						missed = append(missed, c.Kind+": "+c.Text)
					}
				}
				right, say := len(cases)-len(missed), t.Logf
				if linkFloors[name] == 0 || 100*right < linkFloors[name]*len(cases) {
					say = t.Errorf
				}
				say("%d of %d, with a floor of %d%%. Missed:\n%s", right, len(cases), linkFloors[name], strings.Join(missed, "\n"))
			})
		}
	}
}

var (
	longWord      = regexp.MustCompile(`[a-z]{3,}`)
	inflection    = regexp.MustCompile(`(...)(ie[sd]|e[sd]|ing|[sey])$`)
	functionWords = strings.Fields("the that which who whom whose what and but for from with about are was were been has have had will " +
		"would can could may might must should not does did they she you his her their our its this these those most last")
)

// stems returns a text's content words, without their endings.
func stems(text string) map[string]bool {
	found := map[string]bool{}
	for _, word := range longWord.FindAllString(strings.ToLower(text), -1) {
		if !slices.Contains(functionWords, word) {
			found[inflection.ReplaceAllString(word, "$1")] = true
		}
	}
	return found
}

func inCommon(a, b map[string]bool) (count int) {
	for stem := range a {
		if b[stem] {
			count++
		}
	}
	return count
}

// nearCopies tells the sentences that have both words of a case's link, or three of its content words.
func nearCopies(c tracetest.Case) func(sentence map[string]bool) bool {
	link, all := stems(c.Predicate+" "+c.Argument), stems(c.Text)
	return func(sentence map[string]bool) bool {
		return inCommon(link, sentence) == 2 || inCommon(all, sentence) >= 3
	}
}

func TestNoTrainingSentenceIsANearCopyOfACase(t *testing.T) {
	training := must(treebank.Read("data/links/links.mrg"))
	words := make([]map[string]bool, len(training))
	for i := range training {
		words[i] = stems(training[i].Text)
	}
	check := func(t *testing.T, cases []tracetest.Case) {
		for _, c := range cases {
			if !nearCopies(c)(stems(c.Text)) {
				t.Errorf("not even a copy of %q would be noticed", c.Text)
			}
			if i := slices.IndexFunc(words, nearCopies(c)); i >= 0 {
				t.Errorf("%q is too like the case %q", training[i].Text, c.Text)
			}
		}
	}
	t.Run("own", func(t *testing.T) { check(t, tracetest.Cases()) })
	t.Run("shared", func(t *testing.T) { check(t, sharedLinkCases(t)) })
}

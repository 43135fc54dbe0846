package segmenttrain

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/learn/conventions"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// annotated reads a sentence in which "|" cuts tokens, "+" cuts the words of a token, and "du=de,le" expands one.
func annotated(marked string) *treebank.Sentence {
	s := &treebank.Sentence{HasSyntax: true}
	for chunk := range strings.FieldsSeq(marked) {
		if s.Text != "" {
			s.Text += " "
		}
		for token := range strings.SplitSeq(chunk, "|") {
			for i, word := range strings.Split(token, "+") {
				written, expansion, expands := strings.Cut(word, "=")
				forms, start := []string{written}, int32(utf8.RuneCountInString(s.Text))
				if expands {
					forms = strings.Split(expansion, ",")
				}
				s.Text += written
				for j, form := range forms {
					s.Tokens = append(s.Tokens, sentence.Token{
						Form: form, UPOS: "X", CharStart: start, CharEnd: int32(utf8.RuneCountInString(s.Text)), ContinuesToken: i+j > 0,
					})
				}
			}
		}
	}
	return s
}

// inventedTreebank is in no real language, so whatever the segmenter does with it, it has learned.
func inventedTreebank(sentences int) []*treebank.Sentence {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(choices string) string {
		list := strings.Split(choices, "/")
		return list[random.IntN(len(list))]
	}
	var all []*treebank.Sentence
	for i := range sentences {
		s := annotated(strings.Join([]string{
			pick("Mira/Tolo/Ün/Prf. Veka/Zu=ze,lu mira"), pick("sana/sana+ki/velu+ki/domu+ki/ruma|,/zu=ze,lu/3:10"),
			pick("pela/(|oru|)/ta-ta/\"|nimo|\""), pick("kesu|./lomi|./vato|?/kesu|!"),
		}, " "))
		s.NewParagraph = i%4 == 0
		all = append(all, s)
	}
	return all
}

var invented = sync.OnceValue(func() *segment.Model { return learned(inventedTreebank(400), inventedTreebank(20), 1) })

func learned(train, dev []*treebank.Sentence, seed uint64, raw ...string) *segment.Model {
	text := Count(train)
	for _, r := range raw {
		text.Read(r)
	}
	return Train(train, dev, Options{Seed: seed, Text: text})
}

func segmented(m *segment.Model, document pipeline.Document) []sentence.Sentence {
	m.NewSegmenter().Segment(&document)
	return document.Sentences
}

const (
	inventedText = `Prf. Veka pelaki (oru) kesu. Zu mira 4:25 ta-ta vato? Tolo ruma, "nimo" lomi.`
	inventedWant = `Prf. Veka pela+ki ( oru ) kesu . // Ze+lu mira 4:25 ta-ta vato ? // Tolo ruma , " nimo " lomi .`
)

func TestLearnsALanguageFromItsTreebank(t *testing.T) {
	rows := segmented(invented(), pipeline.Document{Text: inventedText})
	if got := rowtest.Outline(rows); got != inventedWant {
		t.Fatalf("got %s", got)
	}
	if ze, lu := rows[1].Tokens[0], rows[1].Tokens[1]; ze.CharEnd != 2 || lu.CharStart != 0 || lu.CharEnd != 2 {
		t.Errorf("the words of an expansion should share its offsets: %+v %+v", ze, lu)
	}
}

func stored(t testing.TB, m *segment.Model) []byte {
	t.Helper()
	data, err := m.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTrainingFollowsTheSeed(t *testing.T) {
	train := func(seed uint64) []byte {
		return stored(t, learned(inventedTreebank(60), nil, seed, inventedText, "", "\xff"))
	}
	if first := train(1); !bytes.Equal(first, train(1)) || bytes.Equal(first, train(2)) {
		t.Error("the model should depend on the seed, and on nothing else")
	}
}

func TestTreebankWithoutUsableTextStillGivesAModel(t *testing.T) {
	broken := annotated("Mira sana")
	broken.Text = ""
	for i, train := range [][]*treebank.Sentence{nil, {broken}, {annotated("\u200b")}, {annotated("\u0097 Mira sana kesu")}} {
		m, err := segment.Unmarshal(stored(t, learned(train, train, 0, "Mira")))
		if err != nil {
			t.Fatal(err)
		}
		got := rowtest.Outline(segmented(m, pipeline.Document{Text: "Mira sana"}))
		if len(train) > 0 && len(train[0].Tokens) == 1 { // every gap that it has seen ends a sentence
			got = strings.Replace(got, " // ", " ", 1)
		}
		if got != "Mira sana" {
			t.Errorf("treebank %d: got %s", i, got)
		}
	}
}

// The fixture is a model of inventedTreebank(60) as format 1 stored it. The test fails if a feature changes.
func TestFormat1StillSegments(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.segmenter")
	if err != nil {
		t.Fatal(err)
	}
	m, err := segment.Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	if got := rowtest.Outline(segmented(m, pipeline.Document{Text: inventedText})); got != inventedWant || !bytes.Equal(stored(t, m), data) {
		t.Errorf("got %s, or other bytes when stored again", got)
	}
	if got := rowtest.Outline(segmented(m, pipeline.Document{Text: "Mira ke-\nsu"})); got != "Mira ke- su" && got != "Mira ke - su" {
		t.Errorf("format 1 joins no broken word, but got %s", got)
	}
}

func TestRulesApplyOnlyIfTheRecipeNamesThem(t *testing.T) {
	const text = "Mira sana Kesu. Tolo pela lomi. • Tolo ruma • Mira vato"
	listed := conventions.Conventions{Rules: segment.Lists, Roles: map[string]segment.Role{"Kesu.": segment.Connective}}
	train := inventedTreebank(400)
	with := Train(train, nil, Options{Text: Count(train), Conventions: listed})
	if got := rowtest.Outline(segmented(with, pipeline.Document{Text: text})); got != "Mira sana Kesu. Tolo pela lomi . // • Tolo ruma // • Mira vato" {
		t.Errorf("with conventions: got %s", got)
	}
	if got := rowtest.Outline(segmented(invented(), pipeline.Document{Text: text})); !strings.HasPrefix(got, "Mira sana Kesu . // Tolo") {
		t.Errorf("without: got %s", got)
	}
}

// Format 2 is stored as format 3 is, so changing the number gives such a model.
func TestFormat2KeepsItsNarrowerRules(t *testing.T) {
	const text, want = "Mira sana US$5m kesu.† Tolo pela lomi.", "Mira sana US$ 5 m kesu . † // Tolo pela lomi ."
	train := inventedTreebank(400)
	third := Train(train, nil, Options{Text: Count(train), Conventions: conventions.Conventions{Rules: segment.Numbers | segment.Footnotes}})
	if got := rowtest.Outline(segmented(third, pipeline.Document{Text: text})); got != want {
		t.Errorf("format 3: got %s", got)
	}
	data := slices.Concat([]byte{4}, stored(t, third)[1:])
	second := must(segment.Unmarshal(data))
	if got := rowtest.Outline(segmented(second, pipeline.Document{Text: text})); got == want || !bytes.Equal(stored(t, second), data) {
		t.Errorf("format 2: got %s, or other bytes when stored again", got)
	}
}

func TestTranscriptIsCutWhereTheTreebanksSentencesEnd(t *testing.T) {
	rows := segmented(invented(), pipeline.Document{Text: strings.Repeat("mira sana pela kesu tolo ruma oru vato ", 10)})
	if len(rows) != 20 || slices.ContainsFunc(rows, func(row sentence.Sentence) bool { return len(row.Tokens) != 4 || row.Status != sentence.Split }) {
		t.Errorf("got %s", rowtest.Outline(rows))
	}
}

func TestDamagedModelIsRefused(t *testing.T) {
	data, lopsided := stored(t, invented()), *invented()
	lopsided.Weights[segment.Gate] = make([]int8, 100)
	for want, damaged := range map[string][]byte{
		"format 4":     slices.Concat([]byte{8}, data[1:]),
		"ends early":   data[:len(data)-1],
		"left over":    slices.Concat(data, []byte{0}),
		"power of two": stored(t, &lopsided),
	} {
		if _, err := segment.Unmarshal(damaged); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	tiny := learned(nil, nil, 0)
	tiny.Endings, tiny.Expansions = tiny.Endings[:4], invented().Expansions
	f.Add(stored(f, tiny))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := segment.Unmarshal(data); err == nil && len(segmented(m, pipeline.Document{Text: inventedText})) == 0 {
			t.Error("the text is lost")
		}
	})
}

func TestAllocationsDoNotGrowWithTheText(t *testing.T) {
	s := invented().NewSegmenter()
	document := pipeline.Document{Text: strings.Repeat("Tolo sanaki “nimo” kesu. Ün ruma, (oru)\nvato?\n\n", 500)}
	if allocations := testing.AllocsPerRun(3, func() { s.Segment(&document) }); allocations > 2 {
		t.Errorf("%v allocations", allocations)
	}
}

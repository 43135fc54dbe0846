package segment

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/learn/treebank"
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

var invented = sync.OnceValue(func() *Model { return Train(inventedTreebank(400), inventedTreebank(20), Options{Seed: 1}) })

func segmented(m *Model, document pipeline.Document) []sentence.Sentence {
	m.NewSegmenter().Segment(&document)
	return document.Sentences
}

// Outline writes words with a space between them, "+" before the later words of a token, and " // " between sentences.
func Outline(rows []sentence.Sentence) string {
	var lines []string
	for _, row := range rows {
		var line strings.Builder
		for i, token := range row.Tokens {
			if token.ContinuesToken {
				line.WriteString("+")
			} else if i > 0 {
				line.WriteString(" ")
			}
			line.WriteString(token.Form)
		}
		lines = append(lines, line.String())
	}
	return strings.Join(lines, " // ")
}

const (
	inventedText = `Prf. Veka pelaki (oru) kesu. Zu mira 4:25 ta-ta vato? Tolo ruma, "nimo" lomi.`
	inventedWant = `Prf. Veka pela+ki ( oru ) kesu . // Ze+lu mira 4:25 ta-ta vato ? // Tolo ruma , " nimo " lomi .`
)

func TestLearnsALanguageFromItsTreebank(t *testing.T) {
	rows := segmented(invented(), pipeline.Document{Text: inventedText})
	if got := Outline(rows); got != inventedWant {
		t.Fatalf("got %s", got)
	}
	if ze, lu := rows[1].Tokens[0], rows[1].Tokens[1]; ze.CharEnd != 2 || lu.CharStart != 0 || lu.CharEnd != 2 {
		t.Errorf("the words of an expansion should share its offsets: %+v %+v", ze, lu)
	}
}

func stored(t testing.TB, m *Model) []byte {
	t.Helper()
	data, err := m.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTrainingFollowsTheSeed(t *testing.T) {
	train := func(seed uint64) []byte {
		return stored(t, Train(inventedTreebank(60), nil, Options{Seed: seed, Raw: []string{inventedText, "", "\xff"}}))
	}
	if first := train(1); !bytes.Equal(first, train(1)) || bytes.Equal(first, train(2)) {
		t.Error("the model should depend on the seed, and on nothing else")
	}
}

func TestTreebankWithoutUsableTextStillGivesAModel(t *testing.T) {
	broken := annotated("Mira sana")
	broken.Text = ""
	for _, train := range [][]*treebank.Sentence{nil, {broken}, {annotated("\u200b")}, {annotated("\u0097 Mira sana kesu")}} {
		m, err := Unmarshal(stored(t, Train(train, train, Options{Raw: []string{"Mira"}})))
		if err != nil {
			t.Fatal(err)
		}
		if got := Outline(segmented(m, pipeline.Document{Text: "Mira sana"})); got != "Mira sana" {
			t.Errorf("got %s", got)
		}
	}
}

// The fixture is Train(inventedTreebank(60), nil, Options{}) as version 1 stored it. It fails if a feature changes.
func TestVersion1StillSegments(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.segmenter")
	if err != nil {
		t.Fatal(err)
	}
	m, err := Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	if got := Outline(segmented(m, pipeline.Document{Text: inventedText})); got != inventedWant || !bytes.Equal(stored(t, m), data) {
		t.Errorf("got %s, or other bytes when stored again", got)
	}
}

func TestDamagedModelIsRefused(t *testing.T) {
	data, lopsided := stored(t, invented()), *invented()
	lopsided.gate.weights = make([]int8, 100)
	for want, damaged := range map[string][]byte{
		"format 2":     slices.Concat([]byte{4}, data[1:]),
		"ends early":   data[:len(data)-1],
		"left over":    slices.Concat(data, []byte{0}),
		"power of two": stored(t, &lopsided),
	} {
		if _, err := Unmarshal(damaged); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	tiny := Train(nil, nil, Options{})
	tiny.endings, tiny.expansions = tiny.endings[:probes], invented().expansions
	f.Add(stored(f, tiny))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := Unmarshal(data); err == nil && len(segmented(m, pipeline.Document{Text: inventedText})) == 0 {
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

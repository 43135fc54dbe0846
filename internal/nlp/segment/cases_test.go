package segment_test

import (
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/english"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// casesIn reads the cases of one kind that the English model's format has rules for.
func casesIn(t *testing.T, kind string) (cases []string) {
	text := string(must(os.ReadFile("testdata/" + kind + ".txt")))
	if format, _ := binary.Varint(must(english.Model(t).Segmenter.MarshalBinary())); format >= 3 {
		text += string(must(os.ReadFile("testdata/" + kind + "-format3.txt")))
	}
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			cases = append(cases, strings.NewReplacer(`\n`, "\n", `\r`, "\r").Replace(line))
		}
	}
	return cases
}

func segmented(t *testing.T, text string) []sentence.Sentence {
	document := pipeline.Document{Text: text}
	english.Model(t).Segmenter.NewSegmenter().Segment(&document)
	if err := checkRows(text, document.Sentences); err != nil {
		t.Error(err)
	}
	return document.Sentences
}

func TestSentencesOfEachKind(t *testing.T) {
	for _, marked := range casesIn(t, "sentences") {
		var got, want []string
		for text := range strings.SplitSeq(marked, "‖") {
			want = append(want, strings.TrimSpace(text))
		}
		for _, row := range segmented(t, strings.ReplaceAll(marked, "‖", "")) {
			got = append(got, row.Text)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWordsOfEachKind(t *testing.T) {
	for _, line := range casesIn(t, "words") {
		text, want, _ := strings.Cut(line, " → ")
		if got := strings.ReplaceAll(rowtest.Outline(segmented(t, text)), " // ", " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBrokenWordKeepsTheOffsetsOfBothParts(t *testing.T) {
	for _, gap := range []string{"-\n", "-\r\n   ", "\u00ad\n", "- \n"} {
		row := segmented(t, "Él saw the pa"+gap+"tients today.")[0]
		if token := row.Tokens[3]; token.Form != "patients" || string([]rune(row.Text)[token.CharStart:token.CharEnd]) != "pa"+gap+"tients" {
			t.Errorf("%q: got %+v", gap, token)
		}
	}
}

func TestEnglishTreebanks(t *testing.T) {
	for name, floor := range map[string][2]float64{"en-ewt": {99.1, 89.5}, "en-gum": {99.7, 93.5}} {
		rows := segmented(t, string(must(os.ReadFile(corpora.Path(t, name+"/dev.txt")))))
		gold := must(treebank.Read(corpora.Path(t, name+"/dev.conllu")))
		scores := must(metric.UD(treebank.Rows(gold), rowtest.Pointers(rows)))
		words, sentences := scores.Words.F(), scores.Sentences.F()
		t.Logf("%s: words %.2f, sentences %.2f", name, words, sentences)
		if words < floor[0] || sentences < floor[1] {
			t.Errorf("%s: want at least %v", name, floor)
		}
	}
}

// Each document of GUM becomes one line of small letters without punctuation. Its start is not counted as a boundary.
func TestTranscripts(t *testing.T) {
	gold := must(treebank.Read(corpora.Path(t, "en-gum/dev.conllu")))
	right, guessed, wanted := 0, 0, 0
	for len(gold) > 0 {
		var text []rune
		starts := map[int64]bool{}
		for document := gold[0].DocID; len(gold) > 0 && gold[0].DocID == document; gold = gold[1:] {
			starts[int64(len(text)+1)] = true
			for _, token := range gold[0].Tokens {
				if token.UPOS != "PUNCT" && !token.ContinuesToken {
					text = append(text, ' ')
				}
				for _, r := range token.Form {
					if token.UPOS != "PUNCT" && (!unicode.IsPunct(r) || r == '\'' || r == '’') {
						text = append(text, unicode.ToLower(r))
					}
				}
			}
		}
		wanted += len(starts) - 1
		for _, row := range segmented(t, string(text))[1:] {
			if guessed++; starts[row.CharStart] {
				right++
			}
			if row.Status != sentence.Split {
				t.Fatalf("a guessed sentence has the status %s", row.Status)
			}
		}
	}
	f := 200 * float64(right) / float64(guessed+wanted)
	t.Logf("boundary F %.1f: %d right of %d guessed and %d wanted", f, right, guessed, wanted)
	if f < 53 {
		t.Error("want at least 53")
	}
}

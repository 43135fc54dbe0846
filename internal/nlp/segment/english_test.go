package segment_test

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/english"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var segmentStage = sync.OnceValue(func() pipeline.Stage { return must(stages.New(stages.Options{}, must(english.Open())))[0] })

func rowsOf(documents ...pipeline.Document) (rows []sentence.Sentence) {
	batch := pipeline.Batch{Documents: documents}
	must(0, segmentStage().Process(context.Background(), &batch))
	for _, document := range batch.Documents {
		rows = append(rows, document.Sentences...)
	}
	return rows
}

func folded(text string) string {
	return fold.Word(rowtest.Outline(rowsOf(pipeline.Document{Text: text})))
}

func TestEnglish(t *testing.T) {
	for _, c := range [][2]string{
		{"Dr. Okafor paid £3.50 and €4. Mrs. J. Lund didn’t.", "Dr. Okafor paid £ 3.50 and € 4 . // Mrs. J. Lund did+n't ."},
		{"The U.S. economy grew 3.5% (see Fig. 2).", "The U.S. economy grew 3.5 % ( see Fig. 2 ) ."},
		{"“Really?” she asked. “It’s a well-known trick—and old.”", `" Really ? " she asked . // " It+'s a well - known trick — and old . "`},
		{"They call it “the rock. ” Its walls are steep.", `They call it " the rock . " // Its walls are steep .`},
		{"We cannot go, and they won't.", "We can+not go , and they wo+n't ."},
		{"Read https://example.org/a-b_(c)?d=1, or write to a.b-c@example.org.", "Read https://example.org/a-b_(c)?d=1 , or write to a.b-c@example.org ."},
		{"the dog barked. the cat ran away.", "the dog barked . // the cat ran away ."},
		{"Getting There\nThe ferry leaves from the old harbour at\nnoon, unless the wind is from the west or\nNorth Sea fog comes in.", "Getting There // The ferry leaves from the old harbour at noon , unless the wind is from the west or North Sea fog comes in ."},
		{"Owls sleep by day\nThe dog barked at the postman\nBirds sing", "Owls sleep by day // The dog barked at the postman // Birds sing"},
		{"of the\n\nsame", "of the // same"},
		{"a\x00b\tc\u2028d", "a b c d"},
		{"猫头鹰。下雨。", "猫头鹰 。 // 下雨 。"},
		{"Сова спит. Идёт дождь!", "Сова спит . // Идёт дождь !"},
		{" \r\n\x00", ""},
	} {
		if got := folded(c[0]); got != c[1] {
			t.Errorf("%q\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestHeadingAboveALongLine(t *testing.T) {
	body := strings.Repeat("The path climbs through the woods. ", 8)
	if got := folded("Walks Around The\n" + body + "\nwhere to eat\n" + body); !strings.HasPrefix(got, "Walks Around The // The path") || !strings.Contains(got, "// where to eat // The") {
		t.Errorf("got %s", got)
	}
}

const prose = `Mr. Ødegård didn't want the café to close, so he wrote to the Harbour Board in May. "It's the only well-lit room in Port Ellen," he said, "and I have eaten there since 1998." The Board, led by Dr. Zoë Baptiste, answered on Friday: it would sell the building for $40,000 to Northern Lights Ltd. unless a naïve buyer came forward. Nobody did.

What happened next? Anna Berg and Tom Reyes raised 60% of the price in New York, Paris and São Paulo (mostly from ex-sailors). They couldn't believe it.`

// wrapped fills lines as editors do, and may also break them after a hyphen.
func wrapped(text string, width int, first, later string, hyphens bool) string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		line := first
		for word := range strings.FieldsSeq(paragraph) {
			head, tail, hyphenated := strings.Cut(word, "-")
			switch size := utf8.RuneCountInString(line); {
			case line == first:
				line += word
			case hyphens && hyphenated && head == "well":
				lines, line = append(lines, line+" "+head+"-"), later+tail
			case size+1+utf8.RuneCountInString(word) > width:
				lines, line = append(lines, line), later+word
			default:
				line += " " + word
			}
		}
		lines = append(lines, line, "")
	}
	return strings.Join(lines, "\n")
}

func TestSpellingsOfOneTextAgree(t *testing.T) {
	variants := map[string]string{
		"CRLF":            strings.ReplaceAll(wrapped(prose, 60, "", "", false), "\n", "\r\n"),
		"CR":              strings.ReplaceAll(wrapped(prose, 60, "", "", false), "\n", "\r"),
		"CRLF twice":      strings.ReplaceAll(wrapped(prose, 60, "", "", false), "\n", "\r\r\n"),
		"no-break spaces": strings.ReplaceAll(prose, " ", "\u00a0"),
		"doubled spaces":  strings.ReplaceAll(prose, " ", "  "),
		"decomposed":      norm.NFD.String(prose),
		"curly":           strings.NewReplacer(` "`, " “", `"`, "”", "'", "’").Replace(prose),
		"soft hyphens":    "\ufeff" + strings.ReplaceAll(prose, "er", "e\u00adr"),
		"broken hyphens":  wrapped(prose, 72, "", "  ", true),
	}
	for width := 20; width <= 160; width++ {
		variants[fmt.Sprint("wrapped at ", width)] = wrapped(prose, width, "", "", false)
		variants[fmt.Sprint("indented at ", width)] = wrapped(prose, width, "    ", "", false)
		variants[fmt.Sprint("hanging at ", width)] = wrapped(prose, width, "  ", "      ", false)
	}
	want := folded(prose)
	for name, text := range variants {
		if got := folded(text); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, want)
		}
	}
}

func TestWrappingChangesNothingInATreebanksText(t *testing.T) {
	for paragraph := range strings.SplitSeq(string(must(os.ReadFile(corpora.Path(t, "en-gum/dev.txt")))), "\n\n") {
		if strings.Contains(paragraph, "- ") { // a line that ends in a hyphen is read as a broken word
			continue
		}
		for _, width := range []int{40, 72} {
			if got, want := folded(wrapped(paragraph, width, "  ", "", false)), folded(paragraph); got != want {
				t.Errorf("at %d:\ngot  %s\nwant %s", width, got, want)
			}
		}
	}
}

func TestLayouts(t *testing.T) {
	const text = "It rained. We didn't go.\r\n\r\n  ca n't  stop,\u2028now\n"
	for layout, want := range map[pipeline.Layout]string{
		pipeline.SentencePerLine: "It rained . We did+n't go . // ca n't stop , now",
		pipeline.SpacedWords:     "It rained. We didn't go. // ca n't stop, now",
	} {
		partition, offset := int32(2), int64(9)
		rows := rowsOf(pipeline.Document{Source: "s", ID: "d", KafkaPartition: &partition, KafkaOffset: &offset, Layout: layout, Text: text, CharStart: 100})
		if got := rowtest.Outline(rows); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		if r := rows[1]; r.Source != "s" || r.DocID != "d" || *r.KafkaPartition != 2 || *r.KafkaOffset != 9 || r.CharStart != 130 || r.Status != sentence.OK {
			t.Errorf("got %+v", r)
		}
	}
}

// checkRows holds rows to the promise about offsets: each character that is not white space or a control
// lies in exactly one token, and no token ends inside a grapheme.
func checkRows(text string, rows []sentence.Sentence) error {
	chars := []rune(text)
	isGap := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	inside := make([]bool, 0, len(chars)+1)
	for rest, state := text, -1; rest != ""; {
		var cluster string
		cluster, rest, _, state = uniseg.FirstGraphemeClusterInString(rest, state)
		for i := range cluster {
			inside = append(inside, i > 0 && !isGap(chars[len(inside)-1]))
		}
	}
	var end int64
	for _, row := range rows {
		if row.Text != string(chars[row.CharStart:row.CharEnd]) || len(row.Tokens) == 0 || len(row.Tokens) > segment.MaxWords || row.Tokens[0].ContinuesToken {
			return fmt.Errorf("the row %.80q has wrong offsets or %d words", row.Text, len(row.Tokens))
		}
		for _, token := range row.Tokens {
			from, to := row.CharStart+int64(token.CharStart), row.CharStart+int64(token.CharEnd)
			if from < end || from >= to || to > row.CharEnd || !isFormOf(token.Form, string(chars[from:to])) || strings.ContainsFunc(token.Form, isGap) || inside[from] {
				return fmt.Errorf("the token %+.80q at %d overlaps, has wrong offsets, or starts inside a grapheme", token.Form, from)
			}
			if strings.TrimFunc(string(chars[end:from]), isGap) != "" {
				return fmt.Errorf("text before %d is lost", from)
			}
			end = to
		}
	}
	if strings.TrimFunc(string(chars[end:]), isGap) != "" {
		return fmt.Errorf("text after %d is lost", end)
	}
	return nil
}

// lineBreak matches a line break in a word, with the hyphen before it.
var lineBreak = regexp.MustCompile(`(-|\x{ad})[\s\pZ\p{Cc}]+`)

// isFormOf reports whether a form is the written text, but for line breaks and the hyphens before them.
func isFormOf(form, written string) bool {
	if form == written {
		return true
	}
	parts := lineBreak.Split(written, -1)
	for i := range parts {
		parts[i] = regexp.QuoteMeta(parts[i])
	}
	return regexp.MustCompile("^" + strings.Join(parts, "-?") + "$").MatchString(form)
}

var awkward = []string{
	" ", "\n", "\r\n", "\n\n", "\t", "\x00", "\u2028", "\u0085", "\u00a0", "\u200b", "\u00ad", "\ufeff", "\u200d", "\u0301", "\u0600", "\ufe0f",
	".", "!", ",", "-", "-\n", "\"", "’", "(", ")", "@", "://", "。", "1", "It", "n't", "cannot", "é", "猫", "ᄀ", "ᅡ", "क्", "ष", "🇩", "🇰", "👨", "🏽",
	"•", "a.", "b.", "2.", "(a)", "Dr.", "Fig.", "B.", "U.S.", "[", "]", "¹", "www.", "/", "C++", "ml", "´", "?", "pa", "tients", "* ", "said",
	"−", "$", "†", "2024-03-05", "T", "havent", ".pdf", "Ltd.",
}

func TestEachCharacterLiesInOneToken(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.OneOf(rapid.SampledFrom(awkward), rapid.StringN(0, 2, -1)), 0, 300).Draw(t, "parts"), "")
		for layout := range pipeline.Segmented {
			if err := checkRows(text, rowsOf(pipeline.Document{Text: text, Layout: layout})); err != nil {
				t.Fatalf("layout %d: %v", layout, err)
			}
		}
	})
}

func FuzzSegment(f *testing.F) {
	f.Add(strings.Join(awkward, ""), uint8(0))
	f.Add("See http://a.b/(c-\nd), Mr. Li's e-\n mail: a@b.c 👨‍👩‍👧🇩🇰🇩🇰", uint8(0))
	f.Fuzz(func(t *testing.T, text string, layout uint8) {
		text = strings.ToValidUTF8(text, "\ufffd")
		if err := checkRows(text, rowsOf(pipeline.Document{Text: text, Layout: pipeline.Layout(layout) % pipeline.Segmented})); err != nil {
			t.Error(err)
		}
	})
}

// inPieces segments a text as the pipeline does.
func inPieces(text, from string) []sentence.Sentence {
	var pieces []pipeline.Document
	for _, item := range input.Message("", "", []byte(text), input.Options{From: from}) {
		pieces = append(pieces, item.Document)
	}
	return rowsOf(pieces...)
}

func TestPiecesGiveTheRowsOfTheWholeText(t *testing.T) {
	for name, unit := range map[string]string{
		"paragraphs":         prose + "\n\n",
		"wrapped":            wrapped(prose, 60, "", "", false) + "\n",
		"a paragraph a line": "A Heading\n" + strings.Repeat(strings.ReplaceAll(prose, "\n\n", " ")+"\n", 2),
		"one paragraph":      strings.ReplaceAll(prose, "\n\n", " ") + " ",
	} {
		text := strings.Repeat(unit, 300_000/len(unit)) // more than a passage
		if !reflect.DeepEqual(inPieces(text, "text"), rowsOf(pipeline.Document{Text: text})) {
			t.Errorf("%s: the rows differ", name)
		}
	}
}

// hostile lists inputs that have hung or crashed other parsers. Repeated, each is one endless sentence.
var hostile = []struct{ name, head, unit string }{
	{"dotted-numbers", "", "192."},
	{"url", "https://example.org/", "a-b/c?d=e&"},
	{"base64", "", "QUJD9x+/Zz0s"},
	{"brackets", "", "("},
	{"spaced-brackets", "", "( "},
	{"transcript", "", "so i went there and she said well I don't know Okay thanks "},
	{"one-word", "", "s"},
	{"flags", "", "🇩🇰"},
	{"at-signs", "", "a@"},
}

func TestEndlessSentencesAreSplitAndNothingIsLost(t *testing.T) {
	for _, c := range hostile {
		for _, from := range []string{"text", "lines", "tokens"} {
			text := c.head + strings.Repeat(c.unit, 270_000/len(c.unit))
			rows := inPieces(text, from)
			if err := checkRows(text, rows); err != nil {
				t.Errorf("%s as %s: %v", c.name, from, err)
			}
			if i := slices.IndexFunc(rows, func(row sentence.Sentence) bool { return row.Status != sentence.Split }); i >= 0 {
				t.Errorf("%s as %s: row %d of %d is %s", c.name, from, i, len(rows), rows[i].Status)
			}
		}
	}
}

func TestOnlyTheOverlongSentenceIsSplit(t *testing.T) {
	for words, want := range map[int]sentence.Status{segment.MaxWords - 2: sentence.OK, segment.MaxWords - 1: sentence.Split} {
		rows := rowsOf(pipeline.Document{Text: "It rained. The" + strings.Repeat(" very,", words/2) + strings.Repeat(" very", words%2) + ". We left."})
		for i, row := range rows {
			if outer := i == 0 || i == len(rows)-1; outer && row.Status != sentence.OK || !outer && row.Status != want {
				t.Errorf("with %d words, row %d of %d is %s", words+2, i, len(rows), row.Status)
			}
		}
	}
}

func TestGivenSentenceIsSplitBetweenTokens(t *testing.T) {
	long := sentence.Sentence{Text: strings.TrimSpace(strings.Repeat("é' ", 400))}
	long.CharEnd = 1199
	for at := range int32(400) {
		long.Tokens = append(long.Tokens,
			sentence.Token{Form: "é", UPOS: "X", CharStart: 3 * at, CharEnd: 3*at + 1},
			sentence.Token{Form: "'", CharStart: 3*at + 1, CharEnd: 3*at + 2, ContinuesToken: true})
	}
	rows := rowsOf(pipeline.Document{ID: "d", Layout: pipeline.Segmented, Sentences: []sentence.Sentence{long}})
	if err := checkRows(long.Text, rows); err != nil {
		t.Error(err)
	}
	if last := rows[len(rows)-1]; last.Status != sentence.Split || last.DocID != "d" || last.Tokens[0].UPOS != "X" {
		t.Errorf("got %+v", last)
	}
}

// BenchmarkSegment reads and segments each input at two sizes. Linear time shows as equal rates.
func BenchmarkSegment(b *testing.B) {
	for _, c := range append(hostile, []struct{ name, head, unit string }{
		{"prose", "", prose + "\n\n"}, {"short-lines", "", "a b\n"}, {"accents", "e", "\u0301"}, {"quotes", "", `" `},
		{"initials", "", "A.b"}, {"markers", "", "1. "}, {"citations", "", "a.[1]"}, {"broken-words", "", "ab-\n"},
	}...) {
		for i, size := range []int{1 << 20, 10 << 20} {
			text := []byte(c.head + strings.Repeat(c.unit, size/len(c.unit)))
			b.Run(c.name+[]string{"/1x", "/10x"}[i], func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					for _, item := range input.Message("", "", text, input.Options{}) {
						rowsOf(item.Document)
					}
				}
			})
		}
	}
}

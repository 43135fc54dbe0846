package input

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestPieces(t *testing.T) {
	for _, c := range []struct {
		name, from, unit string
		// ending is how each piece but the last must end.
		ending string
		clean  bool
	}{
		{"paragraphs", "text", "Owls sleep.\nSo do cafés.\n\n", "cafés.\n\n", true},
		{"paragraphs with CRLF", "text", "Owls sleep.\r\nSo do I.\r\n \r\n", "I.\r\n \r\n", true},
		{"CRLF converted twice", "text", "Owls sleep.\r\r\nSo do I.\r\r\n\r\r\n", "I.\r\r\n\r\r\n", true},
		{"a paragraph a line", "text", strings.Repeat("Owls sleep. ", 30) + "Yes\n", "Yes\n", true},
		{"one paragraph", "text", "Dr. Owl met Prof. Crow at approx. noon in the\nforest. ", "forest.", true},
		{"one paragraph in Chinese", "text", "猫头鹰在睡觉。", "。", true},
		{"no punctuation", "text", "and so on ", "", false},
		{"no white space", "text", "👨‍👩‍👧", "👧", false},
		{"accents and no white space", "text", "abe\u0301", "", false},
		{"one grapheme", "text", "\u0301", "", false},
		{"lines", "lines", "Owls sleep. So do I\r\n", "I\r\n", true},
		{"one line", "tokens", "Owls slumber. So do I . ", "", false},
	} {
		for _, edition := range []Edition{SecondEdition, ThirdEdition} {
			t.Run(fmt.Sprint(c.name, " in edition ", edition), func(t *testing.T) {
				least, most := minCutPassage, maxCutPassage
				if edition == SecondEdition || c.from != "text" {
					least, most = minPiece, maxPiece
				}
				text := strings.Repeat(c.unit, 2*maxPassage/len(c.unit))
				items := must(collect(File{Source: "a", Content: strings.NewReader(text), Size: int64(len(text))}, nil, Options{From: c.from, Edition: edition}))
				var joined strings.Builder
				for i, item := range items {
					piece, last := item.Document, i == len(items)-1
					if piece.CharStart != int64(utf8.RuneCountInString(joined.String())) || piece.Continues != (i > 0) || !utf8.ValidString(piece.Text) {
						t.Errorf("piece %d starts at %d, continues: %v", i, piece.CharStart, piece.Continues)
					}
					if piece.CutBefore != (i > 0 && !c.clean) || piece.CutAfter != (!last && !c.clean) {
						t.Errorf("piece %d is cut before: %v, after: %v", i, piece.CutBefore, piece.CutAfter)
					}
					if len(piece.Text) > most && (!last || c.name != "one line") || !last && (len(piece.Text) < least || !strings.HasSuffix(piece.Text, c.ending)) {
						t.Errorf("piece %d has %d bytes and ends in %q", i, len(piece.Text), piece.Text[len(piece.Text)-12:])
					}
					if want := i > 0 && strings.HasPrefix(c.name, "one paragraph"); piece.InParagraph != want {
						t.Errorf("piece %d starts in a paragraph: %v", i, piece.InParagraph)
					}
					if c.unit != "\u0301" && strings.HasPrefix(piece.Text, "\u0301") {
						t.Errorf("piece %d starts inside a grapheme", i)
					}
					joined.WriteString(piece.Text)
				}
				if joined.String() != text {
					t.Error("the pieces do not add up to the text")
				}
			})
		}
	}
}

func TestADocumentOrALineUpToTheLimitIsOnePassage(t *testing.T) {
	const paragraph = "Owls sleep ok.\n\n"
	sentence := "# text = " + strings.Repeat("a", 1023) + "\n1\t" + strings.Repeat("a", 1023) + "\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
	for _, c := range []struct {
		from, text string
		want       int
	}{
		{"text", strings.Repeat(paragraph, maxPassage/len(paragraph)), 1},
		{"text", strings.Repeat(paragraph, maxPassage/len(paragraph)) + "A", 8},
		{"lines", strings.Repeat("owl ", maxPassage/4-1) + "\nA\n", 2},
		{"conllu", strings.Repeat(sentence, 256), 1},
		{"conllu", strings.Repeat(sentence, 257), 5},
		{"conllu", strings.Repeat("# newpar\n"+strings.Repeat(sentence, 40), 7), 7},
		{"conllu", strings.Repeat("# newdoc\n"+strings.Repeat(sentence, 200), 2), 2},
	} {
		if items := mustRead(t, c.text, Options{From: c.from}); len(items) != c.want {
			t.Errorf("%d bytes of %s: got %d pieces, want %d", len(c.text), c.from, len(items), c.want)
		}
	}
}

func TestBlankPiecesAreLeftOutButCounted(t *testing.T) {
	items := mustRead(t, strings.Repeat(" ", 3*maxPassage)+"Owl", Options{})
	piece := items[0].Document
	if start := piece.CharStart + int64(strings.Index(piece.Text, "Owl")); len(items) != 1 || piece.Continues || piece.CutBefore || start != 3*maxPassage {
		t.Errorf("%d items, and the word starts at %d", len(items), start)
	}
}

func TestEndlessLineTakesBoundedMemory(t *testing.T) {
	const size = 64 << 20
	liveHeap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, total := liveHeap(), 0
	for item, err := range Read(stdin, io.LimitReader(endless('a'), size), Options{}) {
		if total += len(must(item, err).Document.Text); total == size {
			if grown := liveHeap() - before; grown > 2<<20 {
				t.Errorf("the reader holds %d bytes", grown)
			}
		}
	}
	if total != size {
		t.Errorf("read %d bytes of %d", total, size)
	}
}

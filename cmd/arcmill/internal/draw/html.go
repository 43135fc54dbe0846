package draw

import (
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/sentence"
)

//go:embed page.html
var page string

// document is the part of the page for one document: its running text, if it has chains, and then its sentences.
type document struct {
	Paragraphs [][]run
	Sections   []section
}

type section struct {
	Place, Text string
	Status      sentence.Status
	Picture     template.HTML
	Notes       []string
}

// run is a stretch of running text. One within a mention has a class for its chain, and the numbers of the mentions that it ends.
type run struct {
	Text, Class, Title string
	Ends               []chain
}

// HTML draws rows as one page that loads nothing and runs no script.
func HTML(w io.Writer, rows []sentence.Sentence) error {
	var documents []document
	chains, highest := numberChains(rows), chain(0)
	for i := range rows {
		row := &rows[i]
		f, err := newFigure(row, chains[i])
		if err != nil {
			return err
		}
		if startsDocument(rows, i) {
			documents = append(documents, document{})
		}
		d := &documents[len(documents)-1]
		s := section{Place: place(row), Text: printable.Line(row.Text), Status: row.Status, Picture: template.HTML(newPicture(f).document())}
		for _, n := range f.notes {
			s.Notes = append(s.Notes, n.text)
			highest = max(highest, n.chain)
		}
		if row.StartsParagraph || d.Paragraphs == nil {
			d.Paragraphs = append(d.Paragraphs, nil)
		}
		d.Sections = append(d.Sections, s)
		d.Paragraphs[len(d.Paragraphs)-1] = appendRuns(d.Paragraphs[len(d.Paragraphs)-1], row, chains[i])
	}
	for i, d := range documents {
		if !slices.ContainsFunc(slices.Concat(d.Paragraphs...), func(r run) bool { return r.Class != "" }) {
			documents[i].Paragraphs = nil
		}
	}
	t, err := template.New("page").Parse(page)
	if err != nil {
		return err
	}
	return t.Execute(w, struct {
		Documents  []document
		ChainStyle template.CSS
	}{documents, chainStyle(highest)})
}

// appendRuns cuts a sentence wherever its innermost mention changes. Runs do not nest, so mentions may cross.
func appendRuns(runs []run, row *sentence.Sentence, chains []chain) []run {
	text, around := []rune(row.Text), innermost(row)
	done := 0
	take := func(end int32) string {
		start := done
		done = min(max(done, int(end)), len(text))
		return strings.Map(spaceForControl, string(text[start:done]))
	}
	for w := 0; w < len(around); w++ {
		i := around[w]
		if i < 0 {
			continue
		}
		runs = append(runs, run{Text: take(row.Tokens[w].CharStart)})
		r := run{Class: fmt.Sprintf("chain%d", chains[i]), Title: describeMention(row, row.Mentions[i], chains[i])}
		for ; r.Ends == nil && w < len(around) && around[w] == i; w++ {
			for j, m := range slices.Backward(row.Mentions) {
				if int(m.End) == w+1 {
					r.Ends = append(r.Ends, chains[j])
				}
			}
		}
		w--
		r.Text = take(row.Tokens[w].CharEnd)
		runs = append(runs, r)
	}
	return append(runs, run{Text: take(int32(len(text))) + " "})
}

func spaceForControl(r rune) rune {
	if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
		return ' '
	}
	return r
}

// chainStyle colours each chain, and outlines all of its mentions when the pointer is on one.
func chainStyle(highest chain) template.CSS {
	var style strings.Builder
	for c := chain(1); c <= highest; c++ {
		fmt.Fprintf(&style, ".chain%d { color: %s } article:has(.chain%[1]d:hover) .chain%[1]d { outline: 2px solid }\n", c, c.web())
	}
	return template.CSS(style.String())
}

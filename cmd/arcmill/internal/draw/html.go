package draw

import (
	_ "embed" // for the page
	"html/template"
	"io"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/sentence"
)

//go:embed page.html
var page string

// HTML draws rows as one page that loads nothing and runs no script.
func HTML(w io.Writer, rows []sentence.Sentence) error {
	type section struct {
		Place, Text string
		Status      sentence.Status
		Picture     template.HTML
	}
	sections := make([]section, len(rows))
	for i := range rows {
		p, err := newPicture(&rows[i])
		if err != nil {
			return err
		}
		sections[i] = section{place(&rows[i]), printable.Line(rows[i].Text), rows[i].Status, template.HTML(p.document())}
	}
	t, err := template.New("page").Parse(page)
	if err != nil {
		return err
	}
	return t.Execute(w, sections)
}

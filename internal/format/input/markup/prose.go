package markup

// The gaps between two stretches of text. Where several meet, the longest stays.
const (
	space     = " "
	lineBreak = "\n"
	paragraph = "\n\n"
)

// prose gathers the text of a page.
type prose struct {
	text []byte
	// gap is owed before the next text.
	gap string
	// preformatted says that line breaks count.
	preformatted bool
}

func (p *prose) breakLine() {
	if p.gap == lineBreak || p.gap == paragraph {
		p.gap = paragraph
	} else {
		p.gap = lineBreak
	}
}

// write folds white space as a browser does.
func (p *prose) write(text string) {
	for _, b := range []byte(text) {
		switch {
		case b == '\n' && p.preformatted:
			p.breakLine()
		case b == ' ' || b >= '\t' && b <= '\r':
			if p.gap == "" {
				p.gap = space
			}
		default:
			if len(p.text) > 0 {
				p.text = append(p.text, p.gap...)
			}
			p.text, p.gap = append(p.text, b), ""
		}
	}
}

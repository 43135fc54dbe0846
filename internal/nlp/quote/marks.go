package quote

import (
	"slices"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/sentence"
)

// style is a family of quotation marks. A mark closes only one of its own style, but straight and curly ones mix.
type style uint8

const (
	noMark style = iota
	double
	single
	angled
	cornered
	styles
)

// side says whether a mark opens or closes.
type side uint8

const (
	either side = iota
	opens
	closes
)

type mark struct {
	Place
	style     style
	side      side
	paragraph int32
	// doubtful marks what may be inches or an apostrophe: 27", the boys' van.
	doubtful bool
	// next is the side of the next mark of this style in the paragraph, or either if there is none.
	next side
}

// shape tells the style of a mark, and the side that it stands on in English.
func shape(form string) (style, side) {
	switch form {
	case `"`, "＂":
		return double, either
	case "“", "„", "‟", "``":
		return double, opens
	case "”", "''", "’’":
		return double, closes
	case "'":
		return single, either
	case "‘", "‚", "`":
		return single, opens
	case "’":
		return single, closes
	case "«", "‹":
		return angled, opens
	case "»", "›":
		return angled, closes
	case "「", "『":
		return cornered, opens
	case "」", "』":
		return cornered, closes
	}
	return noMark, either
}

// sideBySpacing trusts the spaces around a mark before its shape, since „this“ and »this« are written too.
func (ws words) sideBySpacing(w int32, byShape side) side {
	joinsLast := w > 0 && ws[w-1].CharEnd == ws[w].CharStart
	joinsNext := int(w)+1 < len(ws) && ws[w].CharEnd == ws[w+1].CharStart
	beforeWord := joinsNext && startsWith(ws[w+1].Form, isAlphanumeric)
	switch {
	case joinsNext && !joinsLast && (beforeWord || byShape != closes):
		return opens
	case joinsLast && !joinsNext:
		return closes
	case byShape != either || !joinsLast:
		return byShape
	case beforeWord && ws[w-1].UPOS == "PUNCT" && !isStop(ws[w-1].Form) && ws[w-1].Form != ",":
		return opens
	case !beforeWord:
		return closes
	}
	return either
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// clipped holds words that are written with an apostrophe in front.
var clipped = setOf(`em tis twas til till cause n bout`)

func (ws words) markAt(w int32) (m mark) {
	if m.style, m.side = shape(ws[w].Form); m.style == noMark {
		return m
	}
	m.side = ws.sideBySpacing(w, m.side)
	last, next := ws.form(w-1), ws.form(w+1)
	if m.style == single && m.side == opens && (clipped[next] || startsWith(next, unicode.IsDigit) && len(next) <= len("90s")) {
		return mark{}
	}
	m.doubtful = startsWith(last, unicode.IsDigit) || m.style == single && (strings.HasSuffix(last, "s") || strings.HasSuffix(last, "in"))
	return m
}

func findMarks(passage []sentence.Sentence) (marks []mark) {
	paragraph := int32(0)
	for i := range passage {
		if passage[i].StartsParagraph {
			paragraph++
		}
		ws := words(passage[i].Tokens)
		for w := range ws {
			if form := ws[w].Form; form == "" || 'a' <= form[0]|0x20 && form[0]|0x20 <= 'z' {
				continue
			}
			if m := ws.markAt(int32(w)); m.style != noMark {
				m.Place, m.paragraph = Place{int32(i), int32(w)}, paragraph
				marks = append(marks, m)
			}
		}
	}
	var later [styles]mark
	for i := len(marks) - 1; i >= 0; i-- {
		m := &marks[i]
		if later[m.style].paragraph == m.paragraph {
			m.next = later[m.style].side
		}
		later[m.style] = *m
	}
	return marks
}

// stretch is the words between two marks.
type stretch struct {
	// from is the place after the opening mark, and to that of the closing one.
	from, to  Place
	style     style
	paragraph int32
	ending    ending
	// broken says that a mark of the same style opened inside, so this one may have been left open by mistake.
	broken bool
}

type ending uint8

const (
	// unclosed stretches are taken to end with their first sentence.
	unclosed ending = iota
	closed
	// runsOn ends a paragraph without a mark, and the next paragraph opens with one: the same speaker goes on.
	runsOn
)

const (
	maxDepth = 4
	// maxUnmarked is the most sentences that a quotation may have if its later paragraphs do not open with a mark.
	maxUnmarked = 12
)

// pairMarks returns the stretches in the order of their starts.
func pairMarks(passage []sentence.Sentence) (stretches []stretch) {
	var open []int // indexes of stretches, the innermost last
	paragraph := int32(0)
	for _, m := range findMarks(passage) {
		ws := words(passage[m.Sentence].Tokens)
		if m.paragraph != paragraph && len(open) > 0 {
			outer := &stretches[open[0]]
			switch sameStyle := outer.style == m.style && !outer.broken; {
			case sameStyle && m.side == closes && isStop(ws.form(m.Word-1)) && m.Sentence-outer.from.Sentence < maxUnmarked:
				open = open[:1]
			case sameStyle && m.side != closes && m.paragraph == paragraph+1 && m.Word == 0 && passage[m.Sentence].StartsParagraph:
				outer.to, outer.ending = Place{m.Sentence - 1, int32(len(passage[m.Sentence-1].Tokens))}, runsOn
				fallthrough
			default:
				open = open[:0]
			}
		}
		paragraph = m.paragraph
		partner := len(open) - 1
		for partner >= 0 && stretches[open[partner]].style != m.style {
			partner--
		}
		switch {
		case m.side == opens || m.side == either && partner < 0 && !m.doubtful:
			if partner >= 0 {
				stretches[open[partner]].broken = true
			}
			if len(open) == maxDepth {
				open = slices.Delete(open, 0, 1)
			}
			open = append(open, len(stretches))
			stretches = append(stretches, stretch{
				from: Place{m.Sentence, m.Word + 1}, to: Place{m.Sentence, int32(len(ws))}, style: m.style, paragraph: paragraph,
			})
		case partner >= 0:
			s := &stretches[open[partner]]
			if m.doubtful && (m.next == closes || s.from.Sentence != m.Sentence && !isPunctuationOrEnd(ws, m.Word+1)) {
				continue
			}
			s.to, s.ending, open = m.Place, closed, open[:partner]
		}
	}
	return stretches
}

func isPunctuationOrEnd(ws words, w int32) bool { return ws.form(w) == "" || ws.isPunctuation(w) }

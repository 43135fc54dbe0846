package conllu

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// A trace is written on the word after its gap, or on the last word, as
//
//	Trace=type:position:governor:start-end:referent
//
// with "_" for no antecedent or no referent. A trace arc is written on its dependent as TraceDeps=head:label.
// Commas separate several of either.

func appendMisc(buf []byte, s *sentence.Sentence, id int32, joinsNext bool, traceArcs []sentence.Arc, mentions brackets) []byte {
	start := len(buf)
	if joinsNext {
		buf = append(buf, noSpaceAfter...)
	}
	buf = appendEntityTag(buf, start, s.Entities, id)
	if len(mentions.mentions) > 0 {
		buf = mentions.append(buf, start, id)
	}
	buf = appendQuotes(buf, start, s.Quotes, id)
	first := true
	for i := range s.Traces {
		if t := &s.Traces[i]; min(t.Position+1, int32(len(s.Tokens))) == id {
			buf = appendTrace(startValue(buf, start, traceAttribute, first), t)
			first = false
		}
	}
	for i, arc := range traceArcs {
		buf = appendNumber(startValue(buf, start, traceArcAttribute, i == 0), arc.Head)
		buf = appendEscaped(append(buf, ':'), arc.Label, ",|")
	}
	if len(buf) == start {
		buf = append(buf, '_')
	}
	return buf
}

func startValue(buf []byte, columnStart int, attribute string, first bool) []byte {
	if !first {
		return append(buf, ',')
	}
	if len(buf) > columnStart {
		buf = append(buf, '|')
	}
	return append(append(buf, attribute...), '=')
}

func appendTrace(buf []byte, t *sentence.Trace) []byte {
	buf = append(appendEscaped(buf, t.Type, ",|:"), ':')
	buf = append(appendNumber(buf, t.Position), ':')
	buf = append(appendNumber(buf, t.Governor), ':')
	if t.AntecedentStart == nil || t.AntecedentEnd == nil {
		buf = append(buf, '_')
	} else {
		buf = appendNumber(append(appendNumber(buf, *t.AntecedentStart), '-'), *t.AntecedentEnd)
	}
	if t.Referent == nil {
		return append(buf, ":_"...)
	}
	return appendNumber(append(buf, ':'), *t.Referent)
}

func appendNumber(buf []byte, n int32) []byte {
	if 0 <= n && n < 10 {
		return append(buf, '0'+byte(n))
	}
	return strconv.AppendInt(buf, int64(n), 10)
}

func (p *blockParser) readMisc(misc string, id int32) error {
	for attribute := range strings.SplitSeq(misc, "|") {
		key, values, _ := strings.Cut(attribute, "=")
		switch key {
		case entityAttribute:
			AddEntityTag(&p.s.Sentence, values, id)
		case valueAttribute:
			addValue(&p.s.Sentence, values, id)
		case quoteAttribute:
			addQuotes(&p.s.Sentence, values, id)
		case mentionAttribute:
			p.brackets = append(p.brackets, wordBrackets{values, id - 1, id, p.line})
		case traceAttribute, traceArcAttribute:
			if err := p.readTraces(key, values, id); err != nil {
				return err
			}
		}
	}
	return nil
}

// readEmptyNode keeps only the brackets of a node that is no word, since a mention of words may start or end there.
func (p *blockParser) readEmptyNode(misc string) {
	p.hasEmptyNodes = true
	for attribute := range strings.SplitSeq(misc, "|") {
		if values, found := strings.CutPrefix(attribute, mentionAttribute+"="); found {
			words := int32(len(p.s.Tokens))
			p.brackets = append(p.brackets, wordBrackets{values, words, words, p.line})
		}
	}
}

func (p *blockParser) readTraces(key, values string, id int32) (err error) {
	for text := range strings.SplitSeq(values, ",") {
		if key == traceAttribute {
			err = p.readTrace(text)
		} else {
			err = p.readArc(key, text, id, sentence.FromTrace)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *blockParser) readTrace(text string) error {
	fields := strings.Split(text, ":")
	valid := len(fields) == 5 && fields[0] != ""
	number := func(field string) *int32 {
		n, err := p.wordNumber("", field)
		valid = valid && err == nil
		return &n
	}
	if valid {
		t := sentence.Trace{Type: unescape(fields[0]), Position: *number(fields[1]), Governor: *number(fields[2])}
		if fields[3] != "_" {
			start, end, _ := strings.Cut(fields[3], "-")
			t.AntecedentStart, t.AntecedentEnd = number(start), number(end)
			valid = valid && *t.AntecedentStart <= *t.AntecedentEnd
		}
		if fields[4] != "_" {
			t.Referent = number(fields[4])
		}
		p.s.Traces = append(p.s.Traces, t)
	}
	if !valid {
		return fmt.Errorf("%s holds %.60q where type:position:governor:start-end:referent is due", traceAttribute, text)
	}
	return nil
}

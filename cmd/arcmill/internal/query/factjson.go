package query

import (
	"strconv"
	"unicode/utf8"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/internal/base/ascii"
)

// This file writes a fact as encoding/json does, whose reflection would take as long as finding the fact. A test holds the two equal.

func (f *Fact) appendJSON(text []byte) []byte {
	text = appendString(append(text, `{"source":`...), &f.Source)
	text = appendString(append(text, `,"doc_id":`...), &f.DocID)
	text = strconv.AppendInt(append(text, `,"sent_index":`...), f.Index, 10)
	text = appendString(append(text, `,"text":`...), &f.Text)
	text = appendString(append(text, `,"subject":`...), &f.Subject)
	text = appendString(append(text, `,"relation":`...), &f.Relation)
	text = appendString(append(text, `,"object":`...), f.Object)
	text = appendString(append(text, `,"lemma":`...), &f.Lemma)
	text = appendArguments(append(text, `,"arguments":`...), f.Arguments)
	text = strconv.AppendBool(append(text, `,"negated":`...), f.Negated)
	text = appendString(append(text, `,"mood":`...), (*string)(&f.Mood))
	text = appendConfidence(append(text, `,"confidence":`...), f.Confidence)
	text = strconv.AppendInt(append(text, `,"word":`...), int64(f.Word), 10)
	text = appendString(append(text, `,"speaker":`...), f.Speaker)
	text = appendString(append(text, `,"tense":`...), (*string)(f.Tense))
	return append(text, '}')
}

func appendConfidence(text []byte, confidence float32) []byte {
	return strconv.AppendFloat(text, float64(confidence), 'f', -1, 32)
}

func appendArguments(text []byte, arguments []extract.Argument) []byte {
	text = append(text, '[')
	for i := range arguments {
		a := &arguments[i]
		if i > 0 {
			text = append(text, ',')
		}
		text = appendString(append(text, `{"role":`...), &a.Role)
		text = appendString(append(text, `,"text":`...), &a.Text)
		text = strconv.AppendInt(append(text, `,"head":`...), int64(a.Head), 10)
		text = appendString(append(text, `,"entity":`...), &a.Entity)
		text = appendString(append(text, `,"referent":`...), a.Referent)
		text = appendString(append(text, `,"value":`...), a.Value)
		text = strconv.AppendInt(append(text, `,"char_start":`...), int64(a.CharStart), 10)
		text = strconv.AppendInt(append(text, `,"char_end":`...), int64(a.CharEnd), 10)
		text = appendString(append(text, `,"gloss":`...), a.Gloss)
		text = append(text, '}')
	}
	return append(text, ']')
}

// appendString writes nil as null. It leaves a string with a rare character to encoding/json.
func appendString(text []byte, s *string) []byte {
	if s == nil {
		return append(text, "null"...)
	}
	start, rest := len(text), *s
	text = append(text, '"')
	for {
		plain := ascii.Run(rest, '"', '\\')
		if text, rest = append(text, rest[:plain]...), rest[plain:]; rest == "" {
			return append(text, '"')
		}
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '"' || r == '\\':
			text = append(text, '\\', byte(r))
		case r == '\n':
			text = append(text, `\n`...)
		case r < ' ' || r == utf8.RuneError || r == '\u2028' || r == '\u2029':
			text, _ = appendJSON(text[:start], *s) // a string cannot fail
			return text[:len(text)-1]
		default:
			text = append(text, rest[:size]...)
		}
		rest = rest[size:]
	}
}

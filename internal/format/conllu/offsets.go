package conllu

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// token is a written token, which ends with the word before Tokens[end].
type token struct {
	form string
	// first is the index of the first word. It is set only for a multi-word token.
	first, end int32
	joinsNext  bool
}

// SetText builds Text and the offsets for words that are all whole tokens. joinsNext[i] says that no space follows word i.
func SetText(s *sentence.Sentence, joinsNext []bool) {
	tokens := make([]token, len(s.Tokens))
	for i := range tokens {
		tokens[i] = token{form: s.Tokens[i].Form, end: int32(i) + 1, joinsNext: joinsNext[i]}
	}
	s.Text = ""
	placeTokens(s, tokens)
}

// placeTokens gives the words their offsets. Text is rebuilt when it is missing or does not spell the tokens.
func placeTokens(s *sentence.Sentence, tokens []token) {
	if align(s, tokens) {
		return
	}
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && !tokens[i-1].joinsNext {
			text.WriteByte(' ')
		}
		text.WriteString(t.form)
	}
	s.Text = text.String()
	align(s, tokens)
}

func align(s *sentence.Sentence, tokens []token) bool {
	rest, at, first := s.Text, int32(0), int32(0)
	for _, t := range tokens {
		trimmed := rest
		if !strings.HasPrefix(rest, t.form) {
			trimmed = strings.TrimLeftFunc(rest, unicode.IsSpace)
		}
		at += length(rest[:len(rest)-len(trimmed)])
		var found bool
		if rest, found = strings.CutPrefix(trimmed, t.form); !found {
			return false
		}
		at = placeWords(s.Tokens[first:t.end], t.form, at)
		first = t.end
	}
	s.CharStart, s.CharEnd = 0, int64(at)
	return rest == ""
}

// placeWords splits a token's span among its words if they spell it, or else gives each the whole. It returns the span's end.
func placeWords(words []sentence.Token, form string, start int32) int32 {
	rest, spelled := form, true
	for i := 0; i < len(words) && spelled; i++ {
		rest, spelled = strings.CutPrefix(rest, words[i].Form)
	}
	end := start + length(form)
	for i := range words {
		words[i].CharStart, words[i].CharEnd = start, end
		if spelled && rest == "" {
			start += length(words[i].Form)
			words[i].CharEnd = start
		}
	}
	return end
}

func length(s string) int32 { return int32(utf8.RuneCountInString(s)) }

package main

import (
	"log"
	"slices"
	"strings"
	"unicode"
)

// lookUp returns the row of a table whose first cell lists the word, or nil.
func (g *grammar) lookUp(table, word string) []string {
	for _, row := range g.table(table).rows {
		if slices.Contains(strings.Fields(row[0]), word) {
			return row
		}
	}
	return nil
}

// isPlural judges a flat noun phrase by its last word.
func isPlural(words []string) bool {
	if len(words) == 0 {
		return false
	}
	last := words[len(words)-1]
	singularEnding := strings.HasSuffix(last, "ss") || strings.HasSuffix(last, "us") || strings.HasSuffix(last, "is")
	return strings.HasSuffix(last, "s") && !singularEnding || slices.Contains([]string{"we", "they", "you", "people", "children", "police"}, last)
}

// inflect returns a form of a verb as word/TAG.
func (g *grammar) inflect(verb, form string, plural bool) string {
	stem := strings.TrimSuffix(verb, "e")
	if endsInConsonantY := strings.HasSuffix(verb, "y") && !strings.ContainsAny(verb[len(verb)-2:], "aeou"); endsInConsonantY {
		stem = verb[:len(verb)-1] + "i"
	}
	past, participle := stem+"ed", stem+"ed"
	if row := g.lookUp("irregular", verb); row != nil {
		past, participle = strings.TrimSpace(row[1]), strings.TrimSpace(row[2])
	}
	switch {
	case form == "base":
		return verb + "/VB"
	case form == "done":
		return participle + "/VBN"
	case form == "past" && verb == "be" && plural:
		return "were/VBD"
	case form == "past":
		return past + "/VBD"
	case form != "now":
		log.Fatalf("%q is not a form of a verb; use base, now, past or done", form)
	case verb == "be" && plural:
		return "are/VBP"
	case plural:
		return verb + "/VBP"
	}
	return thirdPerson(verb, stem) + "/VBZ"
}

func thirdPerson(verb, stem string) string {
	switch {
	case verb == "be":
		return "is"
	case verb == "have":
		return "has"
	case strings.HasSuffix(stem, "i") || strings.ContainsAny(verb[len(verb)-1:], "sxo") || strings.HasSuffix(verb, "sh") || strings.HasSuffix(verb, "ch"):
		return stem + "es"
	}
	return verb + "s"
}

// bracket tags the words, capitalises the first, and writes the tree.
func (g *grammar) bracket(tokens []string) string {
	var (
		text    strings.Builder
		phrases []string
		started bool
	)
	for i, token := range tokens {
		switch {
		case token == ")":
			phrases = phrases[:len(phrases)-1]
			text.WriteString(")")
		case token[0] == '(':
			phrases = append(phrases, token[1:])
			text.WriteString(" " + token)
		default:
			word, tag, tagged := strings.Cut(token, "/")
			if !tagged {
				tag = g.tag(word, phrases[len(phrases)-1], tokens[i+1] == ")")
			}
			if !started && unicode.IsLetter(rune(word[0])) {
				word, started = strings.ToUpper(word[:1])+word[1:], true
			}
			text.WriteString(" (" + tag + " " + word + ")")
		}
	}
	if len(phrases) > 0 {
		log.Fatalf("a bracket is left open in%s", &text)
	}
	return "(" + text.String() + ")"
}

// tag gives a word the tag of its list, or else the usual tag for its place in a phrase.
func (g *grammar) tag(word, phrase string, last bool) string {
	listed := g.lookUp("tags", word)
	switch {
	case word[0] == '*' || word == "0":
		return "-NONE-"
	case strings.HasPrefix(phrase, "PRT"):
		return "RP"
	case word == "to" && strings.HasPrefix(phrase, "VP"):
		return "TO"
	case listed != nil:
		return strings.TrimSpace(listed[1])
	case strings.HasPrefix(phrase, "PP") || strings.HasPrefix(phrase, "SBAR") || strings.HasPrefix(phrase, "WHPP"):
		return "IN"
	case strings.HasPrefix(phrase, "ADVP"):
		return "RB"
	case unicode.IsUpper(rune(word[0])):
		return "NNP"
	case strings.HasPrefix(phrase, "ADJP") || !last:
		return "JJ"
	case isPlural([]string{word}):
		return "NNS"
	}
	return "NN"
}

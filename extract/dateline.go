package extract

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// longestDateline is in words.
const longestDateline = 16

// findDateline returns the dash that ends the place, date and agency at the start of a news report, or 0.
func (t *tree) findDateline() int32 {
	if first := t.form(1); first != "(" && (len(first) < 2 || first != strings.ToUpper(first) || !t.isNoun(1)) {
		return 0
	}
	for w := int32(2); w < min(longestDateline, int32(len(t.words)-1)) && !t.isVerb(w); w++ {
		switch next, _ := utf8.DecodeRuneInString(t.form(w + 1)); t.form(w) {
		case "-", "--", "–", "—":
			if isHyphen := t.form(w) == "-" && t.words[w].CharEnd == t.words[w+1].CharStart; !isHyphen && !unicode.IsLower(next) {
				return w
			}
		}
	}
	return 0
}

// pastDateline returns the true subject of w where the parser has taken the dateline for it, and hung the subject on that.
func (r *reader) pastDateline(subject, w int32) int32 {
	if subject == 0 || subject > r.dateline || w < r.dateline {
		return subject
	}
	for d := r.dateline + 1; d < w; d++ {
		if r.head(d) < r.dateline && !r.is(d, punct) {
			return d
		}
	}
	return subject
}

package udtree

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// startsAmount reports whether word i is a currency sign before a number: "$ 5", "US$ 5", "€ 5".
func (t *Tree) startsAmount(i int32) bool {
	if i >= t.Len() || t.Words[i+1].Tag != Number && t.Words[i].Tag != Currency {
		return false
	}
	sign, _ := utf8.DecodeLastRuneInString(t.Form(i))
	isSign := unicode.Is(unicode.Sc, sign) || t.Sentence.Tokens[i-1].XPOS == "$" && t.Form(i) != "#"
	return isSign && t.isNumber(i+1)
}

func (t *Tree) isNumber(i int32) bool {
	form := t.Form(i)
	return form != "" && (t.Words[i].Tag == Number || '0' <= form[0] && form[0] <= '9')
}

// numberEnd returns the last word of the number that starts at word i: "5", "2 1/2", "5 million".
func (t *Tree) numberEnd(i int32) int32 {
	for {
		switch next := strings.ToLower(t.Form(i + 1)); next {
		case "hundred", "thousand", "million", "billion", "trillion", "k", "m", "mm", "mn", "mln", "mil", "b", "bn", "bln", "tn":
		default:
			if !strings.Contains(next, "/") || !t.isNumber(i+1) {
				return i
			}
		}
		i++
	}
}

// amount adds the unit of "$ 5 million *U*", and returns the amount's last word. A range has one unit, at its end.
func (f *finder) amount(sign int32) int32 {
	end := f.numberEnd(sign + 1)
	second := end + 2
	if f.startsAmount(second) {
		second++
	}
	if f.isNumber(second) && f.isRange(sign, end+1, f.numberEnd(second)) {
		end = f.numberEnd(second)
	}
	f.add(tracetype.Unit, end, sign, 0)
	return end
}

// isRange tells "costs $ 5 to $ 10" from "rose $ 5 to $ 10", in which the second amount belongs to the verb.
func (f *finder) isRange(sign, link, end int32) bool {
	switch strings.ToLower(f.Form(link)) {
	case "-", "–":
		return true
	case "and":
		return f.Is(sign-1, "between")
	case "to":
		if f.Is(sign-1, "from") || f.Is(sign-1, "by") {
			return false
		}
		if rangeTakers[f.Lemma(sign-1)] {
			return true
		}
		for i := sign; i <= end; i++ {
			head := f.Words[i].Head
			if i != link && sign <= head && head <= end && (i < link) != (head < link) {
				return true
			}
		}
	}
	return false
}

// rangeTakers are words after which "$ 5 to $ 10" is a range, whatever the parse.
var rangeTakers = setOf("at cost estimated fetch worth")

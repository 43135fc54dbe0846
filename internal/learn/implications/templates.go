package main

import (
	"cmp"
	"regexp"
	"strings"
)

// template matches MegaVeridicality's sentences, such as "Someone did n't know that a particular thing happened".
var template = regexp.MustCompile(
	`^(?:Someone|John|A particular person) (was )?(?:did )?(n't )?([a-z]+(?: [a-z]+)??) (that|to|a particular person to) (?:a particular thing happened|do|have)`)

// The mean scores from which a verb counts as implying its clause, or the opposite.
const (
	// People tend to believe what is decided, allowed or promised, and give it up to 2.2.
	leastImplied = 2.3
	leastClear   = 2.0
	// People also believe what is only said. But a clause that is still believed when its verb is negated is the writer's own.
	leastPresupposed = 1.5
)

// fromTemplates gives the signs of MegaVeridicality's verbs. A passive is listed by its participle, and an active by its lemma.
func fromTemplates(sentences []judged, lemmas map[string]string) map[construction]string {
	plain, negated := map[construction][]float64{}, map[construction][]float64{}
	for _, s := range sentences {
		m := template.FindStringSubmatch(s.Text)
		if m == nil || len(s.Events) == 0 {
			continue
		}
		c, scores := construction{strings.Replace(m[4], "a particular person", "object", 1), m[3]}, plain
		if m[1] != "" {
			c.frame = "passive " + c.frame
		}
		if m[2] != "" {
			scores = negated
		}
		scores[c] = append(scores[c], s.Events[0][1])
	}
	signs := map[construction]string{}
	for c, scores := range plain {
		for _, word := range spellings(c.word, lemmas) {
			if opposite := negated[construction{c.frame, word}]; opposite != nil {
				if sign := signOf(c.frame, mean(scores), mean(opposite)); sign != "" {
					signs[construction{c.frame, word}] = sign
				}
				break
			}
		}
	}
	return signs
}

// spellings returns the forms that a verb in the past tense may have in the negated sentence, the likeliest first.
func spellings(past string, lemmas map[string]string) (all []string) {
	verb, particle, _ := strings.Cut(past, " ")
	stem := strings.TrimSuffix(verb, "ed")
	for _, form := range []string{verb, cmp.Or(lemmas[verb], verb), stem + "e", stem, stem[:len(stem)-1], stem[:len(stem)-1] + "y"} {
		all = append(all, strings.TrimSpace(form+" "+particle))
	}
	return all
}

// signOf returns "" for a verb that implies nothing.
func signOf(frame string, plain, negated float64) string {
	if strings.HasSuffix(frame, "that") {
		if plain >= leastClear && negated >= leastPresupposed {
			return "++"
		}
		return ""
	}
	second := "?"
	if negated >= leastClear {
		second = "+"
	} else if negated <= -leastClear {
		second = "-"
	}
	if plain >= leastImplied {
		return "+" + second
	} else if plain <= -leastClear {
		return "-" + second
	}
	return ""
}

func mean(scores []float64) (sum float64) {
	for _, score := range scores {
		sum += score
	}
	return sum / float64(len(scores))
}

package value

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// symbolUse gathers what a passage says of the shared signs.
type symbolUse struct {
	// declared holds the currency of "All sums are in Canadian dollars".
	declared [families]string
	// contested says that the passage also speaks of a currency other than the usual one.
	contested [families]bool
}

var familyOf = map[string]family{
	"USD": dollar, "CAD": dollar, "AUD": dollar, "NZD": dollar, "HKD": dollar, "SGD": dollar, "TWD": dollar, "JMD": dollar,
	"MXN": dollar, "ARS": dollar, "CLP": dollar, "COP": dollar, "JPY": yen, "CNY": yen, "INR": rupee, "PKR": rupee, "LKR": rupee, "NPR": rupee,
}

// note looks for a declaration that ends with a currency's name or code.
func (u *symbolUse) note(l *line, i int) {
	start := i
	for start > i-maxCountryAtoms && !l.is(start-1, "in", "are") && start > 0 {
		start--
	}
	if !l.is(start-1, "in", "are") {
		return
	}
	use, _ := l.nameAt(start)
	code := cmp.Or(use.code, l.codeAt(start).code)
	switch f := familyOf[code]; {
	case f == 0:
	case !l.mentionsAmounts(start):
		u.contested[f] = u.contested[f] || code != usual[f]
	case u.declared[f] != "" && u.declared[f] != code:
		u.contested[f], u.declared[f] = true, ""
	default:
		u.declared[f] = code
	}
}

// mentionsAmounts tells "prices are in Canadian dollars" from "he is paid in Canadian dollars".
func (l *line) mentionsAmounts(before int) bool {
	for i := max(0, before-12); i < before; i++ {
		if l.is(i, "all", "figures", "amounts", "prices", "sums", "values", "costs", "fees", "results", "reports", "numbers", "millions", "thousands", "(") {
			return true
		}
	}
	return false
}

// otherHomes holds the words that make "¥" or "Rs" doubtful. A bare "$" is meant as USD wherever a story takes place.
var otherHomes = [families][]string{
	yen:   {"China", "Chinese", "Beijing", "Shanghai", "Shenzhen"},
	rupee: {"Pakistan", "Pakistani", "Karachi", "Lahore", "Islamabad", "Lanka", "Colombo", "Nepal", "Kathmandu", "Mauritius"},
}

func hasWord(passage []sentence.Sentence, words []string) bool {
	return slices.ContainsFunc(passage, func(s sentence.Sentence) bool {
		return slices.ContainsFunc(s.Tokens, func(t sentence.Token) bool { return slices.Contains(words, t.Form) })
	})
}

// settle gives each sum its currency and value.
func (u *symbolUse) settle(passage []sentence.Sentence, matches []match) {
	var converted, searched [families]bool
	for i := range matches {
		s := &matches[i].sum
		if f := familyOf[s.currency.code]; f != 0 && s.currency.code != usual[f] {
			u.contested[f] = true
		}
		if f := s.currency.family; otherHomes[f] != nil && !searched[f] {
			searched[f], u.contested[f] = true, u.contested[f] || hasWord(passage, otherHomes[f])
		}
		if !s.converted {
			continue
		}
		if original := matches[i-1].sum.currency; s.currency.family != 0 && original.code != "" && original.code != usual[s.currency.family] {
			converted[s.currency.family] = true // "C$3m ($2m)" shows that the bare sign is the usual one.
		} else if original.family != 0 && s.currency.code == usual[original.family] {
			u.contested[original.family] = true // "$3m (US$2m)" shows that it is not.
		}
	}
	for i := range matches {
		m := &matches[i]
		code, f := m.sum.currency.code, m.sum.currency.family
		if code == "" && f != 0 {
			if code = u.declared[f]; code == "" && (!u.contested[f] || converted[f]) {
				code = usual[f]
			}
		}
		if code != "" && m.sum.figure != "" {
			m.value = code + " " + m.sum.figure
		}
	}
}

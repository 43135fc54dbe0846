package value

import (
	"math/big"
	"slices"
	"strings"
)

// number is a run of atoms that spells a number: its figures or words, and then perhaps multipliers.
type number struct {
	from, to int
	// scaled is where the multipliers after figures start, or else to.
	scaled int
}

// shortMultipliers count only when written straight after figures, and next to a currency: "$3m", but not "3m wide".
var shortMultipliers = map[string]int32{"k": 3, "m": 6, "mm": 6, "mil": 6, "b": 9, "t": 12, "cr": 7}

var vulgarFractions = map[string]string{"½": "1/2", "¼": "1/4", "¾": "3/4"}

// numberAt finds the ends of the number that starts at an atom. Few numbers turn out to be amounts, so it does no arithmetic.
func (l *line) numberAt(i int) (n number, found bool) {
	if l.at(i).class != digits && !l.isLeadingPoint(i) {
		end := l.endOfWords(i)
		return number{i, end, end}, end > i
	}
	end := l.skip(i, ".") + 1
	for l.at(end+1).class == digits && l.joins(end, ".", ",", "/", "'", "’", "\u00a0", "\u202f") {
		end += 2
	}
	for len(l.at(end-1).text) <= 3 && l.isLaterGroup(i, end) {
		end++
	}
	if vulgarFractions[l.at(end).text] != "" {
		end++
	} else if end == i+1 && len(l.at(end).text) == 1 && l.at(end).class == digits &&
		l.joins(end+1, "/") && l.at(end+2).class == digits { // 3 1/2
		end += 3
	}
	n = number{i, end, end}
	if l.isSuffix(end) && len(l.at(end).text) <= 3 && shortMultipliers[strings.ToLower(l.at(end).text)] > 0 ||
		l.at(end).text == "m" && l.at(i-1).class == currencySign {
		n.to++
	}
	for more := 2; more > 0 && l.at(l.skipHyphen(n.to)).class == multiplier; more-- { // "2 lakh crore"
		n.to = l.skipHyphen(n.to) + 1
	}
	return n, true
}

// isLeadingPoint reports whether an atom is the point of ".5", and not that of "Rs.5".
func (l *line) isLeadingPoint(i int) bool {
	before := l.at(i - 1).class
	return l.at(i).text == "." && l.at(i+1).class == digits && l.at(i+1).glued &&
		(!l.at(i).glued || before == currencySign || l.is(i-1, "(", "-", "−", "+"))
}

// isLaterGroup reports whether three digits go on with the number at start, as in "750 000" and "€1 250".
func (l *line) isLaterGroup(start, i int) bool {
	next := l.at(i + 1).class
	return l.isGroup(i) &&
		(l.at(i).text[0] == '0' || l.isGroup(i+1) || l.at(start-1).class == currencySign || next == currencySign || next == currencyName)
}

func (l *line) isGroup(i int) bool { return l.at(i).class == digits && len(l.at(i).text) == 3 }

func (l *line) skipHyphen(i int) int {
	if l.joins(i, "-") {
		return i + 1
	}
	return i
}

// maxNumberWords bounds the work on a page of nothing but numbers.
const maxNumberWords = 24

// endOfWords finds the end of a number in words, such as "two hundred and five", "half a million" or "one point five".
func (l *line) endOfWords(start int) (end int) {
	end = start
	for i := start; i < start+maxNumberWords; i++ {
		switch a, next := l.at(i), l.at(i+1).class; {
		case a.class == numberWord || a.class == multiplier:
			end = i + 1
		case l.is(i, "half") && (i == start && l.is(i+1, "a") || l.is(i-1, "a") && l.is(i-2, "and")):
			end = i + 1
		case l.is(i, "a") && (l.is(i-1, "half") && i > start || next == multiplier && i == start):
			end = i + 1
		case i > start && (l.is(i, "a") && l.is(i-1, "and") || l.is(i, "and") && l.is(i+1, "a") && l.is(i+2, "half")):
		case i > start && next == numberWord &&
			(l.joins(i, "-") && l.at(i-1).n >= 20 || l.is(i, "point") || l.is(i, "and") && l.at(i-1).class == multiplier):
		default:
			return end
		}
	}
	return end
}

// evaluate returns a number's exact value, or nil if it is not well formed.
func (l *line) evaluate(n number) *big.Rat {
	if first := l.at(n.from); first.class != digits && first.text != "." {
		return l.evaluateWords(n)
	}
	var written strings.Builder
	for i := n.from; i < n.scaled; i++ {
		if fraction := vulgarFractions[l.at(i).text]; fraction != "" {
			written.WriteString(" " + fraction)
			continue
		}
		if i > n.from && !l.at(i).glued {
			written.WriteByte(' ')
		}
		written.WriteString(l.at(i).text)
	}
	value := parseFigures(written.String())
	for i := n.scaled; i < n.to && value != nil; i++ {
		if a := l.at(i); a.class == multiplier {
			value.Mul(value, powerOfTen(a.n))
		} else {
			value.Mul(value, powerOfTen(shortMultipliers[strings.ToLower(a.text)]))
		}
	}
	return value
}

func powerOfTen(power int32) *big.Rat {
	n := int64(1)
	for range power {
		n *= 10
	}
	return big.NewRat(n, 1)
}

const maxFigures = 30

// parseFigures reads 1,234.5 and 1.234,5, the Indian 1,00,000, groups between spaces or apostrophes, and 3 1/2.
func parseFigures(written string) *big.Rat {
	if len(written) > maxFigures {
		return nil
	}
	if whole, fraction, found := strings.Cut(written, " "); found && strings.Contains(fraction, "/") {
		sum, part := parseFigures(whole), parseFigures(fraction)
		if sum == nil || part == nil {
			return nil
		}
		return sum.Add(sum, part)
	}
	if strings.Contains(written, "/") {
		if !slices.Contains([]string{"1/2", "1/4", "3/4", "1/8", "3/8", "5/8", "7/8"}, written) {
			return nil
		}
		fraction, _ := new(big.Rat).SetString(written)
		return fraction
	}
	whole, decimals := written, ""
	if at := strings.LastIndexAny(written, ".,"); at >= 0 && strings.Count(written, written[at:at+1]) == 1 &&
		(written[at] == '.' || len(written)-at-1 < 3 || strings.Contains(written, ".") || written[:at] == "0") {
		whole, decimals = written[:at], written[at+1:]
	}
	groups := strings.FieldsFunc(whole, func(r rune) bool { return r < '0' || r > '9' })
	for i, group := range groups {
		if len(groups) > 1 && len(group) != 3 && (len(group) > 3 || i == len(groups)-1 || i > 0 && len(group) != 2) {
			return nil
		}
	}
	value, _ := new(big.Rat).SetString("0" + strings.Join(groups, "") + "." + decimals + "0")
	return value
}

func (l *line) evaluateWords(n number) *big.Rat {
	// Total holds the thousands and millions that are complete, and group the number that the next multiplier applies to.
	total, group := new(big.Rat), new(big.Rat)
	room := int32(100) // A further number word must be below this: 10 after "twenty".
	var place *big.Rat // the worth of the next digit after "point"
	lastPower := int32(0)
	for i := n.from; i < n.to; i++ {
		switch a := l.at(i); {
		case a.class == numberWord && place != nil && a.n < 10:
			group.Add(group, new(big.Rat).Mul(place, big.NewRat(int64(a.n), 1)))
			place.Mul(place, big.NewRat(1, 10))
		case a.class == numberWord && place == nil && a.n < room:
			group.Add(group, big.NewRat(int64(a.n), 1))
			if room = 0; a.n >= 20 {
				room = 10
			}
		case a.class == numberWord, a.class == multiplier && group.Sign() == 0 && (total.Sign() == 0 || a.n <= lastPower):
			return nil // "nineteen ninety", "several million"
		case a.class == multiplier:
			if room, place = 100, nil; a.n == 2 {
				group.Mul(group, powerOfTen(a.n))
				continue
			}
			if a.n > lastPower { // "two thousand million"
				group.Add(group, total)
				total.SetInt64(0)
			}
			total.Add(total, group.Mul(group, powerOfTen(a.n)))
			group, lastPower = new(big.Rat), a.n
		case l.is(i, "half"):
			if group.Sign() == 0 && total.Sign() != 0 {
				return nil // "a million and a half"
			}
			group.Add(group, big.NewRat(1, 2))
		case l.is(i, "a") && i == n.from:
			group.SetInt64(1)
		case l.is(i, "point"):
			place = big.NewRat(1, 10)
		}
	}
	return total.Add(total, group)
}

// decimal writes a value with just the digits that it has.
func decimal(value *big.Rat) string {
	places, _ := value.FloatPrec()
	return value.FloatString(places)
}

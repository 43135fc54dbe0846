package metric

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/sentence"
)

// ChainScores compares the chains of mentions in documents. Mentions match by their heads, and chains of one do not count.
type ChainScores struct {
	MUC    Shares `json:"muc"`
	BCubed Shares `json:"b_cubed"`
	CEAF   Shares `json:"ceaf_e"`
	// Pronouns counts "he", "she", "it", "they" and their forms. A referent is right if it holds the head of a noun in the gold chain.
	Pronouns Count `json:"pronouns"`
	// bands holds the mentions that have a referent, by their confidence.
	bands [5]struct{ mentions, surplus float64 }
}

// CoNLL returns the mean F of the three measures.
func (c *ChainScores) CoNLL() float64 { return (c.MUC.F() + c.BCubed.F() + c.CEAF.F()) / 3 }

// CalibrationError returns how far the confidence of the mentions that have a referent lies from the share of them that
// is right. It is the mean over five bands of confidence, each weighted by its mentions.
func (c *ChainScores) CalibrationError() float64 {
	var mentions, off float64
	for _, band := range c.bands {
		mentions, off = mentions+band.mentions, off+math.Abs(band.surplus)
	}
	return 100 * off / max(mentions, 1)
}

// Shares is a Count for a measure that gives partial credit, and not the same to both sides.
type Shares struct{ Recalled, Gold, Precise, System float64 }

// P returns the precision.
func (s Shares) P() float64 { return 100 * s.Precise / max(s.System, 1) }

// R returns the recall.
func (s Shares) R() float64 { return 100 * s.Recalled / max(s.Gold, 1) }

// F returns their harmonic mean.
func (s Shares) F() float64 { return 2 * s.P() * s.R() / max(s.P()+s.R(), 1e-9) }

// MarshalJSON writes the scores to two decimals.
func (s Shares) MarshalJSON() ([]byte, error) {
	round := func(x float64) float64 { return math.RoundToEven(100*x) / 100 }
	return json.Marshal(map[string]float64{"p": round(s.P()), "r": round(s.R()), "f": round(s.F())})
}

// Place identifies a mention within a document. Both numbers count from 0.
type Place struct {
	Sentence, Head int32
	// Coordination tells "Ann and Bob" from "Ann".
	Coordination bool
}

// PlaceOf finds the head of the words [start, end) in the parse of a document's sentence.
func PlaceOf(parsed []sentence.Sentence, number int, start, end int32) Place {
	tokens, p, best := parsed[number].Tokens, Place{Sentence: int32(number), Head: start}, -1
	for w := start; w < end; w++ {
		if t := &tokens[w]; t.Head <= start || t.Head > end {
			rank := 1
			switch t.UPOS {
			case "NOUN", "PROPN", "PRON":
				rank = 2
			case "PUNCT":
				rank = 0
			}
			if rank > best {
				p.Head, best = w, rank
			}
		}
	}
	p.Coordination = slices.ContainsFunc(tokens[start:end], func(t sentence.Token) bool { return t.Head == p.Head+1 && t.Deprel == "conj" })
	return p
}

// Chains holds one side's chains of a document.
type Chains struct {
	// Of gives each mention its chain, counted from 0.
	Of      map[Place]int
	members [][]Place
	parsed  []sentence.Sentence
}

// ChainsOf reads the Mentions of marked, with their heads in a parse of the same words. Of two with one head, the first counts.
func ChainsOf(marked, parsed []sentence.Sentence) *Chains {
	c, numbers := &Chains{Of: map[Place]int{}, parsed: parsed}, map[int64]int{}
	for i := range marked {
		for _, m := range marked[i].Mentions {
			p := PlaceOf(parsed, i, m.Start, m.End)
			if _, isTaken := c.Of[p]; isTaken {
				continue
			}
			if _, isKnown := numbers[m.Chain]; !isKnown {
				numbers[m.Chain], c.members = len(c.members), append(c.members, nil)
			}
			c.Of[p], c.members[numbers[m.Chain]] = numbers[m.Chain], append(c.members[numbers[m.Chain]], p)
		}
	}
	return c
}

var (
	thirdPerson   = strings.Fields("he him his she her hers it its they them their theirs")
	otherPronouns = strings.Fields("i me my mine we us our you your this that these those who which")
)

func (c *Chains) form(p Place) string {
	return strings.ToLower(c.parsed[p.Sentence].Tokens[p.Head].Form)
}

// IsThirdPerson reports whether ChainScores.Pronouns counts a mention.
func (c *Chains) IsThirdPerson(p Place) bool { return slices.Contains(thirdPerson, c.form(p)) }

// nouns returns the words of the heads, other than pronouns, in a mention's chain.
func (c *Chains) nouns(p Place) (nouns []string) {
	if number, isMarked := c.Of[p]; isMarked && len(c.members[number]) > 1 {
		for _, member := range c.members[number] {
			if form := c.form(member); !slices.Contains(thirdPerson, form) && !slices.Contains(otherPronouns, form) {
				nouns = append(nouns, wordsIn(form)...)
			}
		}
	}
	return nouns
}

// Names reports whether a referent holds the head of a noun in a mention's chain.
func (c *Chains) Names(p Place, referent string) bool {
	given := wordsIn(strings.ToLower(referent))
	return slices.ContainsFunc(c.nouns(p), func(noun string) bool { return slices.Contains(given, noun) })
}

func wordsIn(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && r != '_' })
}

// Add scores the parse of one document's gold words.
func (c *ChainScores) Add(gold, parsed []sentence.Sentence) {
	g, s := ChainsOf(gold, parsed), ChainsOf(parsed, parsed)
	c.addReferents(g)
	isSingle := func(members []Place) bool { return len(members) < 2 }
	goldChains, systemChains := slices.DeleteFunc(slices.Clone(g.members), isSingle), slices.DeleteFunc(slices.Clone(s.members), isSingle)
	systemOf := map[Place]int{}
	for j, members := range systemChains {
		c.MUC.System, c.BCubed.System, c.CEAF.System = c.MUC.System+float64(len(members)-1), c.BCubed.System+float64(len(members)), c.CEAF.System+1
		for _, p := range members {
			systemOf[p] = j
		}
	}
	alike := make([][]float64, len(goldChains))
	for i, members := range goldChains {
		size := float64(len(members))
		c.MUC.Gold, c.BCubed.Gold, c.CEAF.Gold = c.MUC.Gold+size-1, c.BCubed.Gold+size, c.CEAF.Gold+1
		alike[i] = make([]float64, max(len(goldChains), len(systemChains)))
		for _, p := range members {
			if j, isFound := systemOf[p]; isFound {
				alike[i][j]++
			}
		}
		for j, common := range alike[i] {
			if common > 0 {
				other := float64(len(systemChains[j]))
				c.MUC.Recalled, c.MUC.Precise = c.MUC.Recalled+common-1, c.MUC.Precise+common-1
				c.BCubed.Recalled, c.BCubed.Precise = c.BCubed.Recalled+common*common/size, c.BCubed.Precise+common*common/other
				alike[i][j] = 2 * common / (size + other)
			}
		}
	}
	aligned := bestAssignment(alike)
	c.CEAF.Recalled, c.CEAF.Precise = c.CEAF.Recalled+aligned, c.CEAF.Precise+aligned
}

func (c *ChainScores) addReferents(gold *Chains) {
	for p := range gold.Of {
		if gold.IsThirdPerson(p) && len(gold.nouns(p)) > 0 {
			c.Pronouns.Gold++
		}
	}
	for i := range gold.parsed {
		for _, m := range gold.parsed[i].Mentions {
			if m.Referent == nil {
				continue
			}
			p, right := PlaceOf(gold.parsed, i, m.Start, m.End), 0
			if gold.Names(p, *m.Referent) {
				right = 1
			}
			band := &c.bands[min(max(int(m.Confidence*float32(len(c.bands))), 0), len(c.bands)-1)]
			band.mentions, band.surplus = band.mentions+1, band.surplus+float64(right)-float64(m.Confidence)
			if gold.IsThirdPerson(p) {
				c.Pronouns = c.Pronouns.Plus(Count{Right: right, System: 1})
			}
		}
	}
}

// bestAssignment returns the largest sum that takes one column for each row and none twice, by the Hungarian method.
// There are at least as many columns as rows.
func bestAssignment(gain [][]float64) (sum float64) {
	if len(gain) == 0 {
		return 0
	}
	columns := len(gain[0])
	// An extra column, the last, holds the row that is being placed.
	rowOf, cameFrom := slices.Repeat([]int{-1}, columns+1), make([]int, columns)
	rowPrice, columnPrice := make([]float64, len(gain)), make([]float64, columns+1)
	for row := range gain {
		slack, visited, at := slices.Repeat([]float64{math.Inf(1)}, columns), make([]bool, columns+1), columns
		for rowOf[at] = row; rowOf[at] >= 0; {
			visited[at] = true
			r, next := rowOf[at], -1
			for j := range columns {
				if visited[j] {
					continue
				}
				if cost := -gain[r][j] - rowPrice[r] - columnPrice[j]; cost < slack[j] {
					slack[j], cameFrom[j] = cost, at
				}
				if next < 0 || slack[j] < slack[next] {
					next = j
				}
			}
			step := slack[next]
			for j, isVisited := range visited {
				if isVisited {
					rowPrice[rowOf[j]], columnPrice[j] = rowPrice[rowOf[j]]+step, columnPrice[j]-step
				} else {
					slack[j] -= step
				}
			}
			at = next
		}
		for ; at != columns; at = cameFrom[at] {
			rowOf[at] = rowOf[cameFrom[at]]
		}
	}
	for j, row := range rowOf[:columns] {
		if row >= 0 {
			sum += gain[row][j]
		}
	}
	return sum
}

package tracetrain

import (
	"regexp"

	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

var indexOnWord = regexp.MustCompile(`\*-\d`)

// A folder is Sparing if it has at least fewestGerunds subjects as in "by _ cheating", and indexes under one in rarely of them.
const fewestGerunds, rarely = 50, 20

// conventionsOf finds the convention of each folder of trees. CRAFT's shows in its notation: it puts no index on an empty word.
func conventionsOf(samples []Sample) map[string]antecedent.Convention {
	conventions, gerunds, indexed := map[string]antecedent.Convention{}, map[string]int{}, map[string]int{}
	for _, s := range samples {
		folder, words := folderOf(s.Gold), s.Gold.Tokens
		if convention, known := conventions[folder]; !known || convention == antecedent.Craft {
			if conventions[folder] = antecedent.Craft; indexOnWord.MatchString(s.Gold.Brackets) {
				conventions[folder] = antecedent.Penn
			}
		}
		for _, t := range s.Gold.Traces {
			if p := int(t.Position); p > 0 && p < len(words) && words[p-1].XPOS == "IN" && words[p].XPOS == "VBG" {
				if gerunds[folder]++; t.Type == tracetype.BoundNP {
					indexed[folder]++
				}
			}
		}
	}
	for folder, convention := range conventions {
		if convention == antecedent.Penn && gerunds[folder] >= fewestGerunds && indexed[folder]*rarely < gerunds[folder] {
			conventions[folder] = antecedent.Sparing
		}
	}
	return conventions
}

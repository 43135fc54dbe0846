// Package udtree walks an English Universal Dependencies tree, and finds the traces that it implies, placed as the
// Penn Treebank would place them. It needs Penn tags in XPOS.
package udtree

import "github.com/arcmill/arcmill/internal/nlp/traces/tracetype"

// Site is a trace that the graph implies.
type Site struct {
	Type string
	// Position is the number of words before the gap.
	Position int32
	Governor int32
	// Filler is the word that heads what the gap stands for, or 0.
	Filler int32
}

// Doubt is a set of groups of types for which a sentence's graph does not settle where the traces are.
type Doubt uint8

// The groups of types.
const (
	DoubtWhNP Doubt = 1 << iota
	DoubtWhAdverb
	DoubtNullWh
	DoubtNullThat
	DoubtQuotation
	DoubtUnit

	doubtMovement = DoubtWhNP | DoubtWhAdverb
)

var derivable = []struct {
	name  string
	group Doubt
}{
	{tracetype.Unit, DoubtUnit}, {tracetype.WhClause, DoubtQuotation}, {tracetype.Clause, DoubtQuotation}, {tracetype.NullThat, DoubtNullThat},
	{tracetype.NullWhNP, DoubtNullWh}, {tracetype.NullWhAdv, DoubtNullWh}, {tracetype.WhNP, DoubtWhNP}, {tracetype.WhAdverb, DoubtWhAdverb},
}

// Settled lists the types for which Find's sites are complete.
func (d Doubt) Settled() []string {
	var types []string
	for _, t := range derivable {
		if d&t.group == 0 {
			types = append(types, t.name)
		}
	}
	return types
}

// Package gaps finds the traces that an English Universal Dependencies graph implies, and places them as the
// Penn Treebank would. It needs Penn tags in XPOS.
package gaps

// The trace types that code refers to. A WH- or COMP- type can name any Penn category.
const (
	BoundNP    = "NP-NP"
	FreeNP     = "PRO-NP"
	WhNP       = "WH-NP"
	WhAdverb   = "WH-ADVP"
	WhPP       = "WH-PP"
	WhAdj      = "WH-ADJP"
	WhClause   = "WH-S"
	NullThat   = "COMP-SBAR"
	NullWhNP   = "COMP-WHNP"
	NullWhAdv  = "COMP-WHADVP"
	Clause     = "CLAUSE"
	Unit       = "UNIT"
	Expletive  = "EXP"
	Displaced  = "ICH"
	RightNode  = "RNR"
	Ellipsis   = "ELLIPSIS"
	WhPrefix   = "WH-"
	NullPrefix = "COMP-"
)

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
	{Unit, DoubtUnit}, {WhClause, DoubtQuotation}, {Clause, DoubtQuotation}, {NullThat, DoubtNullThat},
	{NullWhNP, DoubtNullWh}, {NullWhAdv, DoubtNullWh}, {WhNP, DoubtWhNP}, {WhAdverb, DoubtWhAdverb},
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

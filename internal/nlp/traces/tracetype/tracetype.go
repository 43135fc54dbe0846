// Package tracetype names the types of trace, as Dienes and Dubey (2003) do.
package tracetype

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

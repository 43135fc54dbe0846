package paperthreads

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// RootLabel is the label of the word that heads a sentence.
const RootLabel = "root"

// A label is a category, perhaps a function, and a gap feature for each thread: "NP-SBJ+WH-NP+NP-NP<".
//
// A verb heads both its VP and its S, so a dependency tree cannot show at which of the two a thread ends. The last
// gap feature of a thread says it instead, by the side of the head on which the antecedent lies.
const (
	gapMark = "+"

	beforeHead = "<"
	afterHead  = ">"
	isHead     = "^"
	sides      = beforeHead + afterHead + isHead
)

func bare(label string) string {
	if end := strings.IndexAny(label, gapMark+foldMark); end > 0 {
		return label[:end]
	}
	return label
}

func categoryAndFunction(label string) (category, function string) {
	category, function, _ = strings.Cut(bare(label), "-")
	return category, function
}

func gapFeatures(label string) []string { return strings.Split(label, gapMark)[1:] }

// adjuncts are the functions of phrases that are not arguments.
var adjuncts = []string{"ADV", "BNF", "CONJ", "DIR", "EXT", "LOC", "MNR", "PRP", "TMP", "VOC"}

// fit says how well a phrase suits a trace as its antecedent.
type fit int

const (
	unfit fit = iota
	asAdjunct
	asArgument
)

// fitOf compares token i with a trace. This is the paper's "allowed by gap".
func (s *Sentence) fitOf(i, trace int32) fit {
	category, function := categoryAndFunction(s.token(i).Deprel)
	traceType := s.Types[trace-1]
	moved, isMoved := strings.CutPrefix(traceType, tracetype.WhPrefix)
	allowed, argument := false, !slices.Contains(adjuncts, function)
	switch {
	case traceType == tracetype.BoundNP:
		allowed, argument = category == "NP", argument && function != "TPC"
	case isMoved:
		isWh := strings.HasPrefix(category, "WH")
		allowed = isWh || sameKind(category, moved) && !s.isTrace(i)
		argument = category == "WH"+moved || function == "TPC"
	default:
		own, _ := categoryAndFunction(s.token(trace).Deprel)
		allowed = i > trace && sameKind(category, own) && !s.isTrace(i)
		argument = function != "CONJ" && category == own
	}
	switch {
	case !allowed:
		return unfit
	case argument:
		return asArgument
	}
	return asAdjunct
}

func sameKind(a, b string) bool {
	isClause := func(c string) bool { return strings.HasPrefix(c, "S") && c != "SUB" || c == "FRAG" }
	return a == b || isClause(a) && isClause(b)
}

// isBound reports whether traces of a type have antecedents.
func isBound(traceType string) bool {
	switch traceType {
	case tracetype.BoundNP, tracetype.Expletive, tracetype.Displaced, tracetype.RightNode:
		return true
	}
	return strings.HasPrefix(traceType, tracetype.WhPrefix)
}

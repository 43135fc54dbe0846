package extract

import "strings"

// relation is a set of the relations of Universal Dependencies, with the subtypes that matter here.
type relation uint64

const (
	other relation = 1 << iota
	root
	nsubj
	csubj
	outerSubject // of "is" in "The problem is that we lost"
	expl
	obj
	iobj
	obl
	ccomp
	xcomp
	advcl
	acl
	relcl
	advmod
	aux
	cop
	mark
	caseMarker
	fixed
	particle
	det
	amod
	nummod
	nmod
	possessor
	title
	compound
	flat
	appos
	conj
	cc
	parataxis
	orphan       // of a gapped clause: "the dairy" in "and Halden the dairy"
	interjection // discourse, vocative and the like
	punct

	subjects  = nsubj | csubj
	verbGroup = aux | cop
	// clauseParts hang on a noun without being part of its phrase.
	clauseParts = caseMarker | cc | mark | subjects | outerSubject | verbGroup | expl
)

// relationOf reads a label such as "obl:from". An unknown subtype counts as its type. Every word needs it, and a map is slower.
func relationOf(label string) relation {
	switch label {
	case "root":
		return root
	case "nsubj":
		return nsubj
	case "csubj":
		return csubj
	case "nsubj:outer", "csubj:outer":
		return outerSubject
	case "expl":
		return expl
	case "obj":
		return obj
	case "iobj":
		return iobj
	case "obl":
		return obl
	case "ccomp":
		return ccomp
	case "xcomp":
		return xcomp
	case "advcl":
		return advcl
	case "acl":
		return acl
	case "acl:relcl", "advcl:relcl":
		return relcl
	case "advmod":
		return advmod
	case "aux":
		return aux
	case "cop":
		return cop
	case "mark":
		return mark
	case "case":
		return caseMarker
	case "fixed":
		return fixed
	case "compound:prt":
		return particle
	case "det":
		return det
	case "amod":
		return amod
	case "nummod":
		return nummod
	case "nmod":
		return nmod
	case "nmod:poss":
		return possessor
	case "nmod:desc":
		return title
	case "compound":
		return compound
	case "flat":
		return flat
	case "appos":
		return appos
	case "conj":
		return conj
	case "cc":
		return cc
	case "parataxis", "list":
		return parataxis
	case "discourse", "vocative", "reparandum", "dislocated":
		return interjection
	case "orphan":
		return orphan
	case "punct":
		return punct
	}
	if colon := strings.IndexByte(label, ':'); colon >= 0 {
		return relationOf(label[:colon])
	}
	return other
}

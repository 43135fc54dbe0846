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

var relations = map[string]relation{
	"root": root, "nsubj": nsubj, "csubj": csubj, "nsubj:outer": outerSubject, "csubj:outer": outerSubject, "expl": expl,
	"obj": obj, "iobj": iobj, "obl": obl, "ccomp": ccomp, "xcomp": xcomp, "advcl": advcl, "acl": acl,
	"acl:relcl": relcl, "advcl:relcl": relcl, "advmod": advmod, "aux": aux, "cop": cop, "mark": mark, "case": caseMarker,
	"fixed": fixed, "compound:prt": particle, "det": det, "amod": amod, "nummod": nummod, "nmod": nmod, "nmod:poss": possessor,
	"nmod:desc": title, "compound": compound, "flat": flat, "appos": appos, "conj": conj, "cc": cc,
	"parataxis": parataxis, "list": parataxis, "discourse": interjection, "vocative": interjection,
	"reparandum": interjection, "dislocated": interjection, "orphan": orphan, "punct": punct,
}

// relationOf reads a label such as "obl:from". An unknown subtype counts as its type.
func relationOf(label string) relation {
	if r, known := relations[label]; known {
		return r
	}
	base, _, _ := strings.Cut(label, ":")
	if r, known := relations[base]; known {
		return r
	}
	return other
}

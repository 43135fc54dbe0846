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

// labelCache remembers the relations of recent labels. It is several times faster than the map, which every word would need.
type labelCache [128]struct {
	label    string
	relation relation
}

func (c *labelCache) relationOf(label string) relation {
	if len(label) < 2 {
		return other
	}
	entry := &c[(len(label)*29+int(label[0])*7+int(label[1])*3+int(label[len(label)-1]))%len(c)]
	if entry.label != label {
		entry.label, entry.relation = strings.Clone(label), relationOf(label)
	}
	return entry.relation
}

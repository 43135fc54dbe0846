package udtree

import "strings"

// Rel is a class of relations, or a set of classes. Models store hashes of these values, so they must not change.
type Rel uint32

// The classes of relations.
const (
	OtherRel Rel = 1 << iota
	Root
	Nsubj
	NsubjPass
	OuterSubject
	Csubj
	Expl
	Obj
	Iobj
	Obl
	Nmod
	Poss
	Xcomp
	Ccomp
	Advcl
	Acl
	Relcl
	Conj
	Cc
	Mark
	Case
	Aux
	AuxPass
	Cop
	Advmod
	Particle
	Punct
	Parataxis
	Appos
	// Modifier is a determiner, adjective, number or compound.
	Modifier
	Discourse
	Dislocated

	Subjects    = Nsubj | NsubjPass | Csubj | Expl
	Auxiliaries = Aux | AuxPass | Cop
	Clauses     = Csubj | Xcomp | Ccomp | Advcl | Acl | Relcl | Parataxis
)

// RelOf classifies a basic or enhanced label.
func RelOf(label string) Rel {
	switch label {
	case "punct":
		return Punct
	case "case":
		return Case
	case "det", "amod", "compound", "nummod", "det:predet":
		return Modifier
	case "nsubj":
		return Nsubj
	case "nsubj:pass", "nsubj:pass:xsubj":
		return NsubjPass
	case "nsubj:outer", "csubj:outer":
		return OuterSubject
	case "nmod:poss":
		return Poss
	case "acl:relcl", "advcl:relcl":
		return Relcl
	case "aux:pass":
		return AuxPass
	case "compound:prt":
		return Particle
	case "root":
		return Root
	case "csubj":
		return Csubj
	case "expl":
		return Expl
	case "obj":
		return Obj
	case "iobj":
		return Iobj
	case "obl":
		return Obl
	case "nmod":
		return Nmod
	case "xcomp":
		return Xcomp
	case "ccomp":
		return Ccomp
	case "advcl":
		return Advcl
	case "acl":
		return Acl
	case "conj":
		return Conj
	case "cc":
		return Cc
	case "mark":
		return Mark
	case "aux":
		return Aux
	case "cop":
		return Cop
	case "advmod":
		return Advmod
	case "parataxis":
		return Parataxis
	case "appos":
		return Appos
	case "discourse", "vocative":
		return Discourse
	case "dislocated":
		return Dislocated
	}
	if general, _, found := strings.Cut(label, ":"); found {
		return RelOf(general)
	}
	return OtherRel
}

// Tag is a class of Penn tags, or a set of classes. Models store hashes of these values, so they must not change.
type Tag uint32

// The classes of tags.
const (
	OtherTag Tag = 1 << iota
	Noun
	Pronoun
	Number
	Adjective
	Adverb
	Preposition
	To
	BaseVerb
	// FiniteVerb includes the modals.
	FiniteVerb
	Gerund
	Participle
	WhNominal
	WhAdverbial
	Comma
	// Stop is a full stop, question mark, colon, semicolon or dash.
	Stop
	Quote
	Bracket
	Currency
	Determiner
	Conjunction

	Verbs   = BaseVerb | FiniteVerb | Gerund | Participle
	WhWords = WhNominal | WhAdverbial
)

// TagOf classifies a Penn tag.
func TagOf(tag string) Tag {
	switch tag {
	case "NN", "NNS", "NNP", "NNPS":
		return Noun
	case "PRP":
		return Pronoun
	case "CD":
		return Number
	case "JJ", "JJR", "JJS":
		return Adjective
	case "RB", "RBR", "RBS":
		return Adverb
	case "IN", "RP":
		return Preposition
	case "TO":
		return To
	case "VB":
		return BaseVerb
	case "VBD", "VBP", "VBZ", "MD":
		return FiniteVerb
	case "VBG":
		return Gerund
	case "VBN":
		return Participle
	case "WP", "WDT", "WP$":
		return WhNominal
	case "WRB":
		return WhAdverbial
	case ",":
		return Comma
	case ".", ":":
		return Stop
	case "``", "''":
		return Quote
	case "-LRB-", "-RRB-":
		return Bracket
	case "$", "#":
		return Currency
	case "DT", "PRP$":
		return Determiner
	case "CC":
		return Conjunction
	}
	return OtherTag
}

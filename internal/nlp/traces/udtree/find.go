package udtree

import (
	"cmp"
	"slices"
)

type finder struct {
	*Tree
	sites []Site
	doubt Doubt
}

// Find appends the sites of t to sites[:0], in the order of the sentence. Types that are in doubt get a best guess.
// It does not look for the missing subjects of non-finite clauses or the objects of passives.
func Find(t *Tree, sites []Site) ([]Site, Doubt) {
	f := finder{Tree: t, sites: sites[:0]}
	amountEnd := int32(0)
	for i := int32(1); i <= t.Len(); i++ {
		w := &t.Words[i]
		if w.Tag&WhWords != 0 {
			f.whWord(i)
		}
		if i > amountEnd && f.startsAmount(i) {
			amountEnd = f.amount(i)
		}
		switch w.Rel {
		case Ccomp:
			f.complement(i)
			f.doubtAfterAdjective(i)
		case Csubj:
			if i > w.Head {
				f.nullThat(i)
			}
		case OuterSubject:
			f.predicateClause(w.Head)
		case Parataxis:
			f.parenthetical(i)
		case Relcl:
			f.bareRelative(i)
		case Acl:
			f.nounClause(i)
		case Advcl, Xcomp:
			f.doubtAfterAdjective(i)
		case Obj, Dislocated:
			if i < w.Head {
				f.doubtIf(!t.HasWhWord(i), DoubtWhNP)
			}
		}
	}
	slices.SortStableFunc(f.sites, func(a, b Site) int { return cmp.Compare(a.Position, b.Position) })
	return f.sites, f.doubt
}

// doubtAfterAdjective leaves open an infinitive that may lack an object: "easy to please" has a null operator and its
// trace, and "eager to please" has neither.
func (f *finder) doubtAfterAdjective(clause int32) {
	mayLackObject := f.Child(clause, Obj|Cop|AuxPass) == 0 || f.strandedPreposition(clause, clause) != 0
	f.doubtIf(f.Words[f.Words[clause].Head].Tag == Adjective && f.To(clause) != 0 && mayLackObject, DoubtNullWh|DoubtWhNP)
}

func (f *finder) add(kind string, position, governor, filler int32) {
	f.sites = append(f.sites, Site{kind, position, governor, filler})
}

func (f *finder) doubtIf(unsure bool, groups Doubt) {
	if unsure {
		f.doubt |= groups
	}
}

package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/gaps"
)

// review corrects the tagger where the parse is the better witness.
func (r *Resolver) review() {
	r.sites, _ = gaps.Find(&r.Tree, r.sites)
	fromParse := func(kind string) bool { return kind == gaps.Unit || kind == gaps.WhClause || kind == gaps.Clause }
	r.gaps = slices.DeleteFunc(r.gaps, func(g gap) bool { return fromParse(g.kind) })
	for _, site := range r.sites {
		if fromParse(site.Type) {
			r.gaps = append(r.gaps, newGap(site.Type, site.Position))
		}
	}
	r.sortGaps()
}

package parser

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// mst makes no moves. It scores all pairs of words, finds the best spanning tree, and then adds each further arc that
// raises the score (McDonald and Pereira 2006). Its "moves" are labels, and classes keep their kinds apart.
var mst = system{
	name:     "mst",
	graphs:   true,
	crossing: true,
	needs:    RightReduce.as(inTree) | RightReduce.as(asRoot),
}

// ScoresArcs reports whether the system is mst, which works with Links and ParseArcs in place of Derive and Parse.
func (sc *Scheme) ScoresArcs() bool { return sc.system.oracle == nil }

// require panics with the way out if a method was called that does not suit the system.
func (sc *Scheme) require(suits bool, called, instead string) {
	if !suits {
		panic("parser: " + called + " does not work with the system " + sc.system.name + ": call " + instead)
	}
}

// Link is an arc as an [ArcScorer] sees it.
type Link struct {
	Head, Dependent int32
	// Further marks an arc that is not the tree's. An ordered pair of words has at most one.
	Further bool
	// Legal says which labels the link can have, for [Scheme.Mask].
	Legal Legal
	// Label is the right column in its row of scores, which [Scheme.Move] describes. Only [Scheme.Links] sets it.
	Label int
}

// ArcScorer rates arcs for the system mst. In both methods, sentence is an index into the batch.
type ArcScorer interface {
	// ScoreArcs fills two square tables for a sentence of n words, indexed by dependent*(n+1)+head.
	// Row 0 and the diagonal are ignored. tree holds logits over each word's heads, and further the log-odds of a further link.
	ScoreArcs(sentence int, tree, further []float32)
	// ScoreLabels writes one row of Stride logits for each of at most MaxStates links, from their two words.
	ScoreLabels(sentence int, links []Link, scores []float32)
}

// linkClass returns the class whose moves serve as the labels of a kind of link.
func linkClass(head int32, further bool) class {
	switch {
	case further && head == 0:
		return LeftAttach.class(graphOnly)
	case further:
		return RightAttach.class(graphOnly)
	case head == 0:
		return RightReduce.class(asRoot)
	}
	return RightReduce.class(inTree)
}

// Links returns the training targets of a gold sentence: the tree's arcs into words 1 to n, then the further arcs.
// What the scheme cannot express is dropped. It panics unless the scheme [Scheme.ScoresArcs].
func (sc *Scheme) Links(gold *sentence.Sentence) []Link {
	sc.require(sc.ScoresArcs(), "Links", "Derive")
	t := sc.transform(gold)
	links := make([]Link, len(t.edges))
	for i, e := range t.edges {
		links[i] = Link{e.head, e.dependent, e.label.tree == 0, t.moves[i].class.bit(), sc.moveOf[t.moves[i]]}
	}
	return links
}

// placeLinks adds the further arcs to the tree's edges, and gives each edge its label as a move.
func (t *transformer) placeLinks() {
	sc := t.scheme
	for i := range t.edges {
		e := &t.edges[i]
		m := move{linkClass(e.head, false), e.label}
		sc.nearestMove(&m)
		e.label, t.moves = m.label, append(t.moves, m)
	}
	for _, a := range t.gold.furtherArcs() {
		m := move{linkClass(a.head, true), label{graph: a.relation}}
		taken := slices.ContainsFunc(t.edges[t.gold.words():], func(e edge) bool { return e.head == a.head && e.dependent == a.dependent })
		if !taken && sc.hasMove(&m) {
			t.edges, t.moves = append(t.edges, edge{a.head, a.dependent, m.label, 1}), append(t.moves, m)
		}
	}
}

// arcSearch is the scratch memory of ParseArcs.
type arcSearch struct {
	decode        func(scores []float32, heads []int32)
	tree, further []float32
	heads         []int32
	links         []Link
}

// ParseArcs is [Parser.Parse] for the system mst. It panics with any other.
func (p *Parser) ParseArcs(scorer ArcScorer, sentences []*sentence.Sentence) {
	p.scheme.require(p.scheme.ScoresArcs(), "ParseArcs", "Parse")
	p.edges, p.spans = p.edges[:0], resize(p.spans, len(sentences))
	for i, s := range sentences {
		start := len(p.edges)
		if size := len(s.Tokens) + 1; size > 1 {
			a := &p.arcs
			a.tree, a.further, a.heads = resize(a.tree, size*size), resize(a.further, size*size), resize(a.heads, size)
			scorer.ScoreArcs(i, a.tree, a.further)
			a.chooseLinks(p.scheme)
			p.labelLinks(scorer, i)
		}
		p.spans[i] = [2]int{start, len(p.edges)}
	}
}

// makeFinite gives the lowest score to each arc whose score is NaN, infinite or absurd.
func makeFinite(scores []float32) {
	for i, score := range scores {
		if limit := float32(1e6); !(score > -limit && score < limit) {
			scores[i] = -limit
		}
	}
}

// chooseLinks takes the best tree, and each further arc that is likelier than not.
func (a *arcSearch) chooseLinks(sc *Scheme) {
	makeFinite(a.tree)
	a.decode(a.tree, a.heads)
	a.links = a.links[:0]
	size := int32(len(a.heads))
	for d := int32(1); d < size; d++ {
		a.links = append(a.links, Link{Head: a.heads[d], Dependent: d, Legal: linkClass(a.heads[d], false).bit()})
		first, row := len(a.links), a.further[d*size:]
		for h := range size {
			if l := linkClass(h, true).bit() & sc.present; row[h] > 0 && h != d && l != 0 {
				a.links = append(a.links, Link{Head: h, Dependent: d, Further: true, Legal: l})
			}
		}
		if len(a.links) > first+maxAttachments {
			slices.SortStableFunc(a.links[first:], func(x, y Link) int { return cmp.Compare(row[y.Head], row[x.Head]) })
			a.links = a.links[:first+maxAttachments]
		}
	}
}

// labelLinks gives each chosen link its best label, and keeps it as an edge.
func (p *Parser) labelLinks(scorer ArcScorer, sentence int) {
	sc, stride := p.scheme, p.scheme.Stride()
	for links := range slices.Chunk(p.arcs.links, MaxStates) {
		scorer.ScoreLabels(sentence, links, p.scores[:len(links)*stride])
		for i, l := range links {
			d := p.weigh(l.Legal, p.scores[i*stride:][:stride])
			p.edges = append(p.edges, edge{l.Head, l.Dependent, sc.moves[d.best].label, p.arcs.likelihood(l) / d.total})
		}
	}
}

// likelihood returns the probability of a link, whatever its label.
func (a *arcSearch) likelihood(l Link) float32 {
	size := len(a.heads)
	row := int(l.Dependent) * size
	if l.Further {
		return float32(1 / (1 + math.Exp(-float64(a.further[row+int(l.Head)]))))
	}
	total := 0.0
	for h, score := range a.tree[row:][:size] {
		if h != int(l.Dependent) {
			total += math.Exp(float64(score - a.tree[row+int(l.Head)]))
		}
	}
	return float32(1 / total)
}

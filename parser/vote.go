package parser

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/parser/internal/spanning"
	"github.com/arcmill/arcmill/sentence"
)

// Vote combines parses of the same words, after detransforming, and writes the tree and the graph to into, which may
// be one of them. The tree is the spanning tree with the most votes (Sagae and Lavie 2006), and a further arc needs
// a majority. Ties go to the more confident parse, then to the earlier one. An arc's confidence is the weighted mean
// over all parses, in which one that lacks the arc counts as 0.
//
// weights is nil, for parses that count the same, or has a value of at least 0 for each parse. Vote panics if that is
// not so, if there is no parse, or if one has another number of words than into.
func Vote(parses []*sentence.Sentence, weights []float64, into *sentence.Sentence) {
	n := len(into.Tokens)
	if len(parses) == 0 || slices.ContainsFunc(parses, func(p *sentence.Sentence) bool { return len(p.Tokens) != n }) {
		panic("parser: Vote needs one or more parses, each with as many words as the sentence that it writes to")
	}
	if len(weights) > 0 && (len(weights) != len(parses) || !(slices.Min(weights) >= 0)) {
		panic("parser: Vote needs no weights, or one of at least 0 for each parse")
	}
	if n == 0 {
		into.Arcs = nil
		return
	}
	ballots, connected := castBallots(parses, weights)
	heads := voteTree(ballots, n)
	var arcs, tree []sentence.Arc
	for w := int32(1); int(w) <= n; w++ {
		var relations poll
		for _, b := range ballots[w] {
			if b.inTree && b.Head == heads[w] {
				relations.add(b)
			}
		}
		if len(relations.options) == 0 { // only if no parse is a tree with one root
			relations.options = []option{{label: []string{unknownRelation, rootRelation}[bit(heads[w] == 0)]}}
		}
		relation := relations.winner()
		into.Tokens[w-1].Head, into.Tokens[w-1].Deprel = heads[w], relation.label
		tree = append(tree, relation.arc(heads[w], w))
		arcs = voteArcs(arcs, ballots[w], heads[w], relation)
	}
	if connected {
		arcs = connectArcs(arcs, tree)
	}
	slices.SortFunc(arcs, compareArcs)
	into.Arcs = arcs
}

// ballot is one parse's vote for an arc of the tree or of the graph.
type ballot struct {
	sentence.Arc
	inTree bool
	// weight is the parse's share of all votes.
	weight float64
	parse  int
	// deprel is the dependent's relation in that parse's tree, if the head is the same there.
	deprel string
}

// strength is the weight, with a little more for confidence and still less for coming first.
func (b ballot) strength() float64 {
	return b.weight * (1 + 1e-3*float64(b.Confidence) + 1e-5/float64(1+b.parse))
}

// castBallots returns the votes by dependent, and whether every parse's graph reaches every word.
func castBallots(parses []*sentence.Sentence, weights []float64) (ballots [][]ballot, connected bool) {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	ballots, connected = make([][]ballot, len(parses[0].Tokens)+1), true
	var g graph
	for i, p := range parses {
		weight := 1 / float64(len(parses))
		if total > 0 {
			weight = weights[i] / total
		}
		g.reset(len(p.Tokens))
		for w := range g.confidence {
			g.confidence[w] = 0.5 // for an arc of the tree that the graph lacks
		}
		for _, a := range p.Arcs {
			if !isGraphArc(a, len(p.Tokens)) {
				continue
			}
			b := ballot{Arc: a, weight: weight, parse: i}
			if t := p.Tokens[a.Dependent-1]; t.Head == a.Head {
				b.deprel, g.confidence[a.Dependent] = t.Deprel, a.Confidence
			}
			ballots[a.Dependent] = append(ballots[a.Dependent], b)
			g.push(a.Head, a.Dependent, 0, 0)
		}
		for w, t := range p.Tokens {
			if t.Deprel == "" || t.Head < 0 || int(t.Head) > len(p.Tokens) {
				continue
			}
			a := sentence.Arc{Head: t.Head, Label: t.Deprel, Confidence: g.confidence[w+1]}
			ballots[w+1] = append(ballots[w+1], ballot{Arc: a, inTree: true, weight: weight, parse: i})
		}
		connected = connected && g.reachFromRoot() == 0
	}
	return ballots, connected
}

// voteTree returns the heads in the spanning tree with the most votes.
func voteTree(ballots [][]ballot, n int) []int32 {
	scores, heads := make([]float32, (n+1)*(n+1)), make([]int32, n+1)
	for w, votes := range ballots {
		for _, b := range votes {
			if b.inTree {
				scores[w*(n+1)+int(b.Head)] += float32(b.strength()) + 1e-30
			}
		}
	}
	for i, score := range scores {
		if score == 0 {
			scores[i] = -2 * float32(n) // an arc that nobody proposed has no label
		}
	}
	new(spanning.Edmonds).Decode(scores, heads)
	return heads
}

// majority is a half, with room for rounding.
const majority = 0.5 + 1e-9

// voteArcs appends the graph's arcs into one word. Parses that agree on a head but not on its label still count
// for the head. Those that won the word's place in the tree decide whether the graph has that arc too.
func voteArcs(arcs []sentence.Arc, ballots []ballot, treeHead int32, relation option) []sentence.Arc {
	for i, first := range ballots {
		same := func(b ballot) bool { return !b.inTree && b.Head == first.Head }
		if first.inTree || slices.ContainsFunc(ballots[:i], same) {
			continue
		}
		var all, winners poll
		for _, b := range ballots[i:] {
			if same(b) {
				if all.add(b); b.Head == treeHead && b.deprel == relation.label {
					winners.add(b)
				}
			}
		}
		chosen := ""
		if len(winners.options) > 0 && winners.weight >= relation.weight*(1-majority) {
			chosen = winners.winner().label
		} else if all.weight > majority {
			chosen = all.winner().label
		}
		for _, o := range all.options {
			if o.label == chosen || o.weight > majority {
				arcs = append(arcs, o.arc(first.Head, first.Dependent))
			}
		}
	}
	return arcs
}

// connectArcs adds arcs of the tree until the graph reaches every word.
func connectArcs(arcs, tree []sentence.Arc) []sentence.Arc {
	var g graph
	g.reset(len(tree))
	for _, a := range arcs {
		g.push(a.Head, a.Dependent, 0, 0)
	}
	for _, a := range tree {
		g.head[a.Dependent] = a.Head
	}
	g.linkChildren()
	g.connect()
	for _, added := range g.arcs[len(arcs):] {
		arcs = append(arcs, tree[added.dependent-1])
	}
	return arcs
}

// poll counts the votes for the labels of one arc.
type poll struct {
	options []option
	// weight counts each parse once. Ballots come in the order of their parses.
	weight   float64
	nextVote int
}

type option struct {
	label                        string
	weight, strength, confidence float64
}

func (p *poll) add(b ballot) {
	if b.parse >= p.nextVote {
		p.weight, p.nextVote = p.weight+b.weight, b.parse+1
	}
	i := slices.IndexFunc(p.options, func(o option) bool { return o.label == b.Label })
	if i < 0 {
		i, p.options = len(p.options), append(p.options, option{label: b.Label})
	}
	o := &p.options[i]
	o.weight += b.weight
	o.strength += b.strength()
	o.confidence += b.weight * float64(b.Confidence)
}

func (p *poll) winner() option {
	return slices.MaxFunc(p.options, func(a, b option) int { return cmp.Compare(a.strength, b.strength) })
}

func (o option) arc(head, dependent int32) sentence.Arc {
	return sentence.Arc{Head: head, Dependent: dependent, Label: o.label, Origin: sentence.FromParser, Confidence: probability(float32(o.confidence))}
}

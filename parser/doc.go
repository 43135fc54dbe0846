// Package parser builds dependency graphs with the transition systems of Sagae and Tsujii (2008) and their relatives.
//
// It is the parser alone: it does no I/O and learns no weights. You bring a [Scorer], which rates the moves that are
// open in a [State], and the package supplies the rest. To parse text with a trained model, use package stages.
//
// # Training and parsing
//
// A graph is a [sentence.Sentence]. Its tokens' Head and Deprel are the basic tree, and its Arcs are the whole graph,
// in which a word may have several heads. Words count from 1, and 0 is the root.
//
//  1. [Learn] reads a [Scheme] off a treebank: the moves that its graphs need in the system of your choice.
//  2. [Scheme.Derive] is the oracle. It shows each state on the way to a gold graph with the right move there, which
//     is what your scorer learns from.
//  3. [Scheme.NewParser] chooses a search, and [Parser.Parse] runs it over a batch of sentences with your scorer.
//  4. [Parser.Detransform] writes each sentence's tree and graph.
//
// [Vote] combines the results of several parsers, such as one that reads forward and one that reads backward.
// [Parser.Consult] lets a graph-based model of heads vote within the search.
//
// # Systems
//
//	dag        Sagae and Tsujii (2008), section 2.1: graphs, built bottom-up. The default
//	dag-eager  Sagae and Tsujii (2008), section 2.2: graphs, with each arc built as early as possible
//	standard   arc-standard (Nivre 2004): trees
//	eager      arc-eager (Nivre 2003): trees
//	covington  Covington (2001): any graph, in quadratic time
//	mst        McDonald and Pereira (2006): no moves, but the best spanning tree and then further arcs
//
// The system mst needs an [ArcScorer] in place of a Scorer. It learns from [Scheme.Links] and runs with
// [Parser.ParseArcs].
//
// # Arcs and edges
//
// The first four systems can build neither arcs that cross nor cycles, and treebanks have both. So a gold graph is
// first transformed: a crossing arc is lifted to a word higher up (Nivre and Nilsson 2005), an arc that closes a cycle
// is reversed, and a label such as "obl:from" loses its preposition. This package calls what the moves then build
// edges, to tell them from the treebank's arcs. An edge's label notes how to undo the transforms, and Detransform does
// so. One derivation, or sequence of moves, builds the tree and the graph together. [Scheme.RoundTrip] shows what is
// lost on the way.
package parser

package penn

import (
	"github.com/arcmill/arcmill/internal/nlp/traces/paperthreads"
	"github.com/arcmill/arcmill/sentence"
)

// Dependencies returns the tree as a graph in which co-indexed traces give further heads,
// and as a dependency tree in which traces stand as words and their gaps are threaded.
func (t *Tree) Dependencies() (graph sentence.Sentence, threaded *paperthreads.Sentence) {
	graph = t.Sentence()
	threaded = paperthreads.Insert(&graph)
	c := converter{threaded: threaded, tokens: map[*Node]int32{}, isAntecedent: map[*Node]bool{}}
	traces, words := t.Traces(), t.Words
	for i, next := 0, traces; i < len(threaded.Types); i++ {
		if threaded.Types[i] == "" {
			c.tokens[words[0]], words = int32(i)+1, words[1:]
		} else {
			c.isAntecedent[next[0].Antecedent] = true
			c.tokens[next[0].Leaf], next = int32(i)+1, next[1:]
		}
	}
	c.attach(c.convert(t.Root), 0, paperthreads.RootLabel)

	antecedents := make([]int32, len(threaded.Tokens)+1)
	for _, trace := range traces {
		if a := c.tokens[trace.Antecedent]; a != c.tokens[trace.Leaf] {
			antecedents[c.tokens[trace.Leaf]] = a
		}
	}
	threaded.Mark(antecedents)
	exact := graph.Traces
	threaded.Strip(&graph)
	threaded.Link(&graph, antecedents)
	for i, want := range exact { // a few antecedents are not a whole subtree, or are missing from the tree
		got := &graph.Traces[i]
		got.Type, got.AntecedentStart, got.AntecedentEnd = want.Type, want.AntecedentStart, want.AntecedentEnd
	}
	return graph, threaded
}

type converter struct {
	threaded *paperthreads.Sentence
	// tokens gives the token that heads each node. For a phrase without words it is its first trace.
	tokens       map[*Node]int32
	isAntecedent map[*Node]bool
}

func (c *converter) attach(dependent, head int32, label string) {
	token := &c.threaded.Tokens[dependent-1]
	token.Head, token.Deprel = head, label
}

// convert attaches everything inside a node that has written words, and returns its head.
func (c *converter) convert(n *Node) int32 {
	if len(n.Children) == 0 {
		return c.tokens[n]
	}
	head := headChild(n, c.isAntecedent)
	c.tokens[n] = c.convert(head)
	for _, child := range n.Children {
		switch {
		case child == head:
		case child.IsSilent():
			c.attachTraces(child, c.tokens[n], relation(child, head))
		default:
			c.attach(c.convert(child), c.tokens[n], relation(child, head))
		}
	}
	return c.tokens[n]
}

// attachTraces hangs all the traces of a phrase without words from one head, so that a trace never heads anything.
func (c *converter) attachTraces(n *Node, head int32, label string) {
	if token, isTrace := c.tokens[n]; isTrace {
		c.attach(token, head, label)
	}
	for _, child := range n.Children {
		if len(n.Children) > 1 {
			label = relation(child, nil)
		}
		c.attachTraces(child, head, label)
		if c.tokens[n] == 0 && c.tokens[child] != 0 {
			c.tokens[n] = c.tokens[child]
		}
	}
}

package parser

// graph is a basic tree and a graph over the same words. Its slices are indexed by word, and 0 is the root.
type graph struct {
	head     []int32
	relation []name
	// confidence belongs to the word's arc in the tree.
	confidence []float32
	// child and sibling list each word's dependents in the tree from left to right. 0 ends a list.
	child, sibling []int32

	arcs []arc
	// firstOut starts the list of each word's outgoing arcs.
	firstOut []int32

	// Scratch memory.
	lifted  []liftedEdge
	reached []bool
	marks   []int32
	ends    []int32
}

type arc struct {
	head, dependent int32
	relation        name
	confidence      float32
	nextOut         int32
}

func (g *graph) reset(n int) {
	g.head, g.relation, g.confidence = resize(g.head, n+1), resize(g.relation, n+1), resize(g.confidence, n+1)
	g.child, g.sibling, g.firstOut = resize(g.child, n+1), resize(g.sibling, n+1), resize(g.firstOut, n+1)
	g.head[0], g.relation[0], g.arcs = none, 0, g.arcs[:0]
	for w := range g.firstOut {
		g.firstOut[w] = none
	}
}

func (g *graph) words() int32 { return int32(len(g.head) - 1) }

// linkChildren rebuilds child and sibling from head.
func (g *graph) linkChildren() {
	clear(g.child)
	for w := g.words(); w > 0; w-- {
		g.sibling[w], g.child[g.head[w]] = g.child[g.head[w]], w
	}
}

func (g *graph) depth(w int32) int {
	depth := 0
	for ; w > 0; w = g.head[w] {
		depth++
	}
	return depth
}

func (g *graph) has(head, dependent int32, relation name) bool {
	for i := g.firstOut[head]; i != none; i = g.arcs[i].nextOut {
		if g.arcs[i].dependent == dependent && g.arcs[i].relation == relation {
			return true
		}
	}
	return false
}

// add adds an arc unless it is a loop or is there already.
func (g *graph) add(head, dependent int32, relation name, confidence float32) {
	if head != dependent && !g.has(head, dependent, relation) {
		g.push(head, dependent, relation, confidence)
	}
}

// push adds an arc without looking for its like.
func (g *graph) push(head, dependent int32, relation name, confidence float32) {
	g.arcs = append(g.arcs, arc{head, dependent, relation, confidence, g.firstOut[head]})
	g.firstOut[head] = int32(len(g.arcs) - 1)
}

// reachFromRoot fills reached and returns the number of words that the graph does not reach.
func (g *graph) reachFromRoot() int {
	g.reached = resize(g.reached, len(g.head))
	clear(g.reached)
	return len(g.head) - g.reach(0)
}

// reach marks the words that w leads to, and returns how many of them are new.
func (g *graph) reach(w int32) int {
	if g.reached[w] {
		return 0
	}
	g.reached[w] = true
	count := 1
	for i := g.firstOut[w]; i != none; i = g.arcs[i].nextOut {
		count += g.reach(g.arcs[i].dependent)
	}
	return count
}

// connect copies arcs from the tree, top down, until the graph reaches every word.
func (g *graph) connect() {
	if g.reachFromRoot() > 0 {
		g.connectBelow(0)
	}
}

func (g *graph) connectBelow(head int32) {
	for w := g.child[head]; w != 0; w = g.sibling[w] {
		if !g.reached[w] {
			g.add(head, w, g.relation[w], g.confidence[w])
			g.reach(w)
		}
		g.connectBelow(w)
	}
}

func distance(a, b int32) int32 { return max(a-b, b-a) }

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

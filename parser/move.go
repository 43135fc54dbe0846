package parser

import (
	"cmp"
	"fmt"
	"math/bits"
)

// Action is what a move does, whatever its label. Each system uses some of the actions. The comments below give their
// meaning in the system dag, where s0 is the word on top of the stack and s1 the one below it.
//
// In every system a left action makes the first word of [State.Focus] a dependent of the second, and a right action
// makes the second a dependent of the first.
type Action uint8

// The actions. Stored schemes and models depend on their numbers.
const (
	// Shift moves the next word from the queue to the stack.
	Shift Action = iota
	// Reduce removes a word that has its head. Only the eager systems have it.
	Reduce
	// Pass goes back by one word without building an edge. Only the eager systems and covington have it.
	Pass
	// LeftReduce makes s1 a dependent of s0, and removes s1.
	LeftReduce
	// LeftAttach makes s1 a dependent of s0, and keeps it so that it can take further heads.
	LeftAttach
	// RightReduce makes s0 a dependent of s1, and removes s0.
	RightReduce
	// RightAttach makes s0 a dependent of s1, and puts it back on the queue.
	RightAttach
	actions
)

var actionNames = [actions]string{"shift", "reduce", "pass", "left-reduce", "left-attach", "right-reduce", "right-attach"}

// String returns the action's name as the 2008 paper spells it, in lower case.
func (a Action) String() string {
	if a >= actions {
		return fmt.Sprintf("Action(%d)", a)
	}
	return actionNames[a]
}

func (a Action) buildsEdge() bool { return a >= LeftReduce }
func (a Action) pointsLeft() bool { return a == LeftReduce || a == LeftAttach }

// Move describes one of a scheme's moves. Elsewhere a move is a number from 0 to [Scheme.Moves] - 1, which is also its
// column in a row of scores. Lifted moves that differ only in the way back to the true arc have the same description.
type Move struct {
	Action Action
	// Tree and Graph are the edge's relations in the basic tree and in the graph. An edge that is only in one of them
	// has "" for the other, and a move that builds no edge has neither.
	Tree, Graph string
	// Lifted says that the edge stands for an arc between other words, and Reversed for one in the other direction.
	Lifted, Reversed bool
}

// String returns the action and its relation, such as "left-reduce nsubj".
func (m Move) String() string {
	if relation := cmp.Or(m.Tree, m.Graph); relation != "" {
		return m.Action.String() + " " + relation
	}
	return m.Action.String()
}

// Move describes the move with the number i.
func (sc *Scheme) Move(i int) Move {
	m := sc.moves[i]
	return Move{m.class.action(), sc.names[m.label.tree], sc.names[m.label.graph], m.label.lifted() || m.label.top, m.label.reversed}
}

// move is an action with the label of the edge that it builds.
type move struct {
	class class
	label label
}

// label says what an edge of a derivation stands for.
type label struct {
	// tree and graph are the edge's relations in the basic tree and in the graph. Either may be absent.
	tree, graph name
	// reversed says that the arc runs from the edge's dependent to its head.
	reversed bool
	// top says that the arc comes from the root.
	top bool
	// down leads along the tree from the lifted head to the true one.
	down path
	// via leads from the lifted dependent to the true ones, along the graph or, with viaTree, along the tree.
	via     path
	viaTree bool
}

// path is a list of relations, ended by the first absent one.
type path [4]name

func (l label) lifted() bool { return l.down[0] != 0 || l.via[0] != 0 }

// role says which part of the analysis an edge belongs to. Models store these numbers.
type role uint8

const (
	inTree    role = iota // gives a word its head in the basic tree; also the role of actions without an edge
	graphOnly             // gives it a further head
	asRoot                // makes it the root of the basic tree
	roles
)

// class is an action with a role. The moves of a class are legal or illegal together.
type class uint8

const classes = class(actions) * class(roles)

func (a Action) class(r role) class { return class(a)*class(roles) + class(r) }
func (c class) action() Action      { return Action(c / class(roles)) }
func (c class) role() role          { return role(c % class(roles)) }

// Legal is the set of moves that a state allows, in a form small enough to keep with each training example.
// Its bits are private: pass it to [Scheme.Mask].
type Legal uint32

// A Legal has one bit for each class. These return the set that holds one class alone.
func (c class) bit() Legal       { return 1 << c }
func (a Action) as(r role) Legal { return a.class(r).bit() }
func (a Action) bit() Legal      { return a.as(inTree) }

// first returns the lowest class in the set.
func (l Legal) first() class { return class(bits.TrailingZeros32(uint32(l))) }

package parser

import (
	"fmt"
	"math/bits"
	"strings"
)

// system is a transition system.
type system struct {
	name string
	// graphs says that a word may have several heads, and crossing that arcs may cross.
	graphs, crossing bool
	// needs lists the classes that must have a move for every path to end.
	needs Legal
	// focus returns the two words that the next edge would join, in reading order.
	focus func(s *State) (left, right int32)
	// legal returns the classes that may come next, and none when the derivation is complete.
	legal func(s *State) Legal
	// apply changes the stack and the queue. The action's edge has already been recorded.
	apply func(s *State, a action)
	// oracle returns the next action on the way to g, and the index of the edge that it builds.
	oracle func(s *State, g *goal) (action, int)
}

// systems lists the transition systems. The first is the default.
var systems = []*system{&dag, &dagEager, &standard, &eager, &covington, &mst}

// Systems returns the names that Options.System accepts. The first is the default.
func Systems() []string {
	names := make([]string, len(systems))
	for i, s := range systems {
		names[i] = s.name
	}
	return names
}

func systemNamed(name string) (*system, error) {
	for _, s := range systems {
		if s.name == name || name == "" {
			return s, nil
		}
	}
	return nil, fmt.Errorf("there is no system %q: choose one of %s", name, strings.Join(Systems(), ", "))
}

// action is a move without its label. A left action makes the left word of the focus a dependent of the right one.
// Models store these numbers.
type action uint8

const (
	shift action = iota
	reduce
	pass
	leftReduce
	leftAttach
	rightReduce
	rightAttach
	actions
)

func (a action) buildsEdge() bool { return a >= leftReduce }
func (a action) pointsLeft() bool { return a == leftReduce || a == leftAttach }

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

func (a action) class(r role) class { return class(a)*class(roles) + class(r) }
func (a action) as(r role) Legal    { return a.class(r).bit() }
func (a action) bit() Legal         { return a.as(inTree) }
func (c class) action() action      { return action(c / class(roles)) }
func (c class) role() role          { return role(c % class(roles)) }
func (c class) bit() Legal          { return 1 << c }

// Legal is the set of classes of moves that a state allows.
type Legal uint32

func (l Legal) first() class { return class(bits.TrailingZeros32(uint32(l))) }

package parser

import (
	"fmt"
	"strings"
)

// system is a transition system: four operations on a State. A new one is a file of its own and an entry in systems.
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
	apply func(s *State, a Action)
	// oracle returns the next action on the way to g, and the index of the edge that it builds.
	oracle func(s *State, g *goal) (Action, int)
}

// systems lists the transition systems. The first is the default.
var systems = []*system{&dag, &dagEager, &standard, &eager, &covington, &mst}

// Systems returns the names that [Options] accepts, which the package comment explains. The first is the default.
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

package parser

import (
	"fmt"
	"strings"
	"testing"
)

func TestMisuseSaysWhatToDo(t *testing.T) {
	gold := treebank(examples)
	moves, arcs := learn(t, gold, Options{}), learn(t, gold, Options{System: "mst"})
	parserFor := func(sc *Scheme) *Parser {
		p, _ := sc.NewParser(Search{})
		return p
	}
	for want, misuse := range map[string]func(){
		"mst: call Links":     func() { arcs.Derive(gold[0], nil) },
		"dag: call Derive":    func() { moves.Links(gold[0]) },
		"mst: call ParseArcs": func() { parserFor(arcs).Parse(&noise{}, gold) },
		"dag: call Parse":     func() { parserFor(moves).ParseArcs(&noise{}, gold) },
		"as many words":       func() { Vote(gold, nil, gold[0]) },
		"one or more parses":  func() { Vote(nil, nil, gold[0]) },
		"for each parse":      func() { Vote(gold[:1], []float64{1, 1}, gold[0]) },
		"at least 0":          func() { Vote(gold[:1], []float64{-1}, gold[0]) },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %q", got)
				}
			}()
			misuse()
		})
	}
}

func TestAScorerCanWalkTheStackAndTheQueue(t *testing.T) {
	gold := annotated("a/4:x b/4:x c/4:x d/0:root e/4:y")
	var got []string
	sc := learn(t, append(treebank(examples), gold), Options{})
	sc.Derive(gold, func(s *State, move int) {
		first, second := s.Focus()
		got = append(got, fmt.Sprint(s.Previous(first), first, second, s.Next(second), " ", sc.Move(move)))
	})
	want := "0 1 2 3 shift, 1 2 3 4 shift, 2 3 4 5 left-reduce x, 1 2 4 5 left-reduce x, 0 1 4 5 left-reduce x, 0 4 5 -1 right-reduce y"
	if got := strings.Join(got, ", "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

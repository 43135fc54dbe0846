package metric

import (
	"fmt"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// SameWords says where two lists of sentences first differ in their words, or returns nil.
// Attachment, Tree, Graph and Traces need lists that pass it.
func SameWords(gold, system []*sentence.Sentence) error {
	for i := range min(len(gold), len(system)) {
		g, s := gold[i].Tokens, system[i].Tokens
		for w := range min(len(g), len(s)) {
			if g[w].Form != s[w].Form {
				return fmt.Errorf("word %d of sentence %d is %.40q in the gold and %.40q in the parse", w+1, i+1, g[w].Form, s[w].Form)
			}
		}
		if len(g) != len(s) {
			return fmt.Errorf("sentence %d has %d words in the gold and %d in the parse", i+1, len(g), len(s))
		}
	}
	if len(gold) != len(system) {
		return fmt.Errorf("the gold has %d sentences and the parse has %d", len(gold), len(system))
	}
	return nil
}

// Attachment returns UAS and LAS as UD does, ignoring subtypes of labels, at less cost.
func Attachment(gold, system []*sentence.Sentence) (uas, las Count) {
	for i, g := range gold {
		for w := range g.Tokens {
			want, got := &g.Tokens[w], &system[i].Tokens[w]
			uas = uas.Plus(one(want.Head == got.Head))
			las = las.Plus(one(want.Head == got.Head && general(want.Deprel) == general(got.Deprel)))
		}
	}
	return uas, las
}

func general(label string) string {
	label, _, _ = strings.Cut(label, ":")
	return label
}

// ArcScores compares arcs with their whole labels.
type ArcScores struct {
	Labelled Count `json:"labelled"`
	// Unlabelled counts two arcs between the same words once.
	Unlabelled Count `json:"unlabelled"`
	// BeyondTree counts the labelled arcs whose head is not the one in their own side's tree.
	BeyondTree Count `json:"beyond_tree,omitzero"`
	// Exact and ExactUnlabelled count the sentences without a fault.
	Exact           Count            `json:"exact"`
	ExactUnlabelled Count            `json:"exact_unlabelled"`
	ByLabel         map[string]Count `json:"by_label"`
}

type edge struct {
	head, dependent int32
	label           string
}

// Graph scores the parser's arcs. Trace arcs are left out.
func Graph(gold, system []*sentence.Sentence) ArcScores {
	return scoreArcs(gold, system, func(s *sentence.Sentence, visit func(edge)) {
		for _, arc := range s.Arcs {
			if arc.Origin != sentence.FromTrace {
				visit(edge{arc.Head, arc.Dependent, arc.Label})
			}
		}
	})
}

// Tree scores the basic tree.
func Tree(gold, system []*sentence.Sentence) ArcScores {
	return scoreArcs(gold, system, func(s *sentence.Sentence, visit func(edge)) {
		for i := range s.Tokens {
			visit(edge{s.Tokens[i].Head, int32(i) + 1, s.Tokens[i].Deprel})
		}
	})
}

func scoreArcs(gold, system []*sentence.Sentence, edges func(*sentence.Sentence, func(edge))) ArcScores {
	scores := ArcScores{ByLabel: map[string]Count{}}
	labelled, unlabelled, beyond := bag[edge]{}, bag[edge]{}, bag[edge]{}
	collect := func(s *sentence.Sentence, side Count) {
		edges(s, func(e edge) {
			labelled.add(e, side)
			if word := &s.Tokens[e.dependent-1]; word.Deprel != "" && word.Head != e.head {
				beyond.add(e, side)
			}
			e.label = ""
			if seen := unlabelled[e]; seen.Gold*side.Gold+seen.System*side.System == 0 {
				unlabelled.add(e, side)
			}
		})
	}
	for i := range gold {
		clear(labelled)
		clear(unlabelled)
		clear(beyond)
		collect(gold[i], inGold)
		collect(system[i], inSystem)
		scores.Labelled = scores.Labelled.Plus(labelled.total())
		scores.Unlabelled = scores.Unlabelled.Plus(unlabelled.total())
		scores.BeyondTree = scores.BeyondTree.Plus(beyond.total())
		scores.Exact = scores.Exact.Plus(one(labelled.total().exact()))
		scores.ExactUnlabelled = scores.ExactUnlabelled.Plus(one(unlabelled.total().exact()))
		for e, c := range labelled {
			scores.ByLabel[e.label] = scores.ByLabel[e.label].Plus(c)
		}
	}
	return scores
}

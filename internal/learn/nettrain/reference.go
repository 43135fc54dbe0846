package nettrain

import (
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Reference runs the network in float32 with the methods of recurrent.Worker. It shows what quantisation costs.
type Reference struct {
	pass
	batch                               []*example
	choices                             []choice
	states, projections, queries, heads autodiff.Value
	// steps is a second tape, so that scoring a state does not forget the batch.
	steps *autodiff.Tape
}

func (n *network) reference() *Reference {
	return &Reference{
		pass:  pass{network: n, tape: n.parameters.NewReader(), keepWord: make([]float32, n.lexicon.Rows)},
		steps: n.parameters.NewReader(),
	}
}

// Tag is recurrent.Worker's.
func (r *Reference) Tag(sentences []*sentence.Sentence, choose recurrent.Chooser) {
	r.tape.Forget()
	r.batch = make([]*example, len(sentences))
	for i, s := range sentences {
		r.batch[i] = &example{}
		for _, token := range s.Tokens {
			r.batch[i].words = append(r.batch[i].words, r.Lexicon.rowsOf(token.Form))
		}
	}
	var scores autodiff.Value
	r.states, scores = r.tag(r.batch)
	r.choices = make([]choice, scores.Rows)
	split := r.Classes.GapColumn()
	for i, e := range r.batch {
		for position := range e.positions() {
			row := r.lower.Row(i, position)
			r.choices[row].tag, r.choices[row].gap = choose(i, position, scores.Row(row)[:split], scores.Row(row)[split:])
		}
	}
}

// Encode is recurrent.Worker's.
func (r *Reference) Encode() {
	members := make([]int, len(r.batch))
	for i := range members {
		members[i] = i
	}
	_, states := r.encode(r.batch, members, r.states, r.choices)
	r.projections = r.tape.Affine(r.slots, states)
	r.queries, r.heads = r.arcEnds(states)
}

// Score implements parser.Scorer.
func (r *Reference) Score(states []*parser.State, scores []float32) {
	var picks statePicks
	var features parser.Features
	for _, state := range states {
		state.Features(&features)
		r.addState(&picks, state.Sentence, len(r.batch[state.Sentence].words), &features)
	}
	r.answer(&picks, scores)
}

// ScoreLabels implements parser.ArcScorer.
func (r *Reference) ScoreLabels(sentence int, links []parser.Link, scores []float32) {
	var picks statePicks
	for _, link := range links {
		features := recurrent.LinkFeatures(link)
		r.addState(&picks, sentence, len(r.batch[sentence].words), &features)
	}
	r.answer(&picks, scores)
}

func (r *Reference) answer(picks *statePicks, scores []float32) {
	step := pass{network: r.network, tape: r.steps}
	copy(scores, step.scoreMoves(r.projections, picks).Data)
	r.steps.Forget()
}

// ScoreArcs implements parser.ArcScorer.
func (r *Reference) ScoreArcs(sentence int, tree, further []float32) {
	positions, hidden := r.batch[sentence].positions(), r.shape.Hidden
	queries, heads := r.rowsOf(r.queries, sentence, positions), r.rowsOf(r.heads, sentence, positions)
	for kind, scores := range [][]float32{tree, further} {
		recurrent.PairScores(scores, queries.Floats.SliceColumns(kind*hidden, hidden), heads.Floats, r.distances.Row(kind))
	}
}

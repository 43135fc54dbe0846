package nettrain

import (
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Reference runs the network in float32 with the methods of network.Worker. It shows what quantisation costs.
type Reference struct {
	pass
	batch                               []*example
	choices                             []choice
	states, projections, queries, heads autodiff.Value
	// steps is a second tape, so that scoring a state does not forget the batch.
	steps *autodiff.Tape
}

func (n *twin) reference() *Reference {
	return &Reference{
		pass:  pass{twin: n, tape: n.parameters.NewReader()},
		steps: n.parameters.NewReader(),
	}
}

// Tag is network.Worker's.
func (r *Reference) Tag(sentences []*sentence.Sentence, choose network.Chooser) {
	r.tape.Forget()
	r.batch = make([]*example, len(sentences))
	for i, s := range sentences {
		r.batch[i] = &example{words: len(s.Tokens)}
		r.encoder.read(r.batch[i], s.Tokens)
	}
	var scores [network.Heads]autodiff.Value
	r.states, scores = r.tag(r.batch)
	r.choices = make([]choice, r.states.Rows)
	for i, e := range r.batch {
		for position := range e.positions() {
			row, own := r.lower.Row(i, position), &network.Scores{}
			for head := range own {
				own[head] = scores[head].Row(row)
			}
			r.choices[row].tag, r.choices[row].gap = choose(i, position, own)
		}
	}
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
		r.addState(&picks, state.Sentence, r.batch[state.Sentence].words, &features)
	}
	r.answer(&picks, scores)
}

// ScoreLabels implements parser.ArcScorer.
func (r *Reference) ScoreLabels(sentence int, links []parser.Link, scores []float32) {
	var picks statePicks
	for _, link := range links {
		features := network.LinkFeatures(link)
		r.addState(&picks, sentence, r.batch[sentence].words, &features)
	}
	r.answer(&picks, scores)
}

func (r *Reference) answer(picks *statePicks, scores []float32) {
	step := pass{twin: r.twin, tape: r.steps}
	copy(scores, step.scoreMoves(r.projections, picks).Data)
	r.steps.Forget()
}

// ScoreArcs implements parser.ArcScorer.
func (r *Reference) ScoreArcs(sentence int, tree, further []float32) {
	r.scorePairs(sentence, tree, further)
}

// ScoreHeads implements parser.HeadScorer.
func (r *Reference) ScoreHeads(sentence int, tree []float32) { r.scorePairs(sentence, tree) }

func (r *Reference) scorePairs(sentence int, kinds ...[]float32) {
	positions, hidden := r.batch[sentence].positions(), r.shape.Hidden
	queries, heads := r.rowsOf(r.queries, sentence, positions), r.rowsOf(r.heads, sentence, positions)
	for kind, scores := range kinds {
		network.PairScores(scores, queries.Floats.SliceColumns(kind*hidden, hidden), heads.Floats, r.distances.Row(kind))
	}
}

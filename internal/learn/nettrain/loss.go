package nettrain

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// loss runs a batch forward and leaves the gradient of its loss on the tape.
// The upper layers read the tagger's own choices, or with GivenTags the corpus's tags.
func (p *pass) loss(batch []*example) float64 {
	states, scores := p.tag(batch)
	loss, choices := p.taggerLoss(batch, scores)
	var members []int
	for i, e := range batch {
		if len(e.steps) > 0 {
			members = append(members, i)
		}
	}
	if len(members) == 0 {
		return loss
	}
	parsed, states := p.encode(batch, members, states, choices)
	loss += p.moveLoss(parsed, states)
	if p.From != nil && !p.shape.HasArcs(p.classes) { // the finished network has dropped those layers, and new ones would only disturb it
		return loss
	}
	return loss + p.arcLoss(parsed, states)
}

func (p *pass) taggerLoss(batch []*example, scores [network.Heads]autodiff.Value) (loss float64, choices []choice) {
	tags, gaps := scores[network.TagHead], scores[network.GapHead]
	choices = make([]choice, tags.Rows)
	for i, e := range batch {
		for position := range e.positions() {
			row := p.lower.Row(i, position)
			choices[row] = choice{int32(kernel.ArgMax(tags.Row(row))), int32(kernel.ArgMax(gaps.Row(row)))}
			for head := range network.Heads {
				if position >= len(e.right[head]) || e.right[head][position] == nil {
					continue
				}
				right, own, gradient := e.right[head][position], scores[head].Row(row), scores[head].Gradient.Row(row)
				weight := p.lossWeight(head, right)
				loss += autodiff.CrossEntropy(own, gradient, weight, right...)
				e.soften(wordChoice(head, position), right[0], own, gradient, weight)
				for k := 0; head == network.EntityHead && k < len(p.Kept); k++ {
					gradient[p.Kept[k]] = 0
				}
				if head == network.TagHead && p.settings.GivenTags {
					choices[row].tag = network.Best(own, right)
				}
			}
		}
	}
	return loss, choices
}

func (p *pass) moveLoss(parsed []*example, states autodiff.Value) (loss float64) {
	var picks statePicks
	for i, e := range parsed {
		for k := range e.steps {
			p.addState(&picks, i, e.words, &e.steps[k].features)
		}
	}
	scores, row := p.scoreMoves(p.tape.Affine(p.slots, states), &picks), 0
	for _, e := range parsed {
		for _, step := range e.steps {
			p.Scheme.Mask(step.legal, scores.Row(row))
			weight := float32(1)
			if !p.classes.Arcs {
				if move := p.Scheme.Move(int(step.move)); move.Tree == "" && move.Graph != "" {
					weight += p.settings.GraphWeight
				}
			}
			loss += autodiff.CrossEntropy(scores.Row(row), scores.Gradient.Row(row), weight, step.move)
			e.soften(moveChoice(&step.features), step.move, scores.Row(row), scores.Gradient.Row(row), weight)
			row++
		}
	}
	return loss
}

// arcLoss has each word pick its head from all words. The graph-based parser decodes these scores.
// The others never read them, but their encoder learns more from being asked about every pair.
func (p *pass) arcLoss(parsed []*example, states autodiff.Value) (loss float64) {
	allQueries, allHeads := p.arcEnds(states)
	hidden := p.shape.Hidden
	for i, e := range parsed {
		width := e.positions()
		queries, heads := p.rowsOf(allQueries, i, width), p.rowsOf(allHeads, i, width)
		scores, gradient := make([]float32, width*width), make([]float32, width*width)
		network.PairScores(scores, queries.Floats.SliceColumns(0, hidden), heads.Floats, p.distances.Row(0))
		loss += treeLoss(e, scores, gradient)
		p.passBack(gradient, queries.SliceColumns(0, hidden), heads, 0)
		if p.classes.Arcs {
			network.PairScores(scores, queries.Floats.SliceColumns(hidden, hidden), heads.Floats, p.distances.Row(1))
			loss += furtherLoss(e, scores, gradient)
			p.passBack(gradient, queries.SliceColumns(hidden, hidden), heads, 1)
		}
	}
	return loss
}

func treeLoss(e *example, scores, gradient []float32) (loss float64) {
	width := e.positions()
	padded := make([]float32, kernel.RoundUp(width, kernel.Lanes))
	for i, head := range e.heads {
		dependent := i + 1
		for k := copy(padded, scores[dependent*width:][:width]); k < len(padded); k++ {
			padded[k] = autodiff.Impossible
		}
		padded[dependent] = autodiff.Impossible
		loss += autodiff.CrossEntropy(padded, padded, 1, head)
		copy(gradient[dependent*width:][:width], padded)
	}
	return loss
}

func furtherLoss(e *example, scores, gradient []float32) (loss float64) {
	width := e.positions()
	further := make([]bool, len(scores))
	for _, link := range e.further {
		further[int(link.Dependent)*width+int(link.Head)] = true
	}
	for k := width; k < len(scores); k++ {
		var cost float64
		cost, gradient[k] = autodiff.Logistic(scores[k], further[k])
		loss += cost
	}
	return loss
}

// negligible is the gradient below which a pair of words is skipped, as most are after the first epoch.
const negligible = 1e-4

// passBack adds the gradient of network.PairScores to its inputs.
func (p *pass) passBack(gradient []float32, queries, heads autodiff.Value, kind int) {
	words, distances := heads.Rows-1, p.tape.Gradient(p.distances).Row(kind)
	for k, g := range gradient {
		if g > negligible || g < -negligible {
			dependent, head := k/(words+1), k%(words+1)
			position := network.Position(int32(head), words)
			kernel.AddScaled(queries.Gradient.Row(dependent-1), heads.Row(position), g)
			kernel.AddScaled(heads.Gradient.Row(position), queries.Row(dependent-1), g)
			distances[network.Distance(head, dependent)] += g
		}
	}
}

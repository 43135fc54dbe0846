package nettrain

import (
	"github.com/arcmill/arcmill/internal/learn/adapter"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
	"github.com/arcmill/arcmill/parser"
)

// pass takes a batch forward through the network on one goroutine.
type pass struct {
	*twin
	tape    *autodiff.Tape
	dropout float32
	// transformer is the scratch memory of a pretrained encoder.
	transformer *adapter.Pass
	// Only sentences with syntax go through the upper layers, so those have a timeline of their own.
	lower, upper timeline.Timeline
}

func lay(line *timeline.Timeline, batch []*example) {
	lengths := make([]int, len(batch))
	for i, e := range batch {
		lengths[i] = e.positions()
	}
	line.Reset(lengths)
}

func (p *pass) drops(chance float32) bool {
	return p.tape.Random != nil && p.tape.Random.Float32() < chance
}

func (p *pass) recur(layers []autodiff.Recurrent, x autodiff.Value, line *timeline.Timeline) autodiff.Value {
	for _, layer := range layers {
		x = p.tape.Dropout(p.dropout, p.tape.Recur(layer, x, line, p.dropout))
	}
	return x
}

// tag returns the encoder's states and each head's scores.
func (p *pass) tag(batch []*example) (states autodiff.Value, scores [network.Heads]autodiff.Value) {
	lay(&p.lower, batch)
	states = p.encoder.encode(p, batch)
	for head, layer := range p.heads {
		scores[head] = p.tape.Affine(layer, states)
	}
	return states, scores
}

// choice is what the tagger decided at a row of the lower timeline.
type choice struct{ tag, gap int32 }

// encode runs the upper layers on the chosen members of the batch, and returns those with their states.
func (p *pass) encode(batch []*example, members []int, states autodiff.Value, choices []choice) ([]*example, autodiff.Value) {
	parsed := make([]*example, len(members))
	for i, member := range members {
		parsed[i] = batch[member]
	}
	lay(&p.upper, parsed)
	var carried, tags, gaps []autodiff.Pick
	for i, e := range parsed {
		for position := range e.positions() {
			to, from := int32(p.upper.Row(i, position)), p.lower.Row(members[i], position)
			chosen := choices[from]
			if position == e.words {
				chosen.tag = p.classes.EndTag()
			}
			carried, gaps = append(carried, autodiff.Pick{To: to, From: int32(from)}), append(gaps, autodiff.Pick{To: to, From: chosen.gap})
			for _, row := range p.tagRows[chosen.tag] {
				tags = append(tags, autodiff.Pick{To: to, From: row})
			}
		}
	}
	below, chosen := p.tape.Zeros(p.upper.Rows(), states.Columns), p.tape.Zeros(p.upper.Rows(), network.ChoiceWidth)
	p.tape.Gather(below, states, carried)
	p.tape.AddRows(chosen, p.tags, tags)
	p.tape.AddRows(chosen, p.gaps, gaps)
	x := p.tape.Dropout(0, below, p.tape.Dropout(p.dropout, p.tape.Tanh(chosen)))
	if x = p.recur(p.parseLayers, x, &p.upper); p.shape.Pretrained() {
		x = p.tape.Dropout(0, x, below)
	}
	return parsed, x
}

// statePicks lists the rows that are summed for each parser state.
type statePicks struct {
	count int32
	words [parser.WordSlots][]autodiff.Pick
	rows  []autodiff.Pick
}

func (p *pass) addState(picks *statePicks, sentence, words int, f *parser.Features) {
	for slot, word := range f.Words {
		if word < 0 {
			picks.rows = append(picks.rows, autodiff.Pick{To: picks.count, From: int32(slot)})
		} else {
			from := p.upper.Row(sentence, network.Position(word, words))
			picks.words[slot] = append(picks.words[slot], autodiff.Pick{To: picks.count, From: int32(from)})
		}
	}
	for slot, value := range f.Labels {
		if value != 0 && !p.drops(p.dropout) {
			picks.rows = append(picks.rows, autodiff.Pick{To: picks.count, From: p.classes.LabelRow(slot, value)})
		}
	}
	picks.count++
}

// scoreMoves returns a row of scores for each state, from the words' projections for every slot.
func (p *pass) scoreMoves(projections autodiff.Value, picks *statePicks) autodiff.Value {
	hidden := p.tape.Zeros(int(picks.count), p.shape.Hidden)
	for slot, words := range picks.words {
		p.tape.Gather(hidden, projections.SliceColumns(slot*hidden.Columns, hidden.Columns), words)
	}
	p.tape.AddRows(hidden, p.state, picks.rows)
	return p.tape.Affine(p.moves, p.tape.Dropout(p.dropout/2, p.tape.Rectify(hidden, network.Ceiling)))
}

// arcEnds returns each word's queries as a dependent, and its vector as a head.
func (p *pass) arcEnds(states autodiff.Value) (queries, heads autodiff.Value) {
	hidden := p.shape.Hidden
	ends := p.tape.Dropout(p.dropout, p.tape.Rectify(p.tape.Affine(p.ends, states), network.Ceiling))
	return p.tape.Affine(p.queries, ends.SliceColumns(0, hidden)), ends.SliceColumns(hidden, hidden)
}

// rowsOf copies the rows of one sentence of the upper timeline into their order.
func (p *pass) rowsOf(x autodiff.Value, sentence, positions int) autodiff.Value {
	picks := make([]autodiff.Pick, positions)
	for position := range picks {
		picks[position] = autodiff.Pick{To: int32(position), From: int32(p.upper.Row(sentence, position))}
	}
	rows := p.tape.Zeros(positions, x.Columns)
	p.tape.Gather(rows, x, picks)
	return rows
}

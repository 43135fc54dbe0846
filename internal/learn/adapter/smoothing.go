package adapter

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/sentence"
)

// moments sums a channel's values and their squares.
type moments struct{ count, sum, squares float64 }

func (m moments) mean() float64 { return m.sum / m.count }

func (m moments) spread() float64 { return math.Sqrt(max(1e-8, m.squares/m.count-m.mean()*m.mean())) }

// MeasureSmoothing runs the published encoder over a sample, and centres each channel of each normalisation.
// A channel that varies more than most is damped by the root of that ratio, which shares the difficulty between the
// activations and the weights (Xiao et al. 2023, SmoothQuant). The last states, which only our heads read, are standardised.
func MeasureSmoothing(source *pretrained.Encoder, sample []*sentence.Sentence) ([]transformer.Affine, error) {
	m, err := transformer.Load(source, nil, transformer.Float32)
	if err != nil {
		return nil, err
	}
	channels := make([][]moments, len(m.Norms))
	for norm := range channels {
		channels[norm] = make([]moments, m.Config.Hidden)
	}
	reader, worker := m.NewReader(), m.NewWorker()
	worker.Observe(func(norm int, states kernel.Floats) {
		for i := range states.Rows {
			for k, v := range states.Row(i) {
				c, value := &channels[norm][k], float64(v)
				c.count, c.sum, c.squares = c.count+1, c.sum+value, c.squares+value*value
			}
		}
	})
	var windows [][]int32
	for _, s := range sample {
		windows = append(windows, reader.Read(s.Tokens).Windows...)
	}
	worker.Encode(windows)

	smoothing := make([]transformer.Affine, len(channels))
	for norm, row := range channels {
		usual := slices.SortedFunc(slices.Values(row), func(a, b moments) int { return cmp.Compare(a.spread(), b.spread()) })[len(row)/2].spread()
		for _, c := range row {
			gain := min(1, math.Sqrt(usual/c.spread()))
			if norm == len(channels)-1 {
				gain = 1 / max(usual, c.spread())
			}
			s := &smoothing[norm]
			s.Gain, s.Offset = append(s.Gain, float32(gain)), append(s.Offset, float32(-gain*c.mean()))
		}
	}
	return smoothing, nil
}

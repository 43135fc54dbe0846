package nettrain

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/adapter"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/sentence"
)

// transformerDropout is low, since a pretrained encoder is tuned for only a few epochs.
const transformerDropout = 0.05

// pretrainedEncoder is a transformer with adapters, under a projection that bounds its states.
type pretrainedEncoder struct {
	adapters   *adapter.Encoder
	reader     *transformer.Reader
	projection autodiff.Dense
}

func newPretrainedEncoder(task Task, settings Settings, ps *autodiff.Parameters) (*pretrainedEncoder, error) {
	var smoothing []transformer.Affine
	var err error
	if task.From != nil {
		smoothing = task.From.Network.Adapters.Smoothing
	} else if smoothing, err = adapter.MeasureSmoothing(task.Pretrained, task.Sample); err != nil {
		return nil, err
	}
	adapters, err := adapter.New(task.Pretrained, smoothing, ps, settings.AdapterRate/settings.Rate)
	if err != nil {
		return nil, err
	}
	projection := ps.Dense(settings.Embedding, 2*settings.Width, 0.5)
	// It reads many inputs of full size, so at the heads' rate it would soon saturate.
	projection.Weights.Rate = 0.25
	return &pretrainedEncoder{adapters, adapters.NewReader(), projection}, nil
}

func (e *pretrainedEncoder) read(into *example, words []sentence.Token) {
	into.text = e.reader.Read(words)
}

func (e *pretrainedEncoder) encode(p *pass, batch []*example) autodiff.Value {
	if p.transformer == nil {
		p.transformer = e.adapters.NewPass(p.tape, transformerDropout)
	}
	texts := make([]transformer.Text, len(batch))
	var picks []autodiff.Pick
	for i, sample := range batch {
		texts[i] = sample.text
		for position := range sample.positions() {
			picks = append(picks, autodiff.Pick{To: int32(p.lower.Row(i, position)), From: int32(len(picks))})
		}
	}
	words := p.transformer.Encode(texts)
	byTime := p.tape.Zeros(words.Rows, words.Columns)
	p.tape.Gather(byTime, words, picks)
	return p.tape.Dropout(p.dropout/2, p.tape.Tanh(p.tape.Affine(e.projection, p.tape.Dropout(p.dropout/2, byTime))))
}

func (e *pretrainedEncoder) pack()       { e.adapters.Pack() }
func (e *pretrainedEncoder) load() error { return e.adapters.Load() }

func (e *pretrainedEncoder) export(into *network.Weights) {
	var byOutput kernel.Floats
	kernel.Transpose(&byOutput, e.projection.Weights.Floats)
	into.Adapters, into.Tensors[network.ProjectionTensor] = e.adapters.Export(), tensor.Table(byOutput).WithBias(e.projection.Bias.Data)
}

func (e *pretrainedEncoder) reopen(from *network.Weights) {
	e.adapters.Reopen(from.Adapters)
	projection := from.Tensors[network.ProjectionTensor]
	kernel.Transpose(&e.projection.Weights.Floats, projection.Floats())
	copy(e.projection.Bias.Data, projection.Bias())
}

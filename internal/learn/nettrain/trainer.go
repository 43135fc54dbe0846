package nettrain

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
)

// Settings says how to train.
type Settings struct {
	recurrent.Shape
	Epochs int `json:"epochs"`
	// GoldEpochs is how many of the last epochs leave out model-labelled corpora.
	GoldEpochs int `json:"gold_epochs,omitempty"`
	// BatchWords is the number of words in one update, over all workers.
	BatchWords int     `json:"batch_words"`
	Rate       float32 `json:"rate"`
	Decay      float32 `json:"decay"`
	Dropout    float32 `json:"dropout"`
	// GivenTags trains the parser on the corpus's tags, for a model that will be run with --keep-tags.
	GivenTags bool `json:"given_tags,omitempty"`
}

// Corpus is a set of training sentences, of which each epoch takes Weight times as many as there are.
type Corpus struct {
	Sentences     []*treebank.Sentence
	Weight        float64
	ModelLabelled bool
}

const (
	warmUpSteps = 100
	// longestExample leaves out sentences whose pairs of words would swamp a batch.
	longestExample = 250
)

// Trainer trains a network epoch by epoch. The same seed, number of workers and kernels give the same weights.
type Trainer struct {
	network   *network
	settings  Settings
	seed      uint64
	corpora   []Corpus
	examples  [][]*example
	passes    []*pass
	tapes     []*autodiff.Tape
	optimizer *autodiff.Optimizer
	epoch     int
}

// NewTrainer prepares the examples and a network with random weights.
func NewTrainer(task Task, corpora []Corpus, settings Settings, seed uint64, workers int) *Trainer {
	n := newNetwork(task, settings.Shape, autodiff.NewParameters(seed, kernel.Mixed))
	t := &Trainer{network: n, settings: settings, seed: seed, corpora: corpora, optimizer: autodiff.NewOptimizer(n.parameters)}
	maker, uses := exampleMaker{n, map[[2]string][]int32{}}, make([]float32, n.lexicon.Rows)
	for _, corpus := range corpora {
		var examples []*example
		for _, s := range corpus.Sentences {
			if len(s.Tokens) > 0 && len(s.Tokens) <= longestExample {
				e := maker.example(s)
				examples = append(examples, e)
				for _, rows := range e.words {
					uses[rows[0]] += float32(min(1, corpus.Weight))
				}
			}
		}
		t.examples = append(t.examples, examples)
	}
	for row, count := range uses {
		uses[row] = (1 - settings.Dropout/3) * count / (count + 1)
	}
	for range workers {
		p := &pass{network: n, tape: n.parameters.NewTape(), dropout: settings.Dropout, keepWord: uses}
		t.passes, t.tapes = append(t.passes, p), append(t.tapes, p.tape)
	}
	return t
}

// Epochs returns the number of epochs done.
func (t *Trainer) Epochs() int { return t.epoch }

// draw returns the examples of the next epoch in random order. A corpus is read round and round,
// so with a weight below 1 each sentence still comes up as often as any other.
func (t *Trainer) draw(random *rand.Rand) (drawn []*example) {
	for c, examples := range t.examples {
		if t.corpora[c].ModelLabelled && t.epoch >= t.settings.Epochs-t.settings.GoldEpochs {
			continue
		}
		order := rand.New(rand.NewPCG(t.seed, uint64(c))).Perm(len(examples))
		count := int(math.Ceil(t.corpora[c].Weight * float64(len(examples))))
		for k := range count {
			drawn = append(drawn, examples[order[(t.epoch*count+k)%len(order)]])
		}
	}
	random.Shuffle(len(drawn), func(i, j int) { drawn[i], drawn[j] = drawn[j], drawn[i] })
	return drawn
}

// Epoch trains for one more epoch and returns its mean loss for a word and its number of words.
// It calls progress after each update with the share of the epoch that is done.
func (t *Trainer) Epoch(ctx context.Context, progress func(share float64)) (loss float64, words int, err error) {
	random := rand.New(rand.NewPCG(t.seed, 1000+uint64(t.epoch)))
	drawn := t.draw(random)
	for _, tape := range t.tapes {
		tape.Random = rand.New(rand.NewPCG(random.Uint64(), 0))
	}
	for rest := drawn; len(rest) > 0; {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		shards, taken, count := t.deal(rest)
		rest, words = rest[taken:], words+count
		loss += t.gradients(shards)
		share := 1 - float64(len(rest))/float64(len(drawn))
		t.optimizer.Step(t.tapes, t.update((float64(t.epoch)+share)/float64(t.settings.Epochs)))
		progress(share)
	}
	t.epoch++
	return loss / float64(max(1, words)), words, nil
}

// deal takes one batch from the front of the examples, and gives each to the worker with the least to do.
func (t *Trainer) deal(examples []*example) (shards [][]*example, taken, words int) {
	shards = make([][]*example, len(t.passes))
	loads := make([]int, len(shards))
	for ; taken < len(examples) && words < t.settings.BatchWords; taken++ {
		e, idlest := examples[taken], 0
		for worker, load := range loads {
			if load < loads[idlest] {
				idlest = worker
			}
		}
		shards[idlest], words = append(shards[idlest], e), words+len(e.words)
		loads[idlest] += 2*e.positions() + len(e.steps)
	}
	return shards, taken, words
}

func (t *Trainer) gradients(shards [][]*example) (loss float64) {
	losses := make([]float64, len(shards))
	var group sync.WaitGroup
	for worker, shard := range shards {
		if len(shard) > 0 {
			group.Go(func() {
				losses[worker] = t.passes[worker].loss(shard, t.settings.GivenTags)
				t.tapes[worker].Backward()
			})
		}
	}
	group.Wait()
	for _, l := range losses {
		loss += l
	}
	return loss
}

// update warms the rate up, holds it, and lets it fall over the second half. Averaging does the rest of the cooling.
func (t *Trainer) update(done float64) autodiff.Update {
	warmth := min(1, float64(t.optimizer.Steps()+1)/warmUpSteps)
	return autodiff.Update{Rate: t.settings.Rate * float32(warmth*min(1, 0.1+1.8*(1-done))), Decay: t.settings.Decay, Window: 800}
}

// Export returns the averaged network in int8.
func (t *Trainer) Export() (weights recurrent.Weights) {
	t.optimizer.WithAverage(func() { weights = t.network.export() })
	return weights
}

// WithReference calls f with the averaged network in float32.
func (t *Trainer) WithReference(f func(*Reference)) {
	ps := t.network.parameters
	ps.Precision = kernel.Full
	t.optimizer.WithAverage(func() {
		ps.Pack()
		f(t.network.reference())
	})
	ps.Precision = kernel.Mixed
	ps.Pack()
}

// Save writes all that later epochs depend on.
func (t *Trainer) Save(w *wire.Writer) {
	w.Int(t.epoch)
	t.optimizer.Save(w)
}

// Restore goes on from what Save wrote for the same task.
func (t *Trainer) Restore(r *wire.Reader) {
	t.epoch = r.Int(0, t.settings.Epochs)
	t.optimizer.Restore(r)
}

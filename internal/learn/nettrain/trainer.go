package nettrain

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// Settings says how to train.
type Settings struct {
	network.Shape
	Epochs int `json:"epochs"`
	// GoldEpochs is how many of the last epochs leave out model-labelled corpora.
	GoldEpochs int `json:"gold_epochs,omitempty"`
	// BatchWords is the number of words in one update, over all workers.
	BatchWords int     `json:"batch_words"`
	Rate       float32 `json:"rate"`
	// AdapterRate takes the place of Rate for the adapters of a pretrained encoder.
	AdapterRate float32 `json:"adapter_rate,omitempty"`
	Decay       float32 `json:"decay"`
	Dropout     float32 `json:"dropout"`
	// RareTraces is how much more the loss counts at an RNR or ICH trace, which a small network would else learn to ignore.
	RareTraces float32 `json:"rare_traces,omitempty"`
	// KeptBlocks, if set, is the share of the weights that pruning leaves in the large layers. Parsing skips the others.
	KeptBlocks float32 `json:"kept_blocks,omitempty"`
	// EntityWeight and GraphWeight are how much more the loss counts for entities, and for the moves of arcs beyond the tree.
	EntityWeight float32 `json:"entity_weight,omitempty"`
	GraphWeight  float32 `json:"graph_weight,omitempty"`
	// SoftLabels has the network also learn a teacher's runner-up tags and moves.
	SoftLabels bool `json:"soft_labels,omitempty"`
	// KeptRate, if set, is the factor on the rate of all but the head for entities. A low one keeps what a base model knows.
	KeptRate float32 `json:"kept_rate,omitempty"`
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
	twin      *twin
	settings  Settings
	seed      uint64
	corpora   []Corpus
	passes    []*pass
	tapes     []*autodiff.Tape
	optimizer *autodiff.Optimizer
	prunable  []prunable
	place
}

// place says how far training has come.
type place struct {
	epoch int
	// taken counts the examples of the epoch under way that are done, and words and loss are their sums.
	taken, words int
	loss         float64
}

// NewTrainer prepares a network, with random weights unless the task has a finished one to go on from.
func NewTrainer(task Task, corpora []Corpus, settings Settings, seed uint64, workers int) (*Trainer, error) {
	n, err := newTwin(task, settings, autodiff.NewParameters(seed, kernel.Mixed))
	if err == nil && task.From != nil {
		err = n.reopen()
	}
	if err != nil {
		return nil, err
	}
	for _, p := range n.parameters.All {
		if own := n.heads[network.EntityHead]; p != own.Weights && p != own.Bias {
			p.Rate *= cmp.Or(settings.KeptRate, 1)
		}
	}
	n.parameters.Whiten = !settings.Pretrained() // there the adapters do most of the learning
	t := &Trainer{twin: n, settings: settings, seed: seed, prunable: n.prunables(), optimizer: autodiff.NewOptimizer(n.parameters)}
	for _, corpus := range corpora {
		corpus.Sentences = slices.DeleteFunc(slices.Clone(corpus.Sentences), func(s *treebank.Sentence) bool {
			return len(s.Tokens) == 0 || len(s.Tokens) > longestExample
		})
		if t.corpora = append(t.corpora, corpus); !settings.Pretrained() {
			for _, s := range corpus.Sentences {
				n.encoder.(*recurrentEncoder).count(s.Tokens, corpus.Weight)
			}
		}
	}
	for range workers {
		p := &pass{twin: n, tape: n.parameters.NewTape(), dropout: settings.Dropout}
		t.passes, t.tapes = append(t.passes, p), append(t.tapes, p.tape)
	}
	return t, nil
}

// Epochs returns the number of epochs done.
func (t *Trainer) Epochs() int { return t.epoch }

// draw returns the examples of the next epoch in random order. A corpus is read round and round,
// so with a weight below 1 each sentence still comes up as often as any other.
func (t *Trainer) draw(random *rand.Rand) (drawn []*treebank.Sentence) {
	for c, corpus := range t.corpora {
		examples := corpus.Sentences
		if corpus.ModelLabelled && t.epoch >= t.settings.Epochs-t.settings.GoldEpochs {
			continue
		}
		order := rand.New(rand.NewPCG(t.seed, uint64(c))).Perm(len(examples))
		count := int(math.Ceil(corpus.Weight * float64(len(examples))))
		for k := range count {
			drawn = append(drawn, examples[order[(t.epoch*count+k)%len(order)]])
		}
	}
	random.Shuffle(len(drawn), func(i, j int) { drawn[i], drawn[j] = drawn[j], drawn[i] })
	return drawn
}

// Epoch finishes the epoch under way, and returns its mean loss for a word. After each update it calls progress with
// the share of the epoch that is done and the words of that update. Save may be called then, or after ctx has ended.
func (t *Trainer) Epoch(ctx context.Context, progress func(share float64, words int) error) (loss float64, err error) {
	drawn := t.draw(rand.New(rand.NewPCG(t.seed, 1000+uint64(t.epoch))))
	for t.taken < len(drawn) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		t.prune((float64(t.epoch) + float64(t.taken)/float64(len(drawn))) / float64(t.settings.Epochs))
		shards, taken, words := t.deal(drawn[t.taken:])
		for worker, tape := range t.tapes { // seeded by the step, so that a resumed run drops the same values
			tape.Random = rand.New(rand.NewPCG(t.seed+uint64(worker)<<32, 1<<32+uint64(t.optimizer.Steps())))
		}
		t.twin.encoder.pack()
		t.taken, t.words, t.loss = t.taken+taken, t.words+words, t.loss+t.gradients(shards)
		if math.IsNaN(t.loss) {
			return 0, errors.New("training diverged; lower the recipe's rate")
		}
		share := float64(t.taken) / float64(len(drawn))
		t.optimizer.Step(t.tapes, t.update((float64(t.epoch)+share)/float64(t.settings.Epochs)))
		if err := progress(share, words); err != nil {
			return 0, err
		}
	}
	loss = t.Loss()
	t.place = place{epoch: t.epoch + 1}
	return loss, nil
}

// Loss returns the mean loss for a word in the epoch so far.
func (t *Trainer) Loss() float64 { return t.loss / float64(max(1, t.words)) }

// deal takes one batch from the front of the examples, and gives each to the worker with the least to do.
func (t *Trainer) deal(examples []*treebank.Sentence) (shards [][]*example, taken, words int) {
	shards = make([][]*example, len(t.passes))
	loads := make([]int, len(shards))
	for ; taken < len(examples) && words < t.settings.BatchWords; taken++ {
		e, idlest := t.twin.example(examples[taken]), 0
		for worker, load := range loads {
			if load < loads[idlest] {
				idlest = worker
			}
		}
		shards[idlest], words = append(shards[idlest], e), words+e.words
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
				losses[worker] = t.passes[worker].loss(shard)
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
// A pretrained encoder takes few steps, so its rate falls all the way and its average is short.
func (t *Trainer) update(done float64) autodiff.Update {
	warmth, share, window := min(1, max(float64(t.optimizer.Steps()+1)/warmUpSteps, 4*done)), min(1, 0.1+1.8*(1-done)), 800
	if t.settings.Pretrained() {
		share, window = min(1, 0.03+1.2*(1-done)), 100
	}
	return autodiff.Update{Rate: t.settings.Rate * float32(warmth*share), Decay: t.settings.Decay, Window: window}
}

// Export returns the averaged network in int8.
func (t *Trainer) Export() (weights network.Weights) {
	t.optimizer.WithAverage(func() { weights = t.twin.export() })
	return weights
}

// WithReference calls f with the averaged network in float32.
func (t *Trainer) WithReference(f func(*Reference) error) (err error) {
	n := t.twin
	n.parameters.Precision = kernel.Full
	t.optimizer.WithAverage(func() {
		if err = n.encoder.load(); err == nil {
			n.parameters.Pack()
			n.encoder.pack()
			err = f(n.reference())
		}
	})
	n.parameters.Precision = kernel.Mixed
	n.parameters.Pack()
	return cmp.Or(err, n.encoder.load())
}

// Save writes all that later updates depend on.
func (t *Trainer) Save(w *wire.Writer) {
	w.Int(t.epoch)
	w.Int(t.taken)
	w.Int(t.words)
	wire.PutList(w, []uint64{math.Float64bits(t.loss)})
	t.optimizer.Save(w)
}

// Restore goes on from what Save wrote for the same task.
func (t *Trainer) Restore(r *wire.Reader) {
	t.place = place{epoch: r.Int(0, t.settings.Epochs), taken: r.Int(0, math.MaxInt), words: r.Int(0, math.MaxInt)}
	for _, bits := range wire.List[uint64](r) {
		t.loss = math.Float64frombits(bits)
	}
	t.optimizer.Restore(r)
}

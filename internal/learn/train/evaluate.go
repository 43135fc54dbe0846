package train

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/learn/score"
	"github.com/arcmill/arcmill/internal/nlp/engine"
	"github.com/arcmill/arcmill/internal/nlp/modelfile"
	"github.com/arcmill/arcmill/sentence"
)

// devScores has an entry for each dev corpus.
type devScores = map[string]modelfile.Scores

// analyse parses the sentences in place, on all workers.
func (r *run) analyse(ctx context.Context, sentences []*sentence.Sentence, models ...*engine.Model) error {
	return r.inChunks(ctx, len(sentences), models, func(worker *engine.Worker, start, end int) { worker.Analyse(sentences[start:end]) })
}

// inChunks shares out the sentences from 0 to count among the workers, a batch at a time.
func (r *run) inChunks(ctx context.Context, count int, models []*engine.Model, work func(worker *engine.Worker, start, end int)) error {
	chunks := make(chan int, 1+count/engine.AnalysisBatch)
	for start := 0; start < count; start += engine.AnalysisBatch {
		chunks <- start
	}
	close(chunks)
	group, ctx := errgroup.WithContext(ctx)
	for range min(r.recipe.Workers, len(chunks)) {
		group.Go(func() error {
			worker, err := r.newWorker(models...)
			for start := range chunks {
				if err = cmp.Or(err, ctx.Err()); err == nil {
					work(worker, start, min(start+engine.AnalysisBatch, count))
				}
			}
			return err
		})
	}
	return group.Wait()
}

func (r *run) newWorker(models ...*engine.Model) (*engine.Worker, error) {
	return engine.NewWorker(engine.Options{KeepTags: r.recipe.Network.GivenTags}, models...)
}

// scoreOnDev parses the gold words of each dev corpus, with another network in the model's place if one is given.
func (r *run) scoreOnDev(ctx context.Context, network engine.Network) (devScores, error) {
	scores := devScores{}
	for _, c := range r.dev {
		parsed := bare(c.Sentences, r.recipe.Network.GivenTags)
		if network != nil {
			worker, err := r.newWorker(r.model)
			if err != nil {
				return nil, err
			}
			worker.UseNetwork(network)
			worker.Analyse(parsed)
		} else if err := r.analyse(ctx, parsed, r.model); err != nil {
			return nil, err
		}
		scores[c.path] = r.measure(c, parsed)
	}
	return scores, nil
}

// meritOf is what the best epoch has most of: mainly syntax, with tags and traces as lesser voices.
func meritOf(scores devScores) (merit float64) {
	for _, path := range slices.Sorted(maps.Keys(scores)) {
		s := scores[path]
		merit += (s["las"] + s["graph"] + max(s["upos"], s["xpos"]) + s["traces"]/4) / float64(len(scores))
	}
	return merit
}

func summary(scores devScores) string {
	var corpora []string
	for _, path := range slices.Sorted(maps.Keys(scores)) {
		corpora = append(corpora, path+" "+scores[path].String())
	}
	return strings.Join(corpora, "; ")
}

// measure scores what the corpus annotates.
func (r *run) measure(c corpus, parsed []*sentence.Sentence) map[string]float64 {
	gold, counts := rows(c.Sentences), map[string]score.Count{}
	if c.Sentences[0].HasSyntax {
		graph := score.Graph(gold, parsed)
		_, counts["las"] = score.Attachment(gold, parsed)
		counts["graph"], counts["beyond_tree"] = graph.Labelled, graph.BeyondTree
	}
	if hasAntecedents(c.Sentences[0]) {
		traces := score.Traces(gold, parsed)
		if counts["traces"] = traces.Detection; r.model.Antecedents != nil || r.model.Threads != nil {
			counts["antecedents"] = traces.Antecedent
		}
	}
	for name, column := range map[string]func(*sentence.Token) string{
		"upos":  func(t *sentence.Token) string { return t.UPOS },
		"xpos":  func(t *sentence.Token) string { return t.XPOS },
		"lemma": func(t *sentence.Token) string { return t.Lemma },
	} {
		counts[name] = agreement(gold, parsed, column)
	}
	measures := map[string]float64{}
	for name, count := range counts {
		if count.Gold > 0 {
			measures[name] = math.Round(100*count.F()) / 100
		}
	}
	return measures
}

func agreement(gold, parsed []*sentence.Sentence, column func(*sentence.Token) string) (count score.Count) {
	for i, s := range gold {
		for k := range s.Tokens {
			if want := column(&s.Tokens[k]); want != "" {
				count.Gold, count.System = count.Gold+1, count.System+1
				if column(&parsed[i].Tokens[k]) == want {
					count.Right++
				}
			}
		}
	}
	return count
}

package train

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// devScores has an entry for each dev corpus.
type devScores = map[string]envelope.Scores

// analyse parses the sentences in place, and returns the traces that the tagger thought possible in each.
func (r *run) analyse(ctx context.Context, sentences []*sentence.Sentence, models ...*components.Model) ([][]antecedent.Guess, error) {
	analyser, err := evaluate.NewAnalyser(stages.Options{KeepTags: r.recipe.Network.GivenTags}, models...)
	if err != nil {
		return nil, err
	}
	if models[0].StandIn != nil {
		return analyser.Analyse(ctx, sentences, 1)
	}
	return analyser.Analyse(ctx, sentences, r.recipe.Workers)
}

// scoreOnDev parses the gold words of each dev corpus, with another network in the model's place if one is given.
func (r *run) scoreOnDev(ctx context.Context, standIn network.Runner) (devScores, error) {
	scores, m := devScores{}, *r.model
	m.StandIn = standIn
	for _, c := range r.dev {
		parsed := bare(c.Sentences, r.recipe.Network.GivenTags)
		if _, err := r.analyse(ctx, parsed, &m); err != nil {
			return nil, err
		}
		scores[c.path] = r.measure(c, parsed)
	}
	return scores, nil
}

// meritOf is what the best epoch has most of: mainly syntax, with tags, traces and entities as lesser voices.
func meritOf(scores devScores) (merit float64) {
	for _, path := range slices.Sorted(maps.Keys(scores)) {
		s := scores[path]
		merit += (s["las"] + s["graph"] + max(s["upos"], s["xpos"]) + (s["traces"]+s["entities"])/4) / float64(len(scores))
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
	gold, counts := rows(c.Sentences), map[string]metric.Count{}
	if c.Sentences[0].HasSyntax {
		graph := metric.Graph(gold, parsed)
		_, counts["las"] = metric.Attachment(gold, parsed)
		counts["graph"], counts["beyond_tree"] = graph.Labelled, graph.BeyondTree
	}
	if hasAntecedents(c.Sentences[0]) {
		traces := metric.Traces(gold, parsed)
		if counts["traces"] = traces.Detection; r.model.Antecedents != nil || r.model.Threads != nil {
			counts["antecedents"] = traces.Antecedent
		}
	}
	if entities := evaluate.Entities(c.Sentences, parsed); entities != nil {
		counts["entities"] = entities.All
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

func agreement(gold, parsed []*sentence.Sentence, column func(*sentence.Token) string) (count metric.Count) {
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

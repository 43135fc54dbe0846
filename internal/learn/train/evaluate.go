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
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// devScores has an entry for each dev corpus.
type devScores = map[string]envelope.Scores

// analyse parses the sentences in place.
func (r *run) analyse(ctx context.Context, sentences []*sentence.Sentence, m *components.Model) error {
	analyser, err := evaluate.NewAnalyser(stages.Options{KeepTags: r.recipe.Network.GivenTags}, m)
	if err != nil {
		return err
	}
	workers := r.recipe.Workers
	if m.StandIn != nil {
		workers = 1
	}
	_, err = analyser.Analyse(ctx, sentences, workers)
	return err
}

// scoreOnDev parses the gold words of each dev corpus, with another network in the model's place if one is given.
func (r *run) scoreOnDev(ctx context.Context, standIn network.Runner) (devScores, error) {
	scores, m := devScores{}, *r.model
	m.StandIn = standIn
	for _, c := range r.dev {
		parsed := bare(c.Sentences, r.recipe.Network.GivenTags)
		if err := r.analyse(ctx, parsed, &m); err != nil {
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

// leastUseful holds the dev scores below which a model has learned next to nothing.
var leastUseful = map[string]float64{"las": 40, "upos": 60, "entities": 20}

func (r *run) warnIfUseless(scores devScores) {
	for _, path := range slices.Sorted(maps.Keys(scores)) {
		for _, measure := range slices.Sorted(maps.Keys(leastUseful)) {
			if got, measured := scores[path][measure]; measured && got < leastUseful[measure] {
				r.Progress.say("warning: this model is of little use, as its %s on %s is only %.1f. It read %d words %d times: "+
					"give it more --epochs or more data, and check that --train and --dev are of one language and scheme",
					measure, path, got, words(r.train.all()), r.recipe.Network.Epochs)
			}
		}
	}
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

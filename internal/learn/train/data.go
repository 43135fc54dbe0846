package train

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/sentence"
)

// corpus is a treebank in memory.
type corpus struct {
	nettrain.Corpus
	path     string
	settings Corpus
	// converted holds the same sentences with the graphs that they were given, if they were.
	converted []*treebank.Sentence
	// labeller is the model in whose numbers the sentences' doubts are given, or nil for the one in training.
	labeller *components.Model
	// digest stands for the content, in the names of checkpoints.
	digest string
}

type corpora []corpus

// locate finds a recipe's path under its root. One that starts with "./" and is not there lies beside the recipe.
func (r *run) locate(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	if own, beside := strings.CutPrefix(path, "./"); beside && r.recipe.Folder != "" {
		if _, err := os.Stat(filepath.Join(r.recipe.Root, own)); err != nil {
			return filepath.Join(r.recipe.Folder, own)
		}
	}
	return filepath.Join(r.recipe.Root, path)
}

// readCorpora reads a recipe's list. Corpora to train on share their entities, and their samples favour rare constructions.
func (r *run) readCorpora(list []Corpus, forTraining bool) (read corpora, err error) {
	for _, c := range list {
		if treebank.NeedsSegmenter(c.Path) && r.model.Segmenter == nil {
			continue // see readRunningText
		}
		loaded, err := r.readCorpus(r.locate(c.Path), c, forTraining)
		if err != nil {
			return nil, err
		}
		if forTraining {
			loaded.Sentences = sample(lendEntities(loaded.Sentences, read), c.Words, isRare)
		} else {
			loaded.Sentences = sample(loaded.Sentences, c.Words, nil)
		}
		read = append(read, loaded)
	}
	for i := range read {
		read[i].digest = digestOf(read[i].Sentences)
	}
	return read, nil
}

// readRunningText reads the corpora again if some of them had to wait for the segmenter.
func (r *run) readRunningText(context.Context) error {
	if len(r.train)+len(r.dev) == len(r.recipe.Train)+len(r.recipe.Dev) {
		return nil
	}
	return r.readTreebanks()
}

func (r *run) readCorpus(path string, c Corpus, forTraining bool) (corpus, error) {
	options := r.recipe.treebankOptions()
	if options.ForTraining = forTraining; r.model.Segmenter != nil {
		options.Segment = r.model.Segmenter.NewSegmenter().Segment
	}
	sentences, err := options.Read(path)
	if err != nil {
		return corpus{}, err
	}
	if len(sentences) == 0 {
		return corpus{}, fmt.Errorf("%s has no sentences", path)
	}
	loaded := corpus{path: c.Path, settings: c}
	loaded.Weight, loaded.ModelLabelled = cmp.Or(c.Weight, 1), sentences[0].ModelLabelled
	for i := range sentences {
		s := &sentences[i]
		if c.Convert && (s.HasSyntax || s.Brackets == "") {
			return corpus{}, fmt.Errorf("%s cannot be converted: that needs Penn trees, and the Penn method %q", path, pennTraces)
		}
		if c.DeriveTraces {
			if s.ModelLabelled { // the graph is better evidence than another tagger's guess
				s.Traces, s.HasTraces = nil, false
			}
			treebank.DeriveTraces(s)
		}
		renameEntities(s, c.EntityTypes)
		loaded.Sentences = append(loaded.Sentences, s)
	}
	return loaded, nil
}

// digestOf stands for the sentences in the names of checkpoints.
func digestOf(sentences []*treebank.Sentence) string {
	hash := sha256.New()
	var text []byte
	for _, s := range sentences {
		text = appendContent(text[:0], s)
		hash.Write(text)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// appendContent appends all that training learns from in a sentence.
func appendContent(text []byte, s *treebank.Sentence) []byte {
	text = append(text, s.Text...)
	for _, t := range s.Tokens {
		for _, column := range [...]string{t.Form, t.Lemma, t.UPOS, t.XPOS, t.Feats, t.Deprel} {
			text = append(append(text, column...), 0)
		}
		text = append(text, byte(t.Head))
	}
	for _, arc := range s.Arcs {
		text = append(append(text, arc.Label...), byte(arc.Head), byte(arc.Dependent))
	}
	for _, trace := range s.Traces {
		text = append(append(text, trace.Type...), byte(trace.Position))
	}
	for _, e := range s.Entities {
		text = append(append(text, e.Type...), byte(e.Start), byte(e.End))
	}
	for _, annotated := range s.EntityTypes {
		text = append(text, annotated...)
	}
	return text
}

func hasSyntax(s *treebank.Sentence) bool { return s.HasSyntax }
func hasTraces(s *treebank.Sentence) bool { return s.HasTraces }

// hasAntecedents holds for sentences whose traces were annotated and not derived.
func hasAntecedents(s *treebank.Sentence) bool { return s.HasTraces && s.TraceTypes == nil }

func (cs corpora) where(keep func(*treebank.Sentence) bool) (kept []*treebank.Sentence) {
	for _, c := range cs {
		for _, s := range c.Sentences {
			if keep(s) {
				kept = append(kept, s)
			}
		}
	}
	return kept
}

func (cs corpora) all() []*treebank.Sentence {
	return cs.where(func(*treebank.Sentence) bool { return true })
}

// gold leaves out model-labelled corpora, unless no tree would be left.
func (cs corpora) gold() corpora {
	gold := slices.DeleteFunc(slices.Clone(cs), func(c corpus) bool { return c.ModelLabelled })
	if len(gold.where(hasSyntax)) == 0 {
		return cs
	}
	return gold
}

func (cs corpora) paths() []string   { return each(cs, func(c corpus) string { return c.path }) }
func (cs corpora) digests() []string { return each(cs, func(c corpus) string { return c.digest }) }

func rows(sentences []*treebank.Sentence) []*sentence.Sentence {
	return each(sentences, func(s *treebank.Sentence) *sentence.Sentence { return &s.Sentence })
}

// bare returns copies with nothing but the words, and their tags if those are given.
func bare(sentences []*treebank.Sentence, givenTags bool) []*sentence.Sentence {
	return each(sentences, func(s *treebank.Sentence) *sentence.Sentence {
		unparsed := s.Unparsed(givenTags)
		return &unparsed
	})
}

func words(sentences []*treebank.Sentence) (count int) {
	for _, s := range sentences {
		count += len(s.Tokens)
	}
	return count
}

func each[A, B any](list []A, f func(A) B) []B {
	results := make([]B, len(list))
	for i, item := range list {
		results[i] = f(item)
	}
	return results
}

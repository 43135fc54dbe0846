package train

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/paperthreads"
	"github.com/arcmill/arcmill/sentence"
)

// What a model can learn from Penn trees.
const (
	// pennTraces learns only tags and traces, beside a dependency treebank.
	pennTraces = "traces"
	// pennThreads learns the trace tagger, and a parser of trees in which traces stand as words and gaps are threaded.
	pennThreads = "threads"
	// pennFolded threads gaps too, but leaves finding the traces to the parser.
	pennFolded = "folded"
	// pennGraphs learns a parser of graphs with further heads, and the ranker of antecedents.
	pennGraphs = "graphs"
	// pennTrees learns a parser of trees, and no traces.
	pennTrees = "trees"
)

// PennMethods returns the names that a recipe's Penn can have.
func PennMethods() []string {
	return []string{pennTraces, pennThreads, pennFolded, pennGraphs, pennTrees}
}

func (r Recipe) checkPenn() error {
	switch {
	case r.Penn != "" && !slices.Contains(PennMethods(), r.Penn):
		return fmt.Errorf("there is no Penn method %q; choose one of %s", r.Penn, strings.Join(PennMethods(), ", "))
	case len(r.Teachers) > 0 && (r.Penn == pennThreads || r.Penn == pennFolded):
		return fmt.Errorf("teachers cannot label text with threads; use the Penn method %q", pennGraphs)
	}
	return nil
}

// readTreebanks reads the corpora. Penn trees alone are read as dependencies, unless the recipe says otherwise.
func (r *run) readTreebanks() (err error) {
	if r.train, err = r.readCorpora(r.recipe.Train, true); err != nil {
		return err
	}
	if r.recipe.Penn == "" && len(r.train.where(hasSyntax)) == 0 && len(r.train.where(hasTraces)) > 0 {
		if r.recipe.Penn = pennThreads; len(r.recipe.Teachers) > 0 {
			r.recipe.Penn = pennGraphs
		}
		return r.readTreebanks()
	}
	if r.dev, err = r.readCorpora(r.recipe.Dev, false); err != nil {
		return err
	}
	for _, read := range []corpora{r.train, r.dev} {
		if len(read.where(hasSyntax)) == 0 && r.recipe.Base == "" {
			return fmt.Errorf("there are no dependency trees in %s; to add entities to a finished model, name it with --base", strings.Join(read.paths(), ", "))
		}
	}
	return nil
}

func (r Recipe) treebankOptions() treebank.Options {
	return treebank.Options{PennSyntax: r.Penn != "" && r.Penn != pennTraces}
}

// applyPennMethod turns the graphs of Penn trees into what the parser is to learn. The segmenter has learned from them as they were.
func (r *run) applyPennMethod(context.Context) error {
	method := r.recipe.Penn
	if method != pennThreads && method != pennFolded && method != pennTrees {
		return nil
	}
	var trees []*sentence.Sentence
	for i := range r.train {
		c := &r.train[i]
		c.digest += method
		for k, s := range c.Sentences {
			if s.Threaded == nil {
				return fmt.Errorf("%s does not hold Penn trees, which the Penn method %q needs; use %q or %q", c.path, method, pennTraces, pennGraphs)
			}
			tree := &treebank.Sentence{HasSyntax: true}
			switch method {
			case pennThreads: // the tagger learns from the sentence as written, and the parser from the threaded one
				s.HasSyntax, tree.Sentence = false, s.Threaded.Sentence
				c.Sentences = append(c.Sentences, tree)
			case pennFolded:
				c.Sentences[k], tree.Sentence = tree, *s.Threaded.Fold()
			default:
				c.Sentences[k], tree.Tokens = tree, s.Tokens
			}
			trees = append(trees, &tree.Sentence)
		}
	}
	paperthreads.DropRareLabels(trees)
	if method != pennTrees {
		r.model.Threads = &paperthreads.Method{Folded: method == pennFolded}
	}
	return nil
}

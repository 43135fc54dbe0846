package coreftrain

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// A document that teaches has at least leastWords, and is cut after the paragraph that reaches mostWords.
const leastWords, mostWords = 40, 500

// documentsSaved is how many of the teacher's parses go into a checkpoint, and are in memory at once.
const documentsSaved = 200

var thirdPerson = regexp.MustCompile(`\b(?:[Hh]e|[Hh]i[ms]|[Ss]he|[Hh]er|[Ii]ts|It|[Tt]hey|[Tt]heir|them)\b`)

// teach returns a corpus for each text that the recipe has a teacher link.
func (t *training) teach(ctx context.Context) (taught []*corpus, _ error) {
	if t.Teacher == "" {
		return nil, nil
	}
	teacher, err := t.Open(ctx, t.Teacher)
	if err != nil {
		return nil, fmt.Errorf("the linker's teacher: %w", err)
	}
	if teacher.Linker == nil {
		return nil, fmt.Errorf("the teacher %s has no linker; name a model that has one", t.Teacher)
	}
	for _, text := range t.Taught {
		c, err := t.label(ctx, teacher, text)
		if err != nil {
			return nil, err
		}
		taught = append(taught, c)
	}
	return taught, nil
}

func (t *training) label(ctx context.Context, teacher *components.Model, text Corpus) (*corpus, error) {
	var texts []string
	if _, err := t.ReadRaw([]string{text.Path}, func(d pipeline.Document) { texts = append(texts, strings.Split(d.Text, "\n\n")...) }); err != nil {
		return nil, err
	}
	chosen := chooseDocuments(texts, text.Words)
	if len(chosen) == 0 {
		return nil, fmt.Errorf("%s has no document of %d words for the teacher to link; end only documents with a blank line", text.Path, leastWords)
	}
	t.Say("%s: the teacher links %d documents", text.Path, len(chosen))
	c, linker := &corpus{Corpus: text}, teacher.Linker.NewLinker()
	c.ModelLabelled = true
	for some := range slices.Chunk(chosen, documentsSaved) {
		lessons, err := t.parse(ctx, teacher, some)
		if err != nil {
			return nil, err
		}
		for _, l := range lessons {
			linker.Link(l.Rows, l.heads(teacher.Linker), l.quotations)
			c.documents = append(c.documents, corefcorpus.Document{Sentences: wordsAndMentions(l.Rows)})
		}
	}
	return c, nil
}

// chooseDocuments picks at random, but favours documents that are rich in pronouns, since those are hardest to learn.
func chooseDocuments(texts []string, words int) (chosen []corefcorpus.Document) {
	type candidate struct {
		text  string
		words int
		turn  float64
	}
	var candidates []candidate
	random := rand.New(rand.NewPCG(1, 1)) // the same for all recipes, so that they share the labels
	for _, text := range texts {
		var c candidate
		for line := range strings.Lines(text) {
			if c.words < mostWords {
				c.text, c.words = c.text+strings.TrimSpace(line)+"\n\n", c.words+len(strings.Fields(line))
			}
		}
		if c.words >= leastWords {
			c.turn = random.ExpFloat64() / (0.005 + float64(len(thirdPerson.FindAllStringIndex(c.text, -1)))/float64(c.words))
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.turn, b.turn) })
	taken := 0
	for _, c := range candidates {
		if words == 0 || taken < words {
			chosen, taken = append(chosen, corefcorpus.Document{Text: c.text}), taken+c.words
		}
	}
	return chosen
}

func wordsAndMentions(rows []sentence.Sentence) (bare []sentence.Sentence) {
	for _, row := range rows {
		words := make([]sentence.Token, len(row.Tokens))
		for w, token := range row.Tokens {
			words[w] = sentence.Token{Form: token.Form, CharStart: token.CharStart, CharEnd: token.CharEnd, ContinuesToken: token.ContinuesToken}
		}
		bare = append(bare, sentence.Sentence{Text: row.Text, Tokens: words, Mentions: row.Mentions, StartsParagraph: row.StartsParagraph})
	}
	return bare
}

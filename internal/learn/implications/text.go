package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// readTrees returns a treebank's sentences, by their words with spaces between.
func readTrees(path string) (map[string][]sentence.Token, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	trees := map[string][]sentence.Token{}
	for reader := conllu.NewReader(file); ; {
		s, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return trees, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		var forms []string
		for _, token := range s.Tokens {
			forms = append(forms, token.Form)
		}
		trees[strings.Join(forms, " ")] = s.Tokens
	}
}

// verbLemmas maps each past tense to its lemma. Of two lemmas it keeps the first in the alphabet, so that every run agrees.
func verbLemmas(trees map[string][]sentence.Token) map[string]string {
	lemmas := map[string]string{}
	for _, tokens := range trees {
		for _, t := range tokens {
			if known := lemmas[t.Form]; t.XPOS == "VBD" && (known == "" || t.Lemma < known) {
				lemmas[t.Form] = t.Lemma
			}
		}
	}
	return lemmas
}

const (
	// anyWord stands for every governor, where the preposition alone decides, as in "after selling".
	anyWord = "*"
	// A construction implies its clause if it was seen this often, and people believed this share of its clauses.
	leastSeen, leastSeenOfAny, leastBelieved = 3, 15, 0.9
	// A clause counts only where its governor has at least this score.
	leastGovernor = 1.5
)

// fromText gives the signs of the infinitives and participles in UDS, whose sentences are those of the trees.
// It leaves out full clauses, since people believe nearly all that is reported.
func fromText(sentences []judged, trees map[string][]sentence.Token) map[construction]string {
	seen, believed := map[construction]float64{}, map[construction]float64{}
	for _, s := range sentences {
		tokens, scores := trees[s.Text], map[int32]float64{}
		for _, event := range s.Events {
			scores[int32(event[0])+1] = event[1]
		}
		for w, score := range scores {
			if int(w) > len(tokens) || scores[tokens[w-1].Head] < leastGovernor {
				continue
			}
			for _, c := range constructionsOf(tokens, w) {
				if seen[c]++; score > 0 {
					believed[c]++
				}
			}
		}
	}
	signs := map[construction]string{}
	for c, n := range seen {
		if believed[c] >= leastBelieved*n && (n >= leastSeenOfAny || n >= leastSeen && c.word != anyWord) {
			signs[c] = "+?"
		}
	}
	return signs
}

// constructionsOf returns those that the word w is an example of. It needs to be a verb without tense or negation.
func constructionsOf(tokens []sentence.Token, w int32) []construction {
	verb, marker, voice := tokens[w-1], "", ""
	for _, t := range tokens {
		switch {
		case t.Head == w && (t.Lemma == "not" || strings.HasPrefix(t.Deprel, "nsubj")):
			return nil
		case t.Head == w && t.Deprel == "mark":
			marker = t.Lemma
		case t.Head == verb.Head && t.Deprel == "compound:prt":
			return nil
		case t.Head == verb.Head && (t.Deprel == "obj" || t.Deprel == "iobj"):
			voice = "object "
		case t.Head == verb.Head && t.Deprel == "aux:pass":
			return nil
		}
	}
	switch governor := tokens[verb.Head-1].Lemma; {
	case verb.Deprel == "xcomp" && marker == "to":
		return []construction{{voice + "to", governor}}
	case verb.Deprel == "xcomp" && marker == "":
		return []construction{{"bare", governor}}
	case verb.Deprel == "advcl" && marker != "" && verb.XPOS == "VBG":
		return []construction{{marker + " -ing", governor}, {marker + " -ing", anyWord}}
	}
	return nil
}

package parser

import (
	"testing"

	"pgregory.net/rapid"
)

func TestVote(t *testing.T) {
	for _, c := range []struct {
		name    string
		parses  []string
		weights []float64
		want    string
	}{
		{
			"each member's one mistake is outvoted",
			[]string{"a/3:x b/0:root c/2:y", "a/2:x b/0:root c/1:y", "a/2:x b/0:root c/2:z"}, nil,
			"a/2:x b/0:root c/2:y",
		},
		{
			"a further arc needs a majority for its head, not for its label",
			[]string{"a/2:x/2:x|3:p b/0:root c/2:y/1:r|2:y", "a/2:x/2:x|3:q b/0:root c/2:y", "a/2:x b/0:root c/2:y"}, nil,
			"a/2:x/2:x|3:p b/0:root c/2:y",
		},
		{
			"weights outweigh numbers",
			[]string{"a/0:root b/1:x", "a/0:root b/1:x", "a/2:y b/0:root"}, []float64{1, 1, 3},
			"a/2:y b/0:root",
		},
		{
			"a word that loses all its arcs gets the tree's",
			[]string{"a/0:root b/1:x c/2:y/1:p", "a/0:root b/1:x c/2:y/0:root"}, nil,
			"a/0:root b/1:x c/2:y",
		},
	} {
		parses := treebank(c.parses)
		if Vote(parses, c.weights, parses[0]); written(parses[0]) != c.want {
			t.Errorf("%s: got %s", c.name, written(parses[0]))
		}
	}
}

func TestVotesAreValidAndUnanimityChangesNothing(t *testing.T) {
	sc := learn(t, treebank(examples), Options{})
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 12).Draw(t, "words")
		parses := parse(t, sc, Search{}, &noise{seed: rapid.Uint64().Draw(t, "seed")}, n, n, n)
		want, into := written(parses[0]), parses[2]
		if Vote(parses[:2], nil, into); written(into) != want {
			t.Fatalf("got  %s\nwant %s", written(into), want)
		}
		weights := []float64{1, 0, 2}
		for seed := range uint64(rapid.IntRange(1, 4).Draw(t, "others")) {
			parses, weights = append(parses, parse(t, sc, Search{}, &noise{seed: seed}, n)[0]), append(weights, float64(seed))
		}
		Vote(parses, weights, into)
		checkValid(t, into, true)
	})
}

func TestVotingOnWhatIsNoTreeStillGivesOne(t *testing.T) {
	for _, text := range []string{"a/0:root b/0:root", "a/2:x b/1:y", "a/9:x b/-1:y", "a/0:/ b/0:/"} {
		parses := treebank([]string{text, text})
		Vote(parses, nil, parses[0])
		checkValid(t, parses[0], false)
	}
}

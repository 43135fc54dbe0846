package extract_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill"
	"github.com/arcmill/arcmill/extract"
)

// claim matches the likes of "-loot(tribunal)".
var claim = regexp.MustCompile(`([+-])(\w+)(?:\((\S+)\))?`)

// holds reports whether an asserted, plain fact has the lemma, and all the words among its arguments.
func holds(facts []extract.Fact, lemma, words string) bool {
	return slices.ContainsFunc(facts, func(f extract.Fact) bool {
		var arguments string
		for _, a := range f.Arguments {
			arguments += a.Text + " "
		}
		lacks := func(word string) bool { return !strings.Contains(arguments, word) }
		return f.Lemma == lemma && f.Mood == extract.Asserted && !f.Negated && !slices.ContainsFunc(strings.Split(words, ","), lacks)
	})
}

// The sentences are parsed afresh, so a few may fail by the model's fault. The test logs them.
func TestOnlyWhatTheTextHoldsIsHeld(t *testing.T) {
	const leastShare = 0.93
	file, err := os.ReadFile("testdata/held.txt")
	if err != nil {
		t.Fatal(err)
	}
	var texts, claims []string
	for line := range strings.Lines(string(file)) {
		if text, wanted, found := strings.Cut(line, " | "); found {
			texts, claims = append(texts, text), append(claims, wanted)
		}
	}
	rows, err := arcmill.Parse(t.Context(), strings.Join(texts, "\n\n"))
	if err != nil || len(rows) != len(texts) {
		t.Fatalf("got %d rows for %d sentences: %v", len(rows), len(texts), err)
	}
	passed := len(rows)
	for i := range rows {
		facts := mustFacts(t, &rows[i])
		for _, c := range claim.FindAllStringSubmatch(claims[i], -1) {
			if holds(facts, c[2], c[3]) != (c[1] == "+") {
				t.Logf("%s\nfails %s with %s", texts[i], c[0], strings.Join(described(facts), "\n  "))
				passed--
				break
			}
		}
	}
	if t.Logf("%d of %d pass", passed, len(rows)); float64(passed) < leastShare*float64(len(rows)) {
		t.Errorf("at least %.0f%% must pass", 100*leastShare)
	}
}

package lemmatrain

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/learn/conventions"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/sentence"
)

// learn reads words as form/UPOS/XPOS/lemma, and returns the rules as a model file gives them back.
func learn(t *testing.T, words, raw, listing string) *lemma.Rules {
	t.Helper()
	var s sentence.Sentence
	text := census.New()
	text.Count(raw)
	for _, word := range strings.Fields(words) {
		f := strings.Split(word, "/")
		s.Tokens = append(s.Tokens, sentence.Token{Form: f[0], UPOS: f[1], XPOS: f[2], Lemma: f[3]})
		text.Count(f[0])
	}
	listed, err := conventions.Parse(listing)
	if err != nil {
		t.Fatal(err)
	}
	data, err := Learn([][]*sentence.Sentence{{&s}}, text, *listed).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	rules, err := lemma.Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := lemma.Unmarshal(data[:len(data)-1]); err == nil {
		t.Error("rules that are cut short were read")
	}
	return rules
}

func check(t *testing.T, rules *lemma.Rules, lines ...string) {
	t.Helper()
	for _, line := range lines {
		f := strings.Fields(line)
		tag := tagset.Tag{UPOS: f[1], XPOS: f[2]}
		cache := rules.NewCache(&tagset.Set{Tags: []tagset.Tag{tag}})
		if got := [3]string{rules.Lemma(f[0], tag), cache.Lemma(f[0], 0), cache.Lemma(f[0], 0)}; got != [3]string{f[3], f[3], f[3]} {
			t.Errorf("%s: got %q", line, got)
		}
	}
}

const annotatedWords = `went/VERB/past/go jumped/VERB/past/jump camped/VERB/past/camp walked/VERB/past/walk baked/VERB/past/bake
	hope/VERB/base/hope typed/VERB/past/type scope/VERB/base/scope wiped/VERB/past/wipe led/VERB/past/lead
	stopped/VERB/past/stop planned/VERB/past/plan robbed/VERB/past/rob
	Dogs/NOUN/plural/dog hats/NOUN/plural/hat pens/NOUN/plural/pen cities/NOUN/plural/city flies/NOUN/plural/fly spies/NOUN/plural/spy
	Oslo/PROPN/one/Oslo McCoy/PROPN/one/McCoy i/PRON/one/I saw/VERB/past/see saw/NOUN/one/saw n't/PART/not/not Bäume/NOUN/plural/Baum
	1,200/NUM/one/1200`

func TestLemmasFromATreebank(t *testing.T) {
	check(t, learn(t, annotatedWords, "", ""),
		"went VERB past go", "WENT VERB past go", "saw VERB past see", "saw NOUN one saw", "i PRON one I", "n’t PART not not", "Bäume NOUN plural Baum",
		"stamped VERB past stamp", "parties NOUN plural party", "Cats NOUN plural cat", "McKay PROPN one McKay", "scoped VERB past scope",
		"s NOUN plural s", "Щука X other Щука", "34,000.5 NUM one 34000.5", "3,4 NUM one 3,4")
}

func TestRawTextTellsWhichCandidatesAreWords(t *testing.T) {
	raw := strings.Repeat("we hum and we tape, as Tim has no time to tap what she tapped; ", 8)
	check(t, learn(t, annotatedWords, raw, ""), "hummed VERB past hum", "timed VERB past time", "taped VERB past tape")
}

func TestListedFormsAndEndings(t *testing.T) {
	const listing = "[prefixes]\nout\n[forms past]\nrun:ran find:found\n[endings plural]\nus:i"
	check(t, learn(t, annotatedWords+" found/VERB/base/found found/VERB/base/found", "cactus cactus outran", listing),
		"ran VERB past run", "outran VERB past outrun", "ran VERB base run", "found VERB past find", "found VERB base found", "cacti NOUN plural cactus")
}

func TestContextsReviseALemma(t *testing.T) {
	rules := learn(t, annotatedWords, "", "[contexts]\nhave:'s verb=done as=aux")
	for deprel, want := range map[string]string{"aux": "have", "aux:pass": "be"} {
		s := sentence.Sentence{Tokens: []sentence.Token{
			{Form: "It"}, {Form: "’s", Lemma: "be", Deprel: deprel, Head: 4, ContinuesToken: true}, {Form: "just", UPOS: "ADV"}, {Form: "left", UPOS: "VERB", XPOS: "done"},
		}}
		if rules.Revise(&s); s.Tokens[1].Lemma != want {
			t.Errorf("as %s: got %s", deprel, s.Tokens[1].Lemma)
		}
	}
}

func TestATreebankWithoutLemmasGivesNone(t *testing.T) {
	if got := learn(t, "dogs/N/plural/", "", "").Lemma("dogs", tagset.Tag{UPOS: "N"}); got != "" {
		t.Errorf("got %q", got)
	}
}

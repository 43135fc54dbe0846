package lemma

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/sentence"
)

func learn(t *testing.T, words string) *Rules {
	t.Helper()
	var s sentence.Sentence
	for _, word := range strings.Fields(words) {
		f := strings.Split(word, "/")
		s.Tokens = append(s.Tokens, sentence.Token{Form: f[0], UPOS: f[1], XPOS: f[2], Lemma: f[3]})
	}
	data, err := Learn([]*sentence.Sentence{&s}).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	rules, err := Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

func TestLemmas(t *testing.T) {
	rules := learn(t, `went/V/past/go jumped/V/past/jump camped/V/past/camp baked/V/past/bake hope/V/base/hope typed/V/past/type
		scope/V/base/scope wiped/V/past/wipe Dogs/N/plural/dog cities/N/plural/city Oslo/P/one/Oslo McCoy/P/one/McCoy i/I/one/I
		saw/V/past/see saw/N/one/saw n't/A/not/not Bäume/N/plural/Baum`)
	for _, line := range []string{
		"went V past go", "WENT V past go", "saw V past see", "saw N one saw", "i I one I", "n’t A not not", "Bäume N plural Baum",
		"stamped V past stamp", "parties N plural party", "Cats N plural cat", "McKay P one McKay", "scoped V past scope",
		"s N plural s", "Щука X other Щука",
	} {
		f := strings.Fields(line)
		tag := tagset.Tag{UPOS: f[1], XPOS: f[2]}
		cache := rules.NewCache(&tagset.Set{Tags: []tagset.Tag{tag}})
		if got := [3]string{rules.Lemma(f[0], tag), cache.Lemma(f[0], 0), cache.Lemma(f[0], 0)}; got != [3]string{f[3], f[3], f[3]} {
			t.Errorf("%s: got %q", line, got)
		}
	}
}

func TestATreebankWithoutLemmasGivesNone(t *testing.T) {
	if got := learn(t, "dogs/N/plural/").Lemma("dogs", tagset.Tag{UPOS: "N"}); got != "" {
		t.Errorf("got %q", got)
	}
}

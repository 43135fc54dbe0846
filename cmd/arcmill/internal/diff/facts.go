package diff

import (
	"fmt"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// word names a word by its place in the text and not by its number, so that one changed token shifts no others.
type word struct {
	start int32
	form  string
}

// fact is one claim of a parse. Two parses agree on it when all fields are equal.
type fact struct {
	// label is the row of the report that the fact counts under. Labels come from a small set.
	label string
	about word
	value string
	// others are an arc's head, the last word of an entity or a quote, or a trace's governor, referent and the first and last words of its antecedent.
	others [4]word
}

// layer is one kind of annotation.
type layer struct {
	name     string
	facts    func(*record) []fact
	describe func(fact) string
}

var layers = []layer{
	{"words", wordFacts(false, func(*sentence.Token) string { return "" }), func(f fact) string { return f.about.form }},
	{"lemmas", wordFacts(false, func(t *sentence.Token) string { return t.Lemma }), describeTag},
	{"UPOS", wordFacts(true, func(t *sentence.Token) string { return t.UPOS }), describeTag},
	{"XPOS", wordFacts(false, func(t *sentence.Token) string { return t.XPOS }), describeTag},
	{"features", wordFacts(false, func(t *sentence.Token) string { return t.Feats }), describeTag},
	{"tree", treeFacts, describeArc},
	{"graph", arcFacts(sentence.FromParser), describeArc},
	{"trace arcs", arcFacts(sentence.FromTrace), describeArc},
	{"traces", traceFacts, describeTrace},
	{"entities", entityFacts, func(f fact) string { return f.label + " " + f.value }},
	{"values", func(r *record) []fact { return r.linkFacts(r.Values) }, describeLink},
	{"referents", func(r *record) []fact { return r.linkFacts(r.Referents) }, describeLink},
	{"speakers", func(r *record) []fact { return r.linkFacts(r.Speakers) }, describeLink},
}

// word returns the root for 0, and the zero word for a number outside the sentence.
func (r *record) word(n int32) word {
	switch {
	case n == 0:
		return word{-1, "ROOT"}
	case n < 0 || int(n) > len(r.Tokens):
		return word{}
	}
	return word{r.Tokens[n-1].CharStart, r.Tokens[n-1].Form}
}

func wordFacts(byValue bool, value func(*sentence.Token) string) func(*record) []fact {
	return func(r *record) []fact {
		facts := make([]fact, len(r.Tokens))
		for i := range r.Tokens {
			facts[i] = fact{about: r.word(int32(i + 1)), value: value(&r.Tokens[i])}
			if byValue {
				facts[i].label = facts[i].value
			}
		}
		return facts
	}
}

func treeFacts(r *record) []fact {
	facts := make([]fact, len(r.Tokens))
	for i, token := range r.Tokens {
		facts[i] = fact{token.Deprel, r.word(int32(i + 1)), token.Deprel, [4]word{r.word(token.Head)}}
	}
	return facts
}

// arcFacts counts under the bare relation, because any word can follow it, as in obl:from.
func arcFacts(origin sentence.Origin) func(*record) []fact {
	return func(r *record) []fact {
		var facts []fact
		for _, arc := range r.Arcs {
			if arc.Origin == origin {
				relation, _, _ := strings.Cut(arc.Label, ":")
				facts = append(facts, fact{relation, r.word(arc.Dependent), arc.Label, [4]word{r.word(arc.Head)}})
			}
		}
		return facts
	}
}

func traceFacts(r *record) []fact {
	facts := make([]fact, len(r.Traces))
	for i, t := range r.Traces {
		facts[i] = fact{t.Type, r.word(t.Position), t.Type, [4]word{r.word(t.Governor), r.word(t.Referent)}}
		if t.Start >= 0 {
			facts[i].others[2], facts[i].others[3] = r.word(t.Start+1), r.word(t.End)
		}
	}
	return facts
}

// entityFacts leaves out the head, which would only repeat a change in the tree.
func entityFacts(r *record) []fact {
	facts := make([]fact, len(r.Entities))
	for i, e := range r.Entities {
		facts[i] = fact{e.Type, r.word(e.Start + 1), e.Text, [4]word{r.word(e.End)}}
	}
	return facts
}

func (r *record) linkFacts(links []link) []fact {
	facts := make([]fact, len(links))
	for i, l := range links {
		facts[i] = fact{l.Label, r.word(l.First), l.Value, [4]word{r.word(l.Last)}}
	}
	return facts
}

func describeLink(f fact) string {
	if last := f.others[0]; last != f.about {
		return f.about.form + " … " + last.form + ": " + f.value
	}
	return f.about.form + ": " + f.value
}

func describeTag(f fact) string { return f.about.form + "/" + f.value }

func describeArc(f fact) string {
	return fmt.Sprintf("%s(%s, %s)", f.value, f.others[0].form, f.about.form)
}

func describeTrace(f fact) string {
	governor, referent, first, last := f.others[0], f.others[1], f.others[2], f.others[3]
	text := fmt.Sprintf("%s after %s, governor %s", f.value, f.about.form, governor.form)
	if f.about.start < 0 {
		text = fmt.Sprintf("%s at the start, governor %s", f.value, governor.form)
	}
	if referent != (word{}) {
		text += ", referent " + referent.form
	}
	switch {
	case last == word{}:
		return text
	case first == last:
		return text + ", antecedent " + first.form
	case first.start > last.start:
		return text + ", antecedent a trace"
	}
	return text + ", antecedent " + first.form + " … " + last.form
}

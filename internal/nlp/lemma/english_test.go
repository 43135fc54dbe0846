package lemma_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/english"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// The tags are given here, so that a slip of the tagger is not counted.
func TestEnglishForms(t *testing.T) {
	m := english.Model(t)
	for tag, pairs := range map[tagset.Tag]string{
		{UPOS: "VERB", XPOS: "VBD"}: `sped:speed slid:slide fled:flee outran:outrun overslept:oversleep mistook:mistake lay:lie wound:wind
			mimicked:mimic frolicked:frolic trafficked:traffic timed:time deleted:delete excreted:excrete riveted:rivet focused:focus biased:bias
			modelled:model quarrelled:quarrel spelled:spell dimmed:dim taped:tape tapped:tap pined:pine pinned:pin dyed:dye pried:pry queued:queue
			echoed:echo vetoed:veto guaranteed:guarantee buzzed:buzz fussed:fuss gossiped:gossip enveloped:envelop mopped:mop
			chaired:chair tasted:taste wasted:waste toasted:toast plunged:plunge longed:long canoed:canoe relented:relent zorbled:zorble googled:google`,
		{UPOS: "VERB", XPOS: "VBN"}: `sung:sing shrunk:shrink undergone:undergo rewritten:rewrite interwoven:interweave sped:speed embedded:embed`,
		{UPOS: "VERB", XPOS: "VBG"}: `cloaking:cloak panicking:panic untying:untie hoeing:hoe singing:sing dining:dine`,
		{UPOS: "VERB", XPOS: "VBZ"}: `focuses:focus buzzes:buzz vetoes:veto dries:dry unties:untie damages:damage teaches:teach caches:cache`,
		{UPOS: "VERB", XPOS: "VBP"}: `wove:weave found:found saw:saw lay:lay`,
		{UPOS: "NOUN", XPOS: "NNS"}: `viruses:virus crises:crisis bonuses:bonus campuses:campus potatoes:potato torpedoes:torpedo canoes:canoe shoes:shoe
			aches:ache niches:niche benches:bench cookies:cookie zombies:zombie pansies:pansy firemen:fireman chairwomen:chairwoman gloves:glove
			bookshelves:bookshelf oxen:ox cacti:cactus larvae:larva irises:iris atlases:atlas fuses:fuse vases:vase waltzes:waltz
			diabetes:diabetes menus:menu skis:ski octopuses:octopus sinuses:sinus zorbles:zorble`,
		{UPOS: "NOUN", XPOS: "NN"}: `geese:goose virus:virus physics:physics Table:table`,
		{UPOS: "ADJ", XPOS: "JJS"}: `saddest:sad wettest:wet palest:pale gentlest:gentle driest:dry tiniest:tiny freest:free dullest:dull reddest:red shyest:shy`,
		{UPOS: "ADJ", XPOS: "JJR"}: `truer:true thinner:thin paler:pale riper:ripe fatter:fat tidier:tidy humbler:humble odder:odd stiffer:stiff tamer:tame`,
		{UPOS: "ADJ", XPOS: "JJ"}: `Bolivian:Bolivian Kenyan:Kenyan Finnish:Finnish Nepalese:Nepalese Victorian:Victorian Ghanaian:Ghanaian
			Welsh:Welsh Thai:Thai Shakespearean:Shakespearean Tasty:tasty Gloomy:gloomy Rancid:rancid`,
		{UPOS: "PART", XPOS: "RB"}: `n´t:not n’t:not`,
		{UPOS: "ADV", XPOS: "RB"}:  `sooooo:so natrually:naturally`,
	} {
		for _, class := range m.Tags.TagClasses(tag)[:1] {
			for pair := range strings.FieldsSeq(pairs) {
				form, want, _ := strings.Cut(pair, ":")
				if got := m.Lemmas.Lemma(form, m.Tags.Tags[class]); got != want {
					t.Errorf("%s as %s: got %s, want %s", form, m.Tags.Tags[class], got, want)
				}
			}
		}
	}
}

func TestClitics(t *testing.T) {
	for text, want := range map[string]string{
		"It's been cold.": "have", "She's never seen it.": "have", "He’s got a dog.": "have", "She's written three books.": "have",
		"They'd already left.": "have", "I'd never seen snow.": "have",
		"It's cold.": "be", "She's reading a book.": "be", "It's made of wood.": "be", "He's called Tom.": "be", "It's being built.": "be",
		"I'd like that.": "would", "She'd have come.": "would", "Tom's broken arm healed.": "'s", "Let's go.": "we",
	} {
		tokens := english.Parse(t, pipeline.Document{Text: text})[0].Tokens
		if i := slices.IndexFunc(tokens, func(t sentence.Token) bool { return t.ContinuesToken }); i < 0 || tokens[i].Lemma != want {
			t.Errorf("%s: want %s, got %+v", text, want, tokens)
		}
	}
}

func TestFromRawText(t *testing.T) {
	text, err := os.ReadFile(corpora.Path(t, "en-ewt/dev.txt"))
	if err != nil {
		t.Fatal(err)
	}
	gold, err := treebank.Read(corpora.Path(t, "en-ewt/dev.conllu"))
	if err != nil {
		t.Fatal(err)
	}
	scores, err := metric.UD(treebank.Rows(gold), rowtest.Pointers(english.Parse(t, pipeline.Document{Text: string(text)})))
	if err != nil {
		t.Fatal(err)
	}
	if t.Logf("lemmas %.2f", scores.Lemmas.F()); scores.Lemmas.F() < 97 {
		t.Error("want at least 97")
	}
}

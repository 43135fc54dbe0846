package tracetrain

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

// lessons is a treebank of parses with gold traces, and the arcs beyond the tree that each should end with.
var lessons = []struct{ parsed, links string }{
	{"The/DT/2/det cat/NN/4/nsubj:pass was/VBD/4/aux:pass seen/VBN/0/root <NP-NP:0-2>", ""},
	{"She/PRP/2/nsubj left/VBD/0/root <NP-NP:0-1> to/TO/4/mark buy/VB/2/advcl milk/NN/4/obj", "*buy nsubj:xsubj She"},
	{"She/PRP/2/nsubj/4:nsubj:xsubj wants/VBZ/0/root <NP-NP:0-1> to/TO/4/mark go/VB/2/xcomp", "go nsubj:xsubj She"},
	{"We/PRP/2/nsubj asked=ask/VBD/0/root Ann/NNP/2/iobj <NP-NP:2-3> to/TO/5/mark go/VB/2/xcomp", "*go nsubj:xsubj Ann"},
	{"<PRO-NP> To/TO/2/mark sleep/VB/4/csubj is/VBZ/4/cop nice/JJ/0/root", ""},
	{"books/NNS/0/root written/VBN/1/acl <PRO-NP> here/RB/2/advmod", "*written nsubj:pass books"},
	{"men/NNS/0/root who/WP/4/nsubj:pass <WH-NP:1-2> were/VBD/4/aux:pass paid/VBN/1/acl:relcl <NP-NP:1-2>", "*paid nsubj:pass men"},
	{"women/NNS/0/root/3:obj <COMP-WHNP> we/PRP/3/nsubj saw/VBD/1/acl:relcl <WH-NP:1-1>", "saw obj women"},
	{"ask/VB/0/root how/WRB/4/advmod we/PRP/4/nsubj sang/VBD/1/ccomp it/PRP/4/obj <WH-ADVP:1-2>", ""},
	{"<PRO-NP> To/TO/3/mark be/VB/3/aux:pass loved/VBN/5/csubj <NP-NP:0-0> is/VBZ/5/cop nice/JJ/0/root", ""},
	{"It/PRP/3/expl <EXP:3-6> is/VBZ/3/cop odd/JJ/0/root that/IN/6/mark we/PRP/6/nsubj won/VBD/3/csubj", ""},
	// The parser has hung the phrase "in Oslo" from the verb.
	{"Cats/NNS/5/nsubj:pass in/IN/3/case Oslo/NNP/5/obl are/VBP/5/aux:pass fed/VBN/0/root <NP-NP:0-3>", ""},
	// The stored model of version 1 was not taught the rest.
	{"days=day/NNS/0/root/3:obl <COMP-WHADVP> we/PRP/3/nsubj sang/VBD/1/acl:relcl it/PRP/3/obj <WH-ADVP:1-1>", "sang obl days"},
	{"We/PRP/2/nsubj kept/VBD/0/root Ann/NNP/2/obj from/IN/5/mark <NP-NP:2-3> going/VBG/2/advcl", "*going nsubj:xsubj Ann"},
	{"We/PRP/2/nsubj kept/VBD/0/root Ann/NNP/2/obj by/IN/5/mark <NP-NP:0-1> going/VBG/2/advcl", "*going nsubj:xsubj We"},
}

const lessonsOfVersion1 = 12

// tagged returns a sentence as the tagger would leave it if it were right.
func tagged(text string) *sentence.Sentence {
	s := tracetest.Parse(text)
	for i, t := range s.Traces {
		s.Traces[i] = sentence.Trace{Type: t.Type, Position: t.Position}
	}
	return s
}

func trainOnLessons() *antecedent.Model {
	var samples []Sample
	for _, lesson := range lessons {
		gold, parsed := tracetest.Parse(lesson.parsed), tagged(lesson.parsed)
		samples = append(samples, Sample{Gold: &treebank.Sentence{Sentence: *gold}, Parsed: parsed, Guesses: guessesOf(parsed.Traces)})
	}
	return Antecedents(slices.Repeat(samples, 20), samples, 1)
}

var taught = sync.OnceValue(trainOnLessons)

func checkLessons(t *testing.T, m *antecedent.Model, count int) {
	t.Helper()
	r := m.NewResolver()
	for _, lesson := range lessons[:count] {
		for _, resolve := range []func(*sentence.Sentence){func(s *sentence.Sentence) { resolveTagged(r, s) }, r.ResolveGiven} {
			s := tagged(lesson.parsed)
			resolve(s)
			if got, want := tracetest.Show(s), tracetest.Show(tracetest.Parse(lesson.parsed)); got != want || tracetest.Links(s) != lesson.links {
				t.Errorf("got %q with %q, want %q with %q", got, tracetest.Links(s), want, lesson.links)
			}
		}
	}
}

func TestLearnsAndIsRepeatable(t *testing.T) {
	data, _ := taught().MarshalBinary()
	if again, _ := trainOnLessons().MarshalBinary(); !bytes.Equal(data, again) {
		t.Error("the same seed gave another model")
	}
	m, err := antecedent.Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	checkLessons(t, m, len(lessons))
}

func storedModel(t *testing.T, version string) (*antecedent.Model, []byte) {
	t.Helper()
	packed, err := os.ReadFile("testdata/version" + version + ".gz")
	if err != nil {
		t.Fatal(err)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	data, err := io.ReadAll(unpacker)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := antecedent.Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	return stored, data
}

func TestStoredVersions(t *testing.T) {
	for version, count := range map[string]int{"1": lessonsOfVersion1, "2": len(lessons)} {
		stored, data := storedModel(t, version)
		checkLessons(t, stored, count)
		if again, _ := stored.MarshalBinary(); !bytes.Equal(again, data) {
			t.Errorf("version %s is written back differently, which would change a model's id", version)
		}
		if _, err := antecedent.Unmarshal(data[:len(data)-1]); err == nil {
			t.Error("a model that is cut short was read")
		}
		data[0] += 8
		if _, err := antecedent.Unmarshal(data); err == nil || !strings.Contains(err.Error(), "newer arcmill") {
			t.Errorf("a later version gives %v", err)
		}
	}
}

// The stored weights are found by hashes of features, so this fails if the features change.
func TestFeaturesOfVersion2(t *testing.T) {
	stored, _ := storedModel(t, "2")
	for i, w := range taught().Weights {
		if difference := int(w) - int(stored.Weights[i]); difference*difference > 1 { // machines round differently
			t.Fatalf("weight %d was %d and is now %d; new features need a new formatVersion", i, stored.Weights[i], w)
		}
	}
}

// guessesOf takes traces, which are in order, as the tagger's only guesses.
func guessesOf(traces []sentence.Trace) (guesses []antecedent.Guess) {
	for i, t := range traces {
		if i == 0 || t.Position != traces[i-1].Position {
			guesses = append(guesses, antecedent.Guess{Position: t.Position, Probability: 0.85})
		}
		last := &guesses[len(guesses)-1]
		last.Types = append(last.Types, t.Type)
	}
	return guesses
}

func resolveTagged(r *antecedent.Resolver, s *sentence.Sentence) { r.Resolve(s, guessesOf(s.Traces)) }

func TestTheParseCorrectsTheTagger(t *testing.T) {
	for want, parsed := range map[string]string{
		"She left <NP-NP She> to buy milk": "She/PRP/2/nsubj left/VBD/0/root <PRO-NP> to/TO/4/mark buy/VB/2/advcl milk/NN/4/obj",
		"ask how we sang it <WH-ADVP how>": "ask/VB/0/root how/WRB/4/advmod we/PRP/4/nsubj sang/VBD/1/ccomp it/PRP/4/obj",
		"we sang it":                       "we/PRP/2/nsubj sang/VBD/0/root it/PRP/2/obj <WH-NP>",
		"worth $ 5 million <UNIT>":         "worth/JJ/0/root $/$/1/obj 5/CD/4/compound <UNIT> million/CD/2/nummod",
	} {
		s := tagged(parsed)
		if resolveTagged(taught().NewResolver(), s); tracetest.Show(s) != want {
			t.Errorf("got %q, want %q", tracetest.Show(s), want)
		}
	}
}

// The parser has misread most of these.
func TestVersion1FindsQuotationsByRule(t *testing.T) {
	stored, _ := storedModel(t, "1")
	for want, parsed := range map[string]string{
		"Sales fell , analysts predicted <CLAUSE> <WH-S Sales fell>": `Sales/NNS/2/nsubj fell/VBD/0/root ,/,/4/punct analysts/NNS/2/obj
			predicted=predict/VBN/4/acl <PRO-NP>`,
		"Sam is a star , Ann said <CLAUSE> <WH-S Sam is a star>": `Sam/NNP/4/nsubj is/VBZ/4/cop a/DT/4/det star/NN/0/root ,/,/7/punct <COMP-WHNP>
			Ann/NNP/7/nsubj said=say/VBD/4/acl:relcl <WH-NP>`,
		"Sales , Ann said <CLAUSE> <WH-S Sales , Ann said , fell> , fell": `Sales/NNS/4/obl ,/,/4/punct Ann/NNP/4/nsubj said=say/VBD/0/root
			,/,/6/punct fell/VBD/4/conj`,
		"“ We won , ” beamed <WH-S We won> Ann": "“/''/3/punct We/PRP/3/nsubj won/VBD/0/root ,/,/3/punct ”/''/3/punct beamed/VBD/3/conj Ann/NNP/6/obj",
		"Later , Ann said , “ We won":           "Later/RB/4/advmod ,/,/4/punct Ann/NNP/4/nsubj said=say/VBD/0/root ,/,/8/punct “/''/8/punct We/PRP/8/nsubj won/VBD/4/ccomp",
		"Ann , our coach , said nothing":        "Ann/NNP/6/nsubj ,/,/4/punct our/PRP$/4/nmod:poss coach/NN/1/appos ,/,/1/punct said=say/VBD/0/root nothing/NN/6/obj",
		"When it ended , Ann replied":           "When/IN/3/mark it/PRP/3/nsubj ended/VBD/6/advcl ,/,/6/punct Ann/NNP/6/nsubj replied=reply/VBD/0/root",
	} {
		s := tagged(parsed)
		if resolveTagged(stored.NewResolver(), s); tracetest.Show(s) != want {
			t.Errorf("got %q, want %q", tracetest.Show(s), want)
		}
	}
}

func TestGovernorsAndReferents(t *testing.T) {
	for lesson, want := range map[int]string{1: "buy:She", 4: "sleep:", 6: "paid:men paid:men", 7: "saw: saw:women", 10: "odd:won"} {
		s := tagged(lessons[lesson].parsed)
		resolveTagged(taught().NewResolver(), s)
		var got []string
		for _, trace := range s.Traces {
			link := s.Tokens[trace.Governor-1].Form + ":"
			if trace.Referent != nil {
				link += s.Tokens[*trace.Referent-1].Form
			}
			got = append(got, link)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %q", tracetest.Show(s), got, want)
		}
	}
}

func anyParse(t *rapid.T) string {
	words := strings.Fields(`who/WP that/WDT how/WRB it/PRP cat/NN $/$ 5/CD to/TO in/IN go/VB going/VBG seen/VBN said=say/VBD told=tell/VBD
		was/VBD odd/JJ not/RB and/CC ,/, ./. ;/: "/'' ”/'' (/-LRB- the/DT`)
	labels := strings.Fields(`nsubj nsubj:pass nsubj:outer csubj expl obj iobj obl nmod xcomp ccomp advcl acl acl:relcl conj cc mark case aux
		aux:pass cop advmod compound:prt punct parataxis det root other`)
	types := []string{tracetype.BoundNP, tracetype.FreeNP, tracetype.WhNP, tracetype.WhAdverb, tracetype.WhClause, tracetype.NullWhNP, tracetype.NullThat, tracetype.Unit, tracetype.Displaced, tracetype.Expletive,
		tracetype.RightNode, tracetype.WhPP}
	n := rapid.IntRange(1, 12).Draw(t, "words")
	var text strings.Builder
	for i := 0; i <= n; i++ {
		for rapid.IntRange(0, 3).Draw(t, "trace") == 3 {
			fmt.Fprintf(&text, "<%s> ", rapid.SampledFrom(types).Draw(t, "type"))
		}
		if i < n {
			fmt.Fprintf(&text, "%s/%d/%s ", rapid.SampledFrom(words).Draw(t, "word"), rapid.IntRange(0, n).Draw(t, "head"), rapid.SampledFrom(labels).Draw(t, "label"))
		}
	}
	return text.String()
}

// staysInBounds holds for any tags and heads, cycles included, and whatever the resolver did before.
func staysInBounds(t *rapid.T) {
	used, text := taught().NewResolver(), anyParse(t)
	resolveTagged(used, tagged(anyParse(t)))
	s, again, given := tagged(text), tagged(text), tagged(text)
	resolveTagged(used, s)
	used.ResolveGiven(given)
	if resolveTagged(taught().NewResolver(), again); tracetest.Show(s) != tracetest.Show(again) || !slices.Equal(s.Arcs, again.Arcs) {
		t.Fatalf("%s: a used resolver gives %s, and a new one %s", text, tracetest.Show(s), tracetest.Show(again))
	}
	n := int32(len(s.Tokens))
	isWord := func(w int32) bool { return 1 <= w && w <= n }
	for _, trace := range slices.Concat(s.Traces, given.Traces) {
		bound := trace.AntecedentStart != nil
		if trace.Position < 0 || trace.Position > n || !isWord(trace.Governor) || trace.Referent != nil && !isWord(*trace.Referent) ||
			bound && (*trace.AntecedentStart < 0 || *trace.AntecedentStart > *trace.AntecedentEnd || *trace.AntecedentEnd > n) ||
			trace.Type == tracetype.BoundNP && !bound || trace.Type == tracetype.FreeNP && bound {
			t.Fatalf("%s: %+v", text, trace)
		}
	}
	if hasCycle(s) && !hasCycle(tagged(text)) {
		t.Fatalf("%s: amending closed a cycle", text)
	}
	for i, arc := range s.Arcs {
		if arc.Origin != sentence.FromTrace {
			continue
		}
		repeats := slices.ContainsFunc(s.Arcs[:i], func(a sentence.Arc) bool { return a.Head == arc.Head && a.Dependent == arc.Dependent })
		if repeats || arc.Head == arc.Dependent || !isWord(arc.Head) || !(0 <= arc.Confidence && arc.Confidence <= 1) {
			t.Fatalf("%s: %+v", text, arc)
		}
	}
}

func hasCycle(s *sentence.Sentence) bool {
	return slices.ContainsFunc(s.Tokens, func(w sentence.Token) bool {
		for steps := 0; w.Head != 0 && steps < len(s.Tokens); steps++ {
			w = s.Tokens[w.Head-1]
		}
		return w.Head != 0
	})
}

func TestAnyParseStaysInBounds(t *testing.T) { rapid.Check(t, staysInBounds) }

func FuzzResolve(f *testing.F) { f.Fuzz(rapid.MakeFuzz(staysInBounds)) }

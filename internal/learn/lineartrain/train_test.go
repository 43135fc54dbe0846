package lineartrain

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// clauses returns sentences in which only the first verb tells who does the second:
// "a promised b to go" has a go, and "a asked b to go" has b go.
func clauses(first, count int) (gold []*sentence.Sentence) {
	for i := first; i < first+count; i++ {
		verb, goer := "promised", int32(1)
		if i%2 == 0 {
			verb, goer = "asked", 3
		}
		s := &sentence.Sentence{Tokens: []sentence.Token{
			{Form: fmt.Sprint("a", i), UPOS: "PROPN", Head: 2, Deprel: "nsubj"},
			{Form: verb, UPOS: "VERB", Feats: "Tense=Past|VerbForm=Fin", Head: 0, Deprel: "root"},
			{Form: fmt.Sprint("b", i), UPOS: "PROPN", Head: 2, Deprel: "obj"},
			{Form: "to", UPOS: "PART", Head: 5, Deprel: "mark"},
			{Form: "go", UPOS: "VERB", Head: 2, Deprel: "xcomp"},
		}}
		for w, t := range s.Tokens {
			s.Arcs = append(s.Arcs, sentence.Arc{Head: t.Head, Dependent: int32(w + 1), Label: t.Deprel, Origin: sentence.FromParser})
		}
		s.Arcs = slices.Insert(s.Arcs, int(goer), sentence.Arc{Head: 5, Dependent: goer, Label: "nsubj:xsubj", Origin: sentence.FromParser})
		gold = append(gold, s)
	}
	return gold
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// model is a trained model with its scheme.
type model struct {
	*linear.Model
	scheme *parser.Scheme
}

func trained(name string, o parser.Options) model {
	scheme := must(parser.Learn(clauses(0, 2), o))
	return model{must(Train(context.Background(), name, scheme, clauses(0, 20), clauses(20, 4), Options{Seed: 1})), scheme}
}

func parse(m model, gold []*sentence.Sentence) (parsed []*sentence.Sentence) {
	for _, s := range gold {
		parsed = append(parsed, &sentence.Sentence{Tokens: slices.Clone(s.Tokens)})
	}
	var scorer linear.Scorer
	p := must(m.scheme.NewParser(parser.Search{}))
	scorer.Reset(m.Model, parsed)
	p.Parse(&scorer, parsed)
	for i, s := range parsed {
		p.Detransform(i, s)
	}
	return parsed
}

func checkParsesNewClauses(t *testing.T, m model) {
	t.Helper()
	gold := clauses(100, 2)
	for i, s := range parse(m, gold) {
		for k := range s.Arcs {
			if s.Arcs[k].Confidence < 0.5 {
				t.Errorf("%+v should be confident", s.Arcs[k])
			}
			s.Arcs[k].Confidence = 0
		}
		if !reflect.DeepEqual(s, gold[i]) {
			t.Errorf("got  %+v\nwant %+v", s.Arcs, gold[i].Arcs)
		}
	}
}

func TestEachLearnerLearnsEachSystemAndSurvivesStorage(t *testing.T) {
	for _, name := range Learners() {
		for _, o := range []parser.Options{{}, {Backward: true}, {System: "dag-eager"}} {
			t.Run(fmt.Sprint(name, o), func(t *testing.T) {
				m := trained(name, o)
				checkParsesNewClauses(t, m)
				data := must(m.MarshalBinary())
				if !bytes.Equal(data, must(trained(name, o).MarshalBinary())) {
					t.Error("the same seed gave another model")
				}
				together, loaded := parse(m, clauses(50, 30)), model{must(linear.Unmarshal(data, m.scheme)), m.scheme}
				if alone := parse(loaded, clauses(79, 1)); !reflect.DeepEqual(alone[0], together[29]) {
					t.Error("a stored model on one sentence differs from the trained one on a batch")
				}
			})
		}
	}
}

func TestVersion1StillParses(t *testing.T) {
	scheme := must(parser.UnmarshalScheme(must(os.ReadFile("testdata/scheme-v1"))))
	for _, name := range Learners() {
		checkParsesNewClauses(t, model{must(linear.Unmarshal(must(os.ReadFile("testdata/"+name+"-v1")), scheme)), scheme})
	}
}

func TestDamageIsRefusedOrHarmless(t *testing.T) {
	for _, name := range Learners() {
		m := trained(name, parser.Options{})
		data := must(m.MarshalBinary())
		for i := 0; i < len(data); i += 1 + i/16 {
			if _, err := linear.Unmarshal(data[:i], m.scheme); err == nil {
				t.Fatalf("%s: the first %d bytes were accepted", name, i)
			}
			damaged := bytes.Clone(data)
			damaged[i] ^= 0x7e
			if loaded, err := linear.Unmarshal(damaged, m.scheme); err == nil && len(parse(model{loaded, m.scheme}, clauses(0, 1))[0].Arcs) < 5 {
				t.Fatalf("%s: damage at byte %d left words without arcs", name, i)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, err := range map[string]error{
		"svm chooses moves and the system mst": Check("svm", "mst"),
		`no linear learner "forest"`:           Check("forest", "dag"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	stopped, stop := context.WithCancel(context.Background())
	stop()
	scheme := must(parser.Learn(clauses(0, 2), parser.Options{}))
	if _, err := Train(stopped, "maxent", scheme, clauses(0, 2), nil, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled training gave %v", err)
	}
}

func TestCalibrationFindsTheTrueOdds(t *testing.T) {
	// The first move leads by 1 and is right 9 times in 10, so the factor is ln 9.
	row := append([]float32{1, 0}, slices.Repeat([]float32{-1e30}, 62)...)
	examples := make([]example, 10)
	examples[0].move = 1
	if got := calibrate(slices.Repeat(row, 10), examples); got < 2.17 || got > 2.22 {
		t.Errorf("got %v, want 2.197", got)
	}
}

package paperthreads

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

// resolve takes a parser's output in which a word such as *NP-NP* is a trace.
func resolve(parsed string) *sentence.Sentence {
	s, plain := &Sentence{Sentence: *tracetest.Parse(parsed)}, new(sentence.Sentence)
	for _, word := range s.Tokens {
		if word.XPOS == Tag {
			s.Types = append(s.Types, strings.Trim(word.Form, "*"))
		} else {
			s.Types, plain.Tokens = append(s.Types, ""), append(plain.Tokens, word)
		}
	}
	s.Strip(plain)
	s.Link(plain, s.Antecedents())
	return plain
}

func TestFigure3(t *testing.T) {
	for want, parsed := range map[string]string{
		// An argument goes before an adjunct, though that stands further left.
		"Today Ann fell <NP-NP Ann>": "Today/NN/3/NP-TMP Ann/NNP/3/NP-SBJ fell/VBN/0/root *NP-NP*/-NONE-/3/NP-OBJ+NP-NP<",
		"Today fell <NP-NP Today>":   "Today/NN/2/NP-TMP fell/VBN/0/root *NP-NP*/-NONE-/2/NP-OBJ+NP-NP<",
		// The thread leads past the nearer wh-phrase.
		"what ask who saw <WH-NP what>": "what/WP/2/WHNP ask/VB/0/root who/WP/4/WHNP saw/VBD/2/SBAR+WH-NP< *WH-NP*/-NONE-/4/NP-OBJ+WH-NP",
		// The parser broke the thread.
		"Ann was seen <NP-NP Ann>": "Ann/NNP/2/NP-SBJ was/VBD/0/root seen/VBN/2/VP *NP-NP*/-NONE-/3/NP-OBJ",
		"seen <PRO-NP>":            "seen/VBN/0/root *NP-NP*/-NONE-/1/NP-OBJ+NP-NP<",
		// Two traces that bind each other.
		"<PRO-NP> go <PRO-NP>": "*NP-NP*/-NONE-/2/NP-SBJ+NP-NP> go/VB/0/root *NP-NP*/-NONE-/2/NP-OBJ+NP-NP<",
	} {
		if got := tracetest.Show(resolve(parsed)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestATraceAtTheRootLeavesOneTree(t *testing.T) {
	s := resolve("a/NN/2/NMOD *PRO-NP*/-NONE-/0/root b/NN/2/NP")
	if a, b := s.Tokens[0], s.Tokens[1]; a.Head != 0 || a.Deprel != RootLabel || b.Head != 1 || s.Status != sentence.Repaired || s.Traces[0].Governor != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestDropRareLabels(t *testing.T) {
	s := tracetest.Parse("a/X/0/S+NP-NP b/X/1/S+NP-NP c/X/1/VP+WH-NP[1,UNIT,NMOD")
	DropRareLabels([]*sentence.Sentence{s})
	if s.Tokens[1].Deprel != "S+NP-NP" || s.Tokens[2].Deprel != "VP" || s.Arcs[2].Label != "VP" {
		t.Errorf("got %+v", s)
	}
}

func TestStoredMethod(t *testing.T) {
	const version1 = "020c706172736572"
	stored, _ := hex.DecodeString(version1)
	m, err := Unmarshal(stored)
	if err != nil || !m.Folded {
		t.Fatalf("got %v, %v", m, err)
	}
	if written, _ := m.MarshalBinary(); hex.EncodeToString(written) != version1 {
		t.Errorf("wrote %x", written)
	}
	stored[0] += 2
	if _, err := Unmarshal(stored); err == nil || !strings.Contains(err.Error(), "newer arcmill") {
		t.Errorf("a later version gives %v", err)
	}
}

package languagetrain

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/nlp/language"
	"github.com/arcmill/arcmill/sentence"
)

func rowOf(text string, status sentence.Status) sentence.Sentence {
	s := sentence.Sentence{Status: status}
	for form := range strings.FieldsSeq(text) {
		s.Tokens = append(s.Tokens, sentence.Token{Form: form})
	}
	return s
}

func TestAModelOfAnotherScriptFindsEnglishForeign(t *testing.T) {
	const own, other = "сова спит днём и ловит мышей ночью", "the owl sleeps by day and hunts at night"
	text := census.New()
	text.Count(strings.Repeat(own+". ", 50))
	data, err := Learn(text, nil).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	m, err := language.Unmarshal(data)
	if err != nil {
		t.Fatal(err)
	}
	rows := []sentence.Sentence{rowOf(own, sentence.OK), rowOf(other, sentence.OK), rowOf(own, sentence.Foreign), rowOf(other, sentence.Split), rowOf("1 2 3 . . .", sentence.OK)}
	m.Mark(rows)
	for i, want := range []sentence.Status{sentence.OK, sentence.Foreign, sentence.OK, sentence.Split, sentence.OK} {
		if rows[i].Status != want {
			t.Errorf("row %d is %s, want %s", i, rows[i].Status, want)
		}
	}
	if _, err := language.Unmarshal(data[:len(data)/2]); err == nil {
		t.Error("half a model was read")
	}
}

func TestHeldOutSentencesOfTheLanguageStayOK(t *testing.T) {
	text := census.New()
	text.Count(strings.Repeat("mira sana kesu ", 50))
	rows := []sentence.Sentence{rowOf("wolfy brødt quixz jolgh vyrph pfyx gloth", sentence.OK)}
	if Learn(text, []*sentence.Sentence{&rows[0]}).Mark(rows); rows[0].Status != sentence.OK {
		t.Error("the bar ignores the held-out text")
	}
	if Learn(text, nil).Mark(rows); rows[0].Status != sentence.Foreign {
		t.Error("without it the sentence should be foreign")
	}
}

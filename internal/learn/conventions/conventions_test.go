package conventions

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

func TestParse(t *testing.T) {
	got, err := Parse("\ufeff# note\r\n[rules]\r\nlists\n[titles]\nSt.\n[abbreviations]\nSt. etc.\n[forms VBD VBN]\ngo:went,gone\n[endings NNS]\n:s\n[contexts]\nhave:'s as=aux")
	tags := []string{"VBD", "VBN"}
	want := &Conventions{
		Rules: segment.Lists, Roles: map[string]segment.Role{"St.": segment.Title | segment.Abbreviation, "etc.": segment.Abbreviation},
		Forms: []Form{{"went", "go", tags}, {"gone", "go", tags}}, Endings: []Form{{"s", "", []string{"NNS"}}},
		Contexts: []lemma.Context{{Form: "'s", Lemma: "have", Deprel: "aux"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestErrorsNameTheLineAndTheWayOut(t *testing.T) {
	for text, want := range map[string]string{
		"Dr.":                     "line 1: \"Dr.\" is in no section",
		"[title]\nDr.":            "line 2: there is no section [title]; choose from",
		"[titles]\n\nDr":          "line 3: \"Dr\" is no abbreviation; write it with its full stop",
		"[rules]\nlist":           "there is no rule \"list\"; choose from apostrophes",
		"[forms]\ngo:went":        "names no tag",
		"[forms VBD]\nwent":       "write it as in go:went,gone",
		"[contexts]\nhave:'s x=y": "\"x=y\" is no condition",
		"[contractions]\nhavent":  "write it as in have+nt",
		"[titles]\nD\xff.":        "is not UTF-8",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestTheEnglishFileIsValid(t *testing.T) {
	data, err := os.ReadFile("../../../model/english.conventions")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Parse(string(data)); err != nil {
		t.Error(err)
	}
}

package conllu

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// tabbed lets a test write columns with two spaces between them.
func tabbed(text string) string { return strings.ReplaceAll(text, "  ", "\t") }

var annotated = tabbed(`# newdoc id = d1
# newpar
# sent_id = s1
# labelled_by = model
# status = repaired
# traces = all
# entities = PER LOC
# speaker = Zoë
# text = Zoë can't go al río.
1  Zoë  Zoë  PROPN  NNP  Number=Sing  4  nsubj  4:nsubj  NER=B-PER|TraceDeps=7:nsubj:xsubj
2-3  can't  _  _  _  _  _  _  _  _
2  ca  can  AUX  MD  _  4  aux  4:aux  _
3  n't  not  PART  RB  _  4  advmod  4:advmod  _
4  go  go  VERB  VB  _  0  root  0:root  Trace=PRO-NP:3:4:_:_,NP-NP:3:4:0-1:1
5-6  al  _  _  _  _  _  _  _  _
5  a  a  ADP  IN  _  7  case  7:case  _
6  el  el  DET  DT  _  7  det  7:det  NER=B-LOC
7  río  río  NOUN  NN  _  4  obl  1:nmod|4:obl:a  SpaceAfter=No|NER=I-LOC
8  .  .  PUNCT  .  _  4  punct  4:punct  Trace=WH-NP:8:4:3-3:_

`)

func readOne(t *testing.T, text string) *Sentence {
	t.Helper()
	s, err := NewReader(strings.NewReader(text)).Read()
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

func TestWritesWhatItRead(t *testing.T) {
	variants := map[string]string{
		"plain":               annotated,
		"BOM and CRLF":        "\ufeff" + strings.ReplaceAll(annotated, "\n", "\r\n"),
		"trailing spaces":     strings.ReplaceAll(annotated, "\n", "  \n"),
		"no last line":        strings.TrimSpace(annotated),
		"a loose comment":     "\n\n" + strings.Replace(annotated, "d1\n", "d1\n\n", 1),
		"no text":             strings.Replace(annotated, "# text = Zoë can't go al río.\n", "", 1),
		"a wrong text":        strings.Replace(annotated, "al río.", "home.", 1),
		"an empty node":       strings.Replace(annotated, "5-6", tabbed("4.1  go  _  _  _  _  _  _  4:conj  _\n5-6"), 1),
		"an empty node's arc": strings.Replace(annotated, "4:obl:a", "4:obl:a|4.1:obl", 1),
	}
	for name, text := range variants {
		if got := string(AppendAnnotated(nil, readOne(t, text))); got != annotated {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestKeepsEveryStatus(t *testing.T) {
	for _, status := range []sentence.Status{sentence.OK, sentence.Split, sentence.Repaired, sentence.Foreign} {
		written := Append(nil, &sentence.Sentence{Status: status, Tokens: []sentence.Token{{Form: "x"}}})
		if read := readOne(t, string(written)); read.Status != status || len(read.Comments) > 0 {
			t.Errorf("%s came back as %s, with the comments %q", status, read.Status, read.Comments)
		}
	}
}

func TestReadsEntities(t *testing.T) {
	want := []sentence.Entity{{Type: "PER", End: 1, Head: 1, Text: "Zoë"}, {Type: "LOC", Start: 5, End: 7, Head: 7, Text: "al río"}}
	if got := readOne(t, annotated).Entities; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for tags, want := range map[string]string{
		"B-PER B-PER I-PER": "PER a, PER b c",
		"I-PER O I-PER":     "PER a, PER c",
		"B-PER I-ORG I-ORG": "PER a, ORG b c",
		"S-LOC B-LOC E-LOC": "LOC a, LOC b c",
		"B-A%7CB PER_1 B-":  "A|B a",
	} {
		var text strings.Builder
		for i, tag := range strings.Fields(tags) {
			fmt.Fprintf(&text, "%d  %c  _  _  _  _  %d  dep  _  NER=%s\n", i+1, 'a'+i, (i+1)%3+1, tag) // the heads form a cycle
		}
		var got []string
		for _, entity := range readOne(t, string(AppendAnnotated(nil, readOne(t, tabbed(text.String()))))).Entities {
			got = append(got, entity.Type+" "+entity.Text)
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %s", tags, got, want)
		}
	}
}

func TestOffsetsCountCodePoints(t *testing.T) {
	s := readOne(t, annotated)
	var got []string
	for _, word := range s.Tokens {
		got = append(got, spans.CodePoints(s.Text, word.CharStart, word.CharEnd))
	}
	if want := []string{"Zoë", "ca", "n't", "go", "al", "al", "río", "."}; !reflect.DeepEqual(got, want) {
		t.Errorf("the words' spans hold %q, want %q", got, want)
	}
}

func TestGoesOnAfterABadSentence(t *testing.T) {
	const good = "1  Go  _  _  _  _  0  root  _  _\n"
	for bad, want := range map[string]string{
		"1 Go _ _ _ _ 0 root _ _":                                 "line 2: CoNLL-U has 10 columns separated by tabs, but the line has 1",
		"2  Go  _  _  _  _  0  root  _  _":                        "line 2: ID is 2 where word 1 is due",
		good + good:                                               "line 3: ID is 1 where word 2 is due",
		"1    _  _  _  _  0  root  _  _":                          "line 2: FORM is empty",
		"1  Go  _  _  _  _  x  root  _  _":                        `line 2: HEAD is "x"`,
		"1  Go  _  _  _  _  -1  root  _  _":                       `line 2: HEAD is "-1"`,
		good + "2  on  _  _  _  _  9  obj  _  _":                  "line 3: the line refers to word 9, but the sentence has 2",
		"1  Go  _  _  _  _  0  root  root  _":                     `line 2: DEPS holds "root"`,
		"1-2  Go  _  _  _  _  _  _  _  _\n" + good:                "line 2: the line refers to word 2",
		"1  Go  _  _  _  _  0  root  _  Trace=WH-NP:1":            `line 2: Trace holds "WH-NP:1"`,
		"1  Go  _  _  _  _  0  root  _  Trace=X:0:1:1-0:_":        "line 2: Trace holds",
		"1  G\xffo  _  _  _  _  0  root  _  _":                    "line 2: the line is not UTF-8",
		strings.Repeat("x", MaxSentenceBytes+1<<17) + "\n" + good: "line 1: the sentence is over 16 MiB",
	} {
		r := NewReader(strings.NewReader(tabbed("# sent_id = bad\n" + strings.TrimSpace(bad) + "\n\n" + good)))
		_, err := r.Read()
		if fault := new(Error); !errors.As(err, &fault) || !strings.HasPrefix(err.Error(), want) || !strings.HasPrefix(fault.Content, "# sent_id = bad") {
			t.Errorf("%.60q: got %.200v, want %s", bad, err, want)
		}
		if s, err := r.Read(); err != nil || s.Text != "Go" {
			t.Errorf("%.60q: the next sentence is %v, %v", bad, s, err)
		}
		if _, err := r.Read(); !errors.Is(err, io.EOF) {
			t.Errorf("%.60q: got %v at the end", bad, err)
		}
	}
}

func TestAFailedReadIsNotAShortSentence(t *testing.T) {
	broken := errors.New("the disk is gone")
	if _, err := NewReader(io.MultiReader(strings.NewReader(annotated[:200]), iotest.ErrReader(broken))).Read(); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestRowsHaveDistinctIDs(t *testing.T) {
	seen := map[string]bool{}
	for _, place := range [][2]string{{"a:b", "c"}, {"a", "b:c"}, {"a b", "c"}, {"a%20b", "c"}, {"a/b/c", "é"}, {"a/b/c", "e\u0301"}} {
		id := readOne(t, string(Append(nil, &sentence.Sentence{Source: place[0], DocID: place[1], Tokens: []sentence.Token{{Form: "x"}}}))).ID
		if seen[id] || strings.ContainsAny(id, " /") {
			t.Errorf("%q has the id %q", place, id)
		}
		seen[id] = true
	}
}

func TestKeepsATreebanksPaddedForm(t *testing.T) {
	text := "# sent_id = s\n# text = -\n1\t - \t_\t_\t_\t_\t0\troot\t_\t_\n\n"
	if got := string(AppendAnnotated(nil, readOne(t, text))); got != text {
		t.Errorf("got %q", got)
	}
}

// FuzzWriter holds any two adjacent words to the format's rules on text.
func FuzzWriter(f *testing.F) {
	for _, word := range []string{"a\tb", "a\r\n b", "\u2028", "\x00", "e\u0301", "\u0301", "\u1161", "\x1c", "\xff", "", "_", "#", "a\u00a0\u00a0b"} {
		f.Add("e", word, false)
		f.Add(word, word, true)
	}
	f.Fuzz(func(t *testing.T, first, second string, oneToken bool) {
		first, second = strings.Trim(first, " "), strings.Trim(second, " ") // no segmenter gives a word spaces at its ends
		row := sentence.Sentence{DocID: first, Source: second, Text: first + second, Tokens: []sentence.Token{
			{Form: first, Lemma: second, XPOS: first, Deprel: "root", CharEnd: length(first)},
			{Form: second, Head: 1, Deprel: "dep", CharStart: length(first), CharEnd: length(first + second), ContinuesToken: oneToken},
		}, Traces: []sentence.Trace{{Type: "T" + second}}}
		written := string(Append(nil, &row))
		for line := range strings.SplitSeq(strings.TrimSuffix(written, "\n\n"), "\n") {
			for column := range strings.SplitSeq(line, "\t") {
				tidy := column != "" && column == strings.Join(strings.FieldsFunc(column, isSpace), " ")
				if !tidy || !norm.NFC.IsNormalString(column) || strings.ContainsFunc(column, unicode.IsControl) {
					t.Fatalf("the column %q is not allowed in\n%s", column, written)
				}
			}
		}
		if read := readOne(t, written); len(read.Tokens) != 2 || !strings.Contains(written, "# text = "+read.Text+"\n") {
			t.Fatalf("read %+v from\n%s", read, written)
		}
	})
}

func FuzzReader(f *testing.F) {
	f.Add(annotated)
	f.Fuzz(func(t *testing.T, text string) {
		for r := NewReader(strings.NewReader(text)); ; {
			s, err := r.Read()
			if errors.Is(err, io.EOF) {
				return
			} else if err != nil {
				continue
			}
			for _, word := range s.Tokens {
				if word.CharStart >= word.CharEnd || word.CharEnd > length(s.Text) || int(word.Head) > len(s.Tokens) {
					t.Fatalf("%+v does not fit %q", word, s.Text)
				}
			}
			if again := readOne(t, string(AppendAnnotated(nil, s))); len(again.Tokens) != len(s.Tokens) || len(again.Traces) != len(s.Traces) {
				t.Fatalf("%+v came back as %+v", s, again)
			}
		}
	})
}

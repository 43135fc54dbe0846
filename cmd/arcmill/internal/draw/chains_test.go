package draw

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

// linked is two sentences of one document, and one of another that has a chain with the same number.
func linked() []sentence.Sentence {
	ann, van := new("Ann <b>\x1b[2J"), new("her van")
	rows := []sentence.Sentence{
		rowtest.Tree("Ann/PROPN/2/nsubj sold/VERB/0/root her/PRON/4/nmod:poss van/NOUN/2/obj today/NOUN/2/obl"),
		rowtest.Tree("It/PRON/2/nsubj leaked/VERB/4/ccomp she/PRON/4/nsubj said/VERB/0/root"),
		rowtest.Tree("He/PRON/2/nsubj left/VERB/0/root"),
	}
	rows[0].Mentions = []sentence.Mention{{End: 1, Chain: 7, Referent: ann}, {Start: 2, End: 4, Chain: 3, Referent: van}, {Start: 2, End: 3, Chain: 7, Referent: ann}}
	rows[0].Entities = []sentence.Entity{{Type: "DATE", Start: 4, End: 5, Value: new("2024-03-05")}}
	rows[1].Mentions = []sentence.Mention{{End: 1, Chain: 3, Referent: van}, {Start: 2, End: 3, Chain: 7}}
	rows[1].Quotes = []sentence.Quote{{End: 2, Speaker: new("Ann")}}
	rows[2].Mentions, rows[2].DocID = []sentence.Mention{{End: 1, Chain: 3}}, "other"
	return rows
}

func TestTheTerminalColoursChainsAndNamesThemWithoutColour(t *testing.T) {
	colours := regexp.MustCompile("\x1b\\[[0-9;]*m")
	for _, width := range []int{100, 10} {
		var plain, coloured strings.Builder
		if err := Terminal(&plain, linked(), width, false); err != nil {
			t.Fatal(err)
		}
		if err := Terminal(&coloured, linked(), width, true); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(plain.String(), "\x1b") || colours.ReplaceAllString(coloured.String(), "") != plain.String() {
			t.Errorf("colour must be all that differs, but got\n%s\nand\n%s", &plain, &coloured)
		}
		for _, want := range []string{"[2] her van\n[1] her = Ann", "today = 2024-03-05\n", "[2] It = her van\n[1] she\nAnn says: It leaked\n", "[1] He\n"} {
			if !strings.Contains(plain.String(), want) {
				t.Errorf("%q is not in\n%s", want, &plain)
			}
		}
		for word, c := range map[string]chain{"Ann": 1, "her": 1, "she": 1, "van": 2, "It": 2} {
			if !strings.Contains(coloured.String(), c.paint(word)) {
				t.Errorf("%s lacks the colour of chain %d in\n%s", word, c, &coloured)
			}
		}
	}
}

func TestThePageMarksChainsInTheRunningText(t *testing.T) {
	var page strings.Builder
	if err := HTML(&page, linked()); err != nil {
		t.Fatal(err)
	}
	paragraph := regexp.MustCompile(`<p dir="auto">(.*)</p>`).FindStringSubmatch(page.String())[1]
	marks := regexp.MustCompile(`<mark class="chain(\d)"[^>]*>([^<]*)`).ReplaceAllString(paragraph, "$1:$2")
	got := regexp.MustCompile(`<sub[^>]*>\d</sub>|</mark>`).ReplaceAllString(marks, "")
	if want := "1:Ann sold 1:her 2:van today 2:It leaked 1:she said "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.Contains(page.String(), ".chain2 { color: "+chain(2).web()) || strings.Contains(page.String(), "<b>") {
		t.Errorf("the page lacks its colours, or holds a referent as markup:\n%s", &page)
	}
}

func TestAMentionOrAQuoteOutsideTheSentenceIsAnError(t *testing.T) {
	rows := linked()
	rows[0].Mentions[0].End, rows[1].Quotes[0].Start = 9, 2
	for i := range 2 {
		if err := HTML(io.Discard, rows[i:i+1]); err == nil {
			t.Errorf("row %d was drawn", i)
		}
	}
}

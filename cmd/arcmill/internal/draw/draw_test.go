package draw

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func wantsToBuy() sentence.Sentence {
	row := rowtest.Tree("What/PRON/6/obj does/AUX/4/aux she/PRON/4/nsubj want/VERB/0/root to/PART/6/mark buy/VERB/4/xcomp ?/PUNCT/4/punct")
	row.Arcs = append(row.Arcs, rowtest.Arc(6, 3, "nsubj:xsubj"))
	row.Traces = []sentence.Trace{rowtest.Bound("NP-NP", 4, 6, 2, 3, 3), rowtest.Bound("WH-NP", 6, 6, 0, 1, 1)}
	return row
}

func womanWeSaw() sentence.Sentence {
	row := rowtest.Tree("the/DET/2/det woman/NOUN/0/root we/PRON/4/nsubj saw/VERB/2/acl:relcl in/ADP/6/case 東京/PROPN/4/obl")
	row.Arcs[5].Label = "obl:in"
	row.Arcs = append(row.Arcs, sentence.Arc{Head: 4, Dependent: 2, Label: "obj", Origin: sentence.FromTrace})
	row.Traces = []sentence.Trace{{Type: "COMP-WHNP", Position: 2, Governor: 4}, rowtest.Bound("WH-NP", 4, 4, 2, 2, 2)}
	row.DocID, row.Index = "notes.txt", 7
	return row
}

func TestTerminal(t *testing.T) {
	for width, want := range map[int]string{
		80: `
                 root
 ╭─────────────────┼obj────────────────╮
 │                 │╭─────────────punct┼────────────╮
 │    ╭────aux────╮││╭─────xcomp──────╮│            │
 │    │    ╭nsubj╮││││          ╭mark╮││            │
 ▼    ▼    ▼     ││▼││          ▼    │▼│            ▼
What does she    want  [NP-NP]  to   buy  [WH-NP]   ?
PRON AUX  PRON   VERB          PART  VERB         PUNCT
 ▲         ▲▲             ┆           │      ┆
 ┆         │╰┄┄┄┄┄┄┄┄┄┄┄┄┄╯           │      ┆
 ┆         ╰───────nsubj:xsubj────────╯      ┆
 ╰┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄╯

notes.txt, sentence 7
    root
      │╭──────acl:relcl───────╮╭─────obl:in──────╮
 ╭det╮││               ╭nsubj╮││           ╭case╮│
 ▼   │▼│               ▼     │▼│           ▼    │▼
the woman [COMP-WHNP]  we    saw  [WH-NP] in   東京
DET NOUN              PRON   VERB         ADP  PROPN
      ▲        ▲              │      ┆
      ╰────────┼obj (trace)───╯      ┆
               ╰┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄╯
`,
		30: `
  ╭► 1  What     PRON   obj
╭─┼► 2  does     AUX    aux
├─┼► 3  she      PRON   nsubj  + nsubj:xsubj of buy (6)
├─┼─ 4  want     VERB   root
│ │     [NP-NP]                = she (3)
│ ├► 5  to       PART   mark
├►╰─ 6  buy      VERB   xcomp
│       [WH-NP]                = What (1)
╰──► 7  ?        PUNCT  punct

notes.txt, sentence 7
╭────► 1  the          DET    det
├───── 2  woman        NOUN   root       + obj (trace) of saw (4)
│         [COMP-WHNP]
│ ╭──► 3  we           PRON   nsubj
╰►├─── 4  saw          VERB   acl:relcl
  │       [WH-NP]                        = [COMP-WHNP]
  │ ╭► 5  in           ADP    case
  ╰►╰─ 6  東京         PROPN  obl:in
`,
	} {
		var got strings.Builder
		if err := Terminal(&got, []sentence.Sentence{wantsToBuy(), womanWeSaw()}, width, false); err != nil {
			t.Fatal(err)
		}
		if "\n"+got.String() != want {
			t.Errorf("in %d columns, got\n%swant%s", width, got.String(), want)
		}
	}
}

func TestEntitiesAreDrawnInEveryFormat(t *testing.T) {
	row := rowtest.Tree("Al/X/2/nsubj left/VERB/0/root New/ADJ/4/amod York/PROPN/2/obj")
	row.Arcs = append(row.Arcs, rowtest.Arc(4, 1, "dep"))
	row.Entities = []sentence.Entity{{Type: "PER", End: 1}, {Type: "LOC", Start: 2, End: 4}}
	rows := []sentence.Sentence{row}
	var across, down, image, page strings.Builder
	if err := errors.Join(Terminal(&across, rows, 80, false), Terminal(&down, rows, 10, false), SVG(&image, rows), HTML(&page, rows)); err != nil {
		t.Fatal(err)
	}
	const want = `
       root
         │╭───obj────╮
  ╭nsubj╮││    ╭amod╮│
  ▼     │▼│    ▼    │▼
 Al     left  New  York
  X     VERB  ADJ  PROPN
└PER┘        └───LOC───┘
  ▲                  │
  ╰───────dep────────╯
╭──► 1  Al    X      B-PER  nsubj  + dep of York (4)
├─── 2  left  VERB          root
│ ╭► 3  New   ADJ    B-LOC  amod
╰►╰─ 4  York  PROPN  I-LOC  obj
`
	if got := "\n" + across.String() + down.String(); got != want {
		t.Errorf("got%swant%s", got, want)
	}
	if texts := drawnText(t, image.String()); !slices.Contains(texts, "PER") || !slices.Contains(texts, "LOC") || !strings.Contains(page.String(), ">LOC</text>") {
		t.Errorf("the image shows %q, and the page is\n%s", texts, page.String())
	}
}

// drawnText checks that an image is well-formed and holds only our elements, and returns the text that it shows.
func drawnText(t rapid.TB, image string) []string {
	var texts []string
	inside := ""
	for decoder := xml.NewDecoder(strings.NewReader(image)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, image)
		}
		switch token := token.(type) {
		case xml.StartElement:
			inside = token.Name.Local
			if !slices.Contains(strings.Fields("svg style rect g title text path"), inside) {
				t.Fatalf("a %s element in\n%s", inside, image)
			}
		case xml.EndElement:
			inside = ""
		case xml.CharData:
			if inside == "text" {
				texts = append(texts, string(token))
			}
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const markup = `</text><script>"&</script>`
	row := wantsToBuy()
	row.DocID, row.Text, row.Status = markup, markup, markup
	row.Tokens[0] = sentence.Token{Form: markup, Lemma: markup, UPOS: markup, Feats: markup + "\x00", Head: 6, Deprel: markup}
	row.Tokens[1].Form = "\x1b[2J"
	row.Traces[0].Type = markup
	row.Entities = []sentence.Entity{{Type: markup, End: 1}, {Type: "\x1b[2J", Start: 1, End: 2}}
	rows := []sentence.Sentence{row}
	var image, page, terminal strings.Builder
	if err := errors.Join(SVG(&image, rows), HTML(&page, rows), Terminal(&terminal, rows, 80, false)); err != nil {
		t.Fatal(err)
	}
	if texts := drawnText(t, image.String()); !slices.Contains(texts, markup) {
		t.Errorf("the image shows %q, without %q", texts, markup)
	}
	if strings.Contains(page.String(), "<script") || !strings.Contains(page.String(), "<bdi>&lt;/text&gt;") {
		t.Errorf("the page does not escape the text:\n%s", page.String())
	}
	if strings.Contains(terminal.String(), "\x1b") {
		t.Errorf("an escape sequence reaches the terminal: %q", terminal.String())
	}
}

func TestARowThatPointsOutsideItselfIsAnError(t *testing.T) {
	for name, damage := range map[string]func(*sentence.Sentence){
		"head":      func(row *sentence.Sentence) { row.Tokens[0].Head = 8 },
		"dependent": func(row *sentence.Sentence) { row.Arcs[0].Dependent = 0 },
		"entity":    func(row *sentence.Sentence) { row.Entities = []sentence.Entity{{Start: 7, End: 7}} },
		"referent":  func(row *sentence.Sentence) { *row.Traces[0].Referent = -1 },
	} {
		row := wantsToBuy()
		damage(&row)
		if err := SVG(io.Discard, []sentence.Sentence{row}); err == nil || !strings.Contains(err.Error(), "outside its 7 words") {
			t.Errorf("a bad %s: got %v", name, err)
		}
	}
}

func anyRow(t *rapid.T) sentence.Sentence {
	words := rapid.Int32Range(1, 12).Draw(t, "words")
	word, wordOrRoot := rapid.Int32Range(1, words), rapid.Int32Range(0, words)
	label := rapid.SampledFrom([]string{"obj", "nsubj:xsubj", "cc"})
	var row sentence.Sentence
	for range words {
		row.Tokens = append(row.Tokens, sentence.Token{
			Form: rapid.String().Draw(t, "form"), Head: wordOrRoot.Draw(t, "head"), Deprel: label.Draw(t, "deprel"),
		})
	}
	for range wordOrRoot.Draw(t, "arcs") {
		row.Arcs = append(row.Arcs, rowtest.Arc(wordOrRoot.Draw(t, "head"), word.Draw(t, "dependent"), label.Draw(t, "label")))
	}
	for range rapid.IntRange(0, 3).Draw(t, "traces") {
		n := rapid.SliceOfN(wordOrRoot, 5, 5).Draw(t, "trace")
		row.Traces = append(row.Traces, rowtest.Bound("WH-NP", n[0], n[1], n[2], n[3], n[4]))
	}
	return row
}

func TestAnyGraphIsDrawnWithRoomForEveryLabel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := []sentence.Sentence{anyRow(t)}
		var image strings.Builder
		if err := errors.Join(SVG(&image, rows), Terminal(io.Discard, rows, 0, false), Terminal(io.Discard, rows, 1000, false)); err != nil {
			t.Fatal(err)
		}
		drawnText(t, image.String())
		f, _ := newFigure(&rows[0], nil)
		l := arrange(f, terminalScale)
		for _, r := range slices.Concat(l.above.routes, l.below.routes) {
			if room := max(r.fromX, r.toX) - min(r.fromX, r.toX) - 1; !r.isRoot() && room < uniseg.StringWidth(r.label) {
				t.Fatalf("%+v has %d columns for its label", r, room)
			}
		}
	})
}

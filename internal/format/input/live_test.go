package input

import (
	"errors"
	"io"
	"strings"
	"testing"
)

// conversation gives one line at a time, and fails if it is asked for the next before the last has been answered.
type conversation struct {
	lines   []string
	waiting bool
}

func (c *conversation) Read(p []byte) (int, error) {
	if c.waiting {
		return 0, errors.New("the reader waits for more than the line")
	} else if len(c.lines) == 0 {
		return 0, io.EOF
	}
	n := copy(p, c.lines[0])
	if c.lines[0] = c.lines[0][n:]; c.lines[0] == "" {
		c.lines, c.waiting = c.lines[1:], true
	}
	return n, nil
}

func TestEachLineOfAPipeIsAnsweredBeforeTheNextIsRead(t *testing.T) {
	const record = `{"text": "Hi"}`
	long := `{"text": "` + strings.Repeat("Owls sleep. ", 9000) + `"}`
	for _, c := range []struct {
		from  string
		lines []string
	}{
		{"lines", []string{"A\n", "Caf\xe9\r\n", "\nOwls sleep.\n", "Z\r"}},
		{"tokens", []string{"\ufeff\nA\n", "B\n"}},
		{"jsonl", []string{record + "\n", "{bad\n", record + "\r\n", long + "\n"}},
		{"jsonl", []string{long + "\n", record + "\n"}},
		{"", []string{"\ufeff" + record + "\r\n", "bad\n", record + "\n"}},
		{"", []string{long + "\n", record + "\n"}},
	} {
		pipe, answered := &conversation{lines: c.lines}, 0
		lines := len(c.lines)
		for _, err := range Read(stdin, pipe, Options{From: c.from}) {
			if err != nil {
				t.Fatalf("--from %q, line %d: %v", c.from, answered+1, err)
			}
			pipe.waiting, answered = false, answered+1
		}
		if answered != lines {
			t.Errorf("--from %q: got %d items for %d lines", c.from, answered, lines)
		}
	}
}

func TestOnlyOnAPipeDoesOneRecordDecideTheFormat(t *testing.T) {
	const text = "{\"text\": \"Hi\"}\n\nThat is what the server sends.\n"
	file := File{Source: "a", Content: strings.NewReader(text), Size: int64(len(text))}
	if got := outline(must(collect(file, nil, Options{}))); got != "a="+text {
		t.Errorf("a file gave %q", got)
	}
	for edition, want := range map[Edition]string{SecondEdition: "stdin=" + text, ThirdEdition: "#1=Hi | reject line 3"} {
		if got := outline(mustRead(t, text, Options{Edition: edition})); got != want {
			t.Errorf("a pipe gave %q in edition %d", got, edition)
		}
	}
}

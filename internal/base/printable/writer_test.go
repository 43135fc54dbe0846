package printable

import (
	"strings"
	"testing"
)

func TestEscapingWhereverAWriteEnds(t *testing.T) {
	const text, want = "é\x1b[2J\u009b1m\x7f\r\n\t\u202e\x9b東", `é\u001b[2J\u009b1m\u007f\u000d` + "\n\t" + `\u202e` + "\ufffd東"
	for cut := range len(text) {
		var got strings.Builder
		w := Escaping(&got)
		for _, piece := range []string{text[:cut], text[cut:]} {
			if n, err := w.Write([]byte(piece)); n != len(piece) || err != nil {
				t.Fatalf("wrote %d of %d bytes: %v", n, len(piece), err)
			}
		}
		if got.String() != want {
			t.Errorf("cut at %d: got %q, want %q", cut, got.String(), want)
		}
	}
}

package ascii_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/internal/base/ascii"
)

func TestEightBytesAtATimeAgreeWithOne(t *testing.T) {
	unprintable := func(r rune) bool { return r < ' ' || r > '~' }
	pieces := rapid.SampledFrom([]string{"a", "!", "~", "word", "a word", "longer words", " ", `"`, `\`, "\x00", "\x1f", "\x7f", "\xff", "é"})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(pieces, 0, 9).Draw(t, "pieces"), "")
		for start := range len(text) {
			rest := text[start:]
			want := strings.IndexFunc(rest+"\n", func(r rune) bool { return unprintable(r) || r == '"' || r == '\\' })
			if got := ascii.Run(rest, '"', '\\'); got != want {
				t.Fatalf("the run of %q is %d, want %d", rest, got, want)
			}
			if want := !strings.ContainsFunc(rest, unprintable) && !strings.Contains(rest, "  "); ascii.IsLine(rest) != want {
				t.Fatalf("IsLine(%q) is not %t", rest, want)
			}
		}
	})
}

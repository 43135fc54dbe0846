package printable

import "testing"

func TestShort(t *testing.T) {
	for text, want := range map[string]string{
		"a\r\n  b":         "a b",
		"\x1b[2J":          "\ufffd[2J",
		"a\u202eb\xff\x00": "a\ufffdb\ufffd\ufffd",
		"sixsix":           "sixsix",
		"seven77":          "seven…",
		"日本語です":            "日本…",
		"abcde\u0301fg":    "abcde\u0301…",
	} {
		if got := Short(text, 6); got != want {
			t.Errorf("Short(%q, 6) = %q, want %q", text, got, want)
		}
	}
}

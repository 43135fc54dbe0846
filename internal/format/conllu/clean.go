package conllu

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// clean makes text fit for a column: NFC, with each run of white space turned into gap, and none at the ends.
// Control characters and invalid bytes become U+FFFD. Nothing at all becomes "_".
func clean(text, gap string) string {
	if text != "" && isPlain(text) {
		return text
	}
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return utf8.RuneError
		}
		return r
	}, strings.Join(strings.FieldsFunc(text, isSpace), " "))
	if text == "" {
		return "_"
	}
	return norm.NFC.String(strings.ReplaceAll(text, " ", gap))
}

func isPlain(text string) bool {
	for i := range len(text) {
		if text[i]-'!' > '~'-'!' {
			return false
		}
	}
	return true
}

// isSpace also holds for the separators U+001C to U+001F, which Python's tools take for white space.
func isSpace(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f }

// standsAlone reports whether text stays NFC whatever is written straight before it.
func standsAlone(text string) bool {
	return text[0] < utf8.RuneSelf || norm.NFC.PropertiesString(text).BoundaryBefore()
}

// appendEscaped percent-encodes the reserved characters and all that is not printable ASCII, so that distinct texts stay distinct.
func appendEscaped(buf []byte, text, reserved string) []byte {
	const hex = "0123456789ABCDEF"
	for i := range len(text) {
		if c := text[i]; c <= ' ' || c > '~' || c == '%' || strings.IndexByte(reserved, c) >= 0 {
			buf = append(buf, '%', hex[c>>4], hex[c&15])
		} else {
			buf = append(buf, c)
		}
	}
	return buf
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil && utf8.ValidString(plain) {
		return plain
	}
	return text
}

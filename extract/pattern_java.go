package extract

import (
	"regexp"
	"strings"
)

// posixClasses have only ASCII in Java, as their namesakes in brackets have in Go.
var posixClasses = setOf(`Lower Upper ASCII Alpha Digit Alnum Punct Graph Print Blank Cntrl XDigit Space`)

// javaProperties are Java's other names for Unicode's categories, without their "Is" or "java".
var javaProperties = map[string]string{
	"lowercase": "Ll", "uppercase": "Lu", "titlecase": "Lt", "alphabetic": "L", "letter": "L", "digit": "Nd", "punctuation": "P",
	"control": "Cc", "whitespace": "Z", "white_space": "Z",
}

// classOrEscape finds all that decides whether a \p stands within brackets.
var classOrEscape = regexp.MustCompile(`(?s)\\[pP]\{[\w=]+\}|\\Q.*?(?:\\E|$)|\\.|\[:\^?[a-z]+:\]|\[\^?\]?|\]`)

// withJavaClasses respells \p{Upper}, \p{IsLatin} and their kin, which patterns from CoreNLP use, for Go.
func withJavaClasses(source string) string {
	inBrackets := false
	return classOrEscape.ReplaceAllStringFunc(source, func(piece string) string {
		switch {
		case piece[0] != '\\':
			if !strings.HasPrefix(piece, "[:") {
				inBrackets = piece[0] == '[' && (!inBrackets || !strings.HasSuffix(piece, "]"))
			}
			return piece
		case len(piece) == 2 || piece[1] == 'Q':
			return piece
		}
		escape, name := piece[:2], piece[3:len(piece)-1]
		if !posixClasses[name] {
			return escape + "{" + unicodeName(name) + "}"
		}
		class := "[:" + map[string]string{`\P`: "^"}[escape] + strings.ToLower(name) + ":]"
		if inBrackets {
			return class
		}
		return "[" + class + "]"
	})
}

func unicodeName(name string) string {
	for _, prefix := range []string{"Is", "java", "script=", "sc=", "general_category=", "gc="} {
		if bare, found := strings.CutPrefix(name, prefix); found {
			if category, known := javaProperties[strings.ToLower(bare)]; known {
				return category
			}
			return bare
		}
	}
	return name
}

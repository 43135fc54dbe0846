package markup

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// Markdown hands whatever looks like a tag on to HTML, where List<Object> opens an element that hides the rest of the page.
// So the bracket of a tag that is only mentioned is masked beforehand, and put back in the text.

// maskedBracket is one of the code points that Unicode sets aside for a program's own use. An entity would show in code spans.
const maskedBracket = "\ufdd0"

// tagOrCode matches code and escapes too, so that the tags in them are passed over.
var tagOrCode = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`|\\\\.|<!--|<\\?|</?[A-Za-z][A-Za-z0-9:_-]*(?:\\s[^<>]*)?/?>")

// writtenTag is a tag and its place in a document.
type writtenTag struct {
	html.Token
	start, end int
}

func maskMentions(document []byte) []byte {
	var masked []byte
	from := 0
	for _, bracket := range findMentions(document) {
		masked, from = append(append(masked, document[from:bracket]...), maskedBracket...), bracket+1
	}
	return append(masked, document[from:]...)
}

// findMentions returns the places of the brackets that open no markup, in order.
func findMentions(document []byte) (brackets []int) {
	if bytes.IndexByte(document, '<') < 0 {
		return nil
	}
	lastEnd := map[string]int{"<!--": bytes.LastIndex(document, []byte("-->")), "<?": bytes.LastIndex(document, []byte("?>"))}
	unclosed := map[string][]writtenTag{}
	for _, place := range tagOrCode.FindAllIndex(document, -1) {
		text := document[place[0]:place[1]]
		if end, isComment := lastEnd[string(text)]; isComment || text[0] != '<' {
			if isComment && end < place[0] {
				brackets = append(brackets, place[0])
			}
			continue
		}
		tags := html.NewTokenizer(bytes.NewReader(text))
		tags.Next()
		tag := writtenTag{tags.Token(), place[0], place[1]}
		switch opened := unclosed[tag.Data]; {
		case tag.Type == html.SelfClosingTagToken:
		case tag.Type == html.StartTagToken && (!tag.swallows() || !tag.startsPhrase(document)):
			unclosed[tag.Data] = append(opened, tag)
		case tag.Type == html.EndTagToken && len(opened) > 0:
			unclosed[tag.Data] = opened[:len(opened)-1]
		case tag.isMention(document):
			brackets = append(brackets, tag.start)
		}
	}
	for _, opened := range unclosed {
		for _, tag := range opened {
			if tag.isMention(document) {
				brackets = append(brackets, tag.start)
			}
		}
	}
	slices.Sort(brackets)
	return brackets
}

// swallows reports whether the element takes what follows out of the prose.
func (t writtenTag) swallows() bool {
	shown := displayOf(t.Data, t.DataAtom, t.Attr)
	return (shown == hidden || shown == formula) && !slices.Contains(void, t.DataAtom) ||
		slices.Contains([]atom.Atom{atom.Title, atom.Xmp, atom.Plaintext, atom.Pre}, t.DataAtom)
}

// startsPhrase is true of "<script> to start and </script> to end", which has both tags and yet is prose.
func (t writtenTag) startsPhrase(document []byte) bool {
	after := document[t.end:]
	return len(t.Attr) == 0 && len(after) > 1 && (after[0] == ' ' && after[1] >= 'a' && after[1] <= 'z' || strings.IndexByte(",.;:)", after[0]) >= 0 && after[1] == ' ')
}

// isMention judges a tag that has no partner. It may still be markup, since HTML needs no end for <br> and forgives others.
func (t writtenTag) isMention(document []byte) bool {
	name := strings.TrimLeft(string(document[t.start:t.end]), "</")[:len(t.Data)]
	switch {
	case t.swallows():
		return true
	case slices.ContainsFunc(t.Attr, func(a html.Attribute) bool { return a.Val != "" }):
		return false
	case !isHTMLElement(t.DataAtom) || len(t.Attr) > 0:
		return true
	case name != t.Data && (len(name) == 1 || name != strings.ToUpper(name)): // Set<A> and List<Link>, but not <BR>
		return true
	case slices.Contains([]atom.Atom{atom.Br, atom.Hr, atom.Wbr, atom.P, atom.Li}, t.DataAtom):
		return false
	}
	standsAlone := t.end == len(document) || strings.IndexByte(" \n,.;:)", document[t.end]) >= 0
	return standsAlone && t.start > 1 && document[t.start-1] == ' ' && !strings.ContainsRune(" >", rune(document[t.start-2]))
}

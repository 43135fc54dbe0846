package input

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/net/html"
)

// WikiExtractor puts each article between the lines <doc id="12" url="..." title="..."> and </doc>. It is not XML:
// there is no root, and whether & and < are escaped depends on the version.
const (
	docStart = "<doc "
	docEnd   = "</doc>"
)

var unescapeArticle = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">", "&quot;", `"`)

// unescapeArticleJSON works on a whole record, so that its title is mended with its text.
var unescapeArticleJSON = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">", "&quot;", `\"`)

// isEscapedArticle knows what WikiExtractor writes with --json by its URL, which ends in the record's id.
func isEscapedArticle(record string) bool {
	if !strings.Contains(record, "?curid=") {
		return false
	}
	id := gjson.Get(record, "id")
	return id.Exists() && gjson.Get(record, "title").Exists() && strings.HasSuffix(gjson.Get(record, "url").Str, "?curid="+id.String())
}

// docAttributes returns nil unless the line is a start tag and nothing else.
func docAttributes(line []byte) map[string]string {
	rest, opens := strings.CutPrefix(string(trimPadding(line)), docStart)
	rest, closes := strings.CutSuffix(rest, `">`)
	if !opens || !closes {
		return nil
	}
	// A title may hold bare quotes, so a value goes on up to the next name.
	attributes, name := map[string]string{}, ""
	for part := range strings.SplitSeq(rest, `" `) {
		if key, value, found := strings.Cut(part, `="`); found && !strings.Contains(key, " ") {
			name, attributes[key] = key, html.UnescapeString(value)
		} else {
			attributes[name] += `" ` + html.UnescapeString(part)
		}
	}
	return attributes
}

func isDocTag(line []byte) bool {
	line = trimPadding(line)
	return string(line) == docEnd || bytes.HasPrefix(line, []byte(docStart)) && docAttributes(line) != nil
}

func readWikiExtractor(r *reading) error {
	text, err := r.decoded()
	if err != nil {
		return err
	}
	if !r.options.Edition.Before(ThirdEdition) && opensRecord(trimPadding(text.peek(sniffSize))) {
		return readJSON(r)
	}
	articles, lines := records{reading: r}, lineReader{window: text, number: 1}
	start := lines.number
	r.place = func() string { return "line " + strconv.FormatInt(start, 10) }
	for {
		line, ok := lines.peekLine()
		if start = lines.number; !ok {
			return lines.finish(r)
		}
		attributes := docAttributes(line)
		if bare := trimPadding(line); attributes != nil || len(bare) == 0 || string(bare) == docEnd {
			if lines.skipLine(len(line)); attributes == nil {
				continue
			}
		}
		body, closed, tooMuch := lines.readUntil(isDocTag)
		switch {
		case tooMuch:
			err = articles.refuse(tooLarge, string(body))
		case attributes == nil:
			err = r.reject(r.place(), "the text stands outside <doc> and </doc>; put it inside, or give --from text", string(body))
		case !closed:
			r.partial, err = string(body), lines.ending()
		default:
			var id string
			if id, err = articles.idAmong(attributes, "id"); err == nil {
				err = articles.add(id, []byte(unescapeArticle.Replace(string(body))), namedValues(attributes))
			}
		}
		if err != nil {
			return err
		}
	}
}

package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input/markup"
)

// chooseFormat goes by the option, then by the file's extension, and then by its content.
func (r *reading) chooseFormat() (format, error) {
	byName := formatOf(r.name, r.options)
	if byName.name != "text" || r.options.From != "" {
		return byName, nil
	}
	if isPageName(r.name) && !r.options.Edition.Before(ThirdEdition) {
		return formatNamed("html"), nil
	}
	if r.options.Edition != FirstEdition && bytes.HasPrefix(r.head(r.content, sniffSize), []byte(parquetMark)) {
		return formatNamed("parquet"), nil
	}
	text, err := r.decoded()
	if err != nil {
		return byName, err
	}
	found := recognise(r.head(text, sniffSize), text, r.options)
	if found != "" && r.options.Edition != FirstEdition {
		r.recognised = true
		return formatNamed(found), nil
	}
	head := text.peek(maxPiece)
	if found != "" {
		r.doubt("its records (%s) are read as prose, %s", found, asBegun)
	} else if what, advice := resembles(r.name, head); what != "" {
		r.doubt("it looks like %s, yet all of it is read as prose; %s, or give --from text if it is prose", what, advice)
	}
	return byName, nil
}

// isPageName stands apart from the formats' own extensions, which all editions know.
func isPageName(name string) bool {
	return slices.Contains([]string{".html", ".htm", ".xhtml"}, path.Ext(strings.ToLower(Uncompressed(name))))
}

// recognise names the format of records that a text has, or returns "". Prose often quotes a record or two, so it
// takes a mark that no prose starts with, or records throughout.
func recognise(start []byte, text *window, options Options) string {
	// The start decides where it can, so that a slow stream of records does not have to wait.
	switch start = bytes.TrimLeftFunc(start, IsPadding); {
	case isWARCMark(firstLine(start)):
		return "wet"
	case bytes.HasPrefix(start, []byte(docStart)) && docAttributes(firstLine(start))["id"] != "":
		return "wikiextractor"
	case isJSONSoFar(start):
		return "jsonl"
	}
	head := text.peek(maxPiece)
	lines := filledLines(head)
	switch {
	case isMostlyJSON(lines):
		return "jsonl"
	case isCoNLLU(lines):
		return "conllu"
	}
	return recogniseTable(head, options)
}

// resembles is for a text that will be read as prose. It names what else it may be, and how to read it as that.
func resembles(name string, head []byte) (what, advice string) {
	if what, advice = markup.Notice(name, head); what != "" {
		return what, advice
	}
	switch lines := filledLines(head); {
	case len(lines) == 0:
	case (countJSONLines(lines)+countIndentedJSON(lines))*2 >= len(lines) && bytes.Contains(head, []byte(`":`)):
		return "JSON in part", "give --from jsonl"
	case bytes.HasPrefix(lines[0], []byte("{'")) && bytes.HasSuffix(lines[0], []byte("}")):
		return "records as Python prints them", "write them as JSON"
	case resemblesTable(head):
		return "a table without the text field in a header", "name the column with --text-field"
	}
	return "", ""
}

func firstLine(text []byte) []byte {
	if end := indexLineEnd(text); end >= 0 {
		return text[:end]
	}
	return text
}

// filledLines returns the first lines that are not blank, without their padding.
func filledLines(text []byte) (lines [][]byte) {
	const enough = 200
	for len(text) > 0 && len(lines) < enough {
		line := firstLine(text)
		text = text[min(len(line)+1, len(text)):]
		if line = trimPadding(line); len(line) > 0 {
			lines = append(lines, line)
		}
	}
	return lines
}

// opensRecord reports whether a text starts with an object's first key, or with an array of such objects.
func opensRecord(text []byte) bool {
	rest, isObject := bytes.CutPrefix(bytes.TrimSpace(bytes.TrimPrefix(text, []byte("["))), []byte("{"))
	rest, hasKey := bytes.CutPrefix(bytes.TrimSpace(rest), []byte(`"`))
	if !isObject || !hasKey {
		return false
	}
	_, rest, closed := bytes.Cut(rest, []byte(`"`))
	return closed && bytes.HasPrefix(bytes.TrimSpace(rest), []byte(":"))
}

// isJSONSoFar reports whether a text holds nothing but records, of which the last may be cut off.
func isJSONSoFar(text []byte) bool {
	if !opensRecord(text) {
		return false
	}
	for decoder := json.NewDecoder(bytes.NewReader(text)); ; {
		if rest := bytes.TrimSpace(text[decoder.InputOffset():]); len(rest) > 0 && rest[0] != text[0] {
			return false
		}
		if err := decoder.Decode(new(json.RawMessage)); err != nil {
			return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
}

// isMostlyJSON allows for bad records, and for comments above them. More is asked of a text that does not start with one.
func isMostlyJSON(lines [][]byte) bool {
	for len(lines) > 0 && (lines[0][0] == '#' || bytes.HasPrefix(lines[0], []byte("//"))) {
		lines = lines[1:]
	}
	records := countJSONLines(lines)
	if records >= 2 && (records*10 >= len(lines)*9 || records*2 > len(lines) && countJSONLines(lines[:1]) == 1) {
		return true
	}
	return len(lines) > 2 && records+countIndentedJSON(lines) == len(lines) && opensRecord(bytes.Join(lines[:3], nil))
}

// countIndentedJSON counts the lines that hold only brackets, or start with a key.
func countIndentedJSON(lines [][]byte) (count int) {
	for _, line := range lines {
		if len(bytes.Trim(line, "[]{}, ")) == 0 || line[0] == '"' && opensRecord(append([]byte("{"), line...)) {
			count++
		}
	}
	return count
}

// countJSONLines counts the lines that are meant as records, valid or not.
func countJSONLines(lines [][]byte) (count int) {
	for _, line := range lines {
		if opensRecord(line) && bytes.HasSuffix(bytes.TrimSuffix(line, []byte(",")), []byte("}")) || isJSONSoFar(line) {
			count++
		}
	}
	return count
}

// isCoNLLU wants comments and words alone, of which the first is word 1. The last line may be cut off.
func isCoNLLU(lines [][]byte) bool {
	const tabs = 9
	words := slices.DeleteFunc(slices.Clone(lines), func(line []byte) bool { return line[0] == '#' })
	if len(words) == 0 || !bytes.HasPrefix(words[0], []byte("1\t")) && !bytes.HasPrefix(words[0], []byte("1-")) {
		return false
	}
	// A spreadsheet may have ten columns and numbered rows too, but it does not write _ for nothing.
	return bytes.Contains(words[0], []byte("\t_")) && !slices.ContainsFunc(words[:max(len(words)-1, 1)], func(line []byte) bool {
		return bytes.Count(line, []byte("\t")) != tabs
	})
}

const tableDelimiters = "\t,;|"

// recogniseTable wants a header that has the text field, and rows that fit it. A title may stand above.
func recogniseTable(head []byte, options Options) string {
	const titleLines = 3
	field := options.textField()
	for titles := 0; len(head) > 0 && titles <= titleLines; {
		line := firstLine(head)
		if bytes.Contains(bytes.ToLower(line), []byte(strings.ToLower(field))) {
			for _, delimiter := range []byte(tableDelimiters) {
				if table := measureTable(head, delimiter); findField(table.header, field) >= 0 && table.isSure(options) {
					return table.format()
				}
			}
		}
		if title := trimPadding(line); len(title) > 0 {
			if titles++; bytes.ContainsAny(title[len(title)-1:], ".:?!") {
				break // a sentence, which a table would lose
			}
		}
		head = head[min(len(line)+1, len(head)):]
	}
	return ""
}

// resemblesTable is content with rows that agree in their number of fields.
func resemblesTable(head []byte) bool {
	head = bytes.TrimLeft(head, "\r\n")
	for _, delimiter := range []byte(tableDelimiters) {
		first := trimPadding(firstLine(head))
		if bytes.IndexByte(first, delimiter) < 0 || delimiter != '\t' && bytes.Contains(first, []byte{delimiter, ' '}) {
			continue
		}
		t := measureTable(head, delimiter)
		if t.rows > 0 && t.fitting*10 >= t.rows*9 && t.header[0] != "" && (t.isNames() || delimiter == '\t' && t.rows > 1) {
			return true
		}
	}
	return false
}

// tableShape is what the start of a text would be as a table with one delimiter.
type tableShape struct {
	delimiter byte
	header    []string
	// spaced says that a space follows a delimiter in the header, as in a sentence.
	spaced        bool
	rows, fitting int
}

func measureTable(head []byte, delimiter byte) tableShape {
	const enough = 200
	shape, row := tableShape{delimiter: delimiter}, rowParser{delimiter: delimiter, columns: maxColumns}
	lines := lineReader{window: &window{data: head, err: io.EOF}}
	for line, ok := lines.peekLine(); ok && shape.rows < enough; line, ok = lines.peekLine() {
		size := row.read(&lines, len(line))
		switch fits := len(row.ends) == len(shape.header) && !row.surplus; {
		case row.names() == nil:
		case shape.header == nil:
			shape.header, shape.spaced = row.names(), bytes.Contains(line, []byte{delimiter, ' '})
			row.columns = len(shape.header)
		case fits:
			shape.rows, shape.fitting = shape.rows+1, shape.fitting+1
		case row.unclosed:
			return shape // the head ends inside this row
		default:
			shape.rows++
		}
		lines.skipLine(size)
	}
	return shape
}

func (t tableShape) format() string {
	if t.delimiter == '\t' {
		return "tsv"
	}
	return "csv"
}

// isNames reports whether the first row could be a header.
func (t tableShape) isNames() bool {
	const mostWords = 5
	return !slices.ContainsFunc(t.header, func(name string) bool {
		return len(strings.Fields(name)) > mostWords || strings.HasSuffix(name, ".") || strings.HasSuffix(name, ":")
	})
}

// isSure is for a table whose first row has the text field. Prose has no tabs between words, but commas in plenty.
func (t tableShape) isSure(options Options) bool {
	switch {
	case len(t.header) == 1:
		return options.textField() != "text" // a heading otherwise
	case t.delimiter == '\t':
		return t.fitting*2 >= t.rows
	case t.delimiter == '|' && t.header[0] == "": // Markdown
		return false
	case t.spaced && findField(t.header, options.idField()) < 0:
		return false
	}
	return t.isNames() && t.fitting*3 >= t.rows*2
}

package input

import "bytes"

// maxColumns is the width of a spreadsheet.
const maxColumns = 1 << 14

// rowParser splits one row of a table. It differs from encoding/csv in that a field keeps its line ends as they are,
// a lone CR ends a row, and a stray quote costs neither the rows after it nor unbounded memory.
type rowParser struct {
	delimiter byte
	columns   int

	// Field i is values[ends[i-1]:ends[i]].
	values []byte
	ends   []int
	// surplus says that there is text beyond the last column, and literal that the row's quotes were taken as text.
	surplus, literal bool
	// unclosed says that a quote of the row stays open to the end of the text, and quoted that some field so far was in quotes.
	unclosed, quoted bool
}

// quoting is how a row writes a quote inside a quoted field.
type quoting uint8

const (
	doubled   quoting = iota // RFC 4180
	backslash                // Spark and MySQL
	unquoted                 // plain TSV, where a quote is text
)

// The results of parse that are not a size.
const (
	malformed = -1
	needsMore = -2
)

func (p *rowParser) field(i int) []byte {
	switch {
	case i < 0 || i >= len(p.ends):
		return nil
	case i == 0:
		return p.values[:p.ends[0]]
	}
	return p.values[p.ends[i-1]:p.ends[i]]
}

// names returns the fields as a header, or nil if all are blank.
func (p *rowParser) names() []string {
	if len(trimPadding(p.values)) == 0 {
		return nil
	}
	names := make([]string, len(p.ends))
	for i := range names {
		names[i] = string(trimPadding(p.field(i)))
	}
	return names
}

// read parses the row that starts with a line of the given size, and returns the size of the row without its line end.
func (p *rowParser) read(text *lineReader, lineSize int) int {
	p.unclosed = false
	for _, style := range []quoting{doubled, backslash} {
		size := p.parse(text.data[:lineSize], style, true)
		for want := max(2*lineSize, 512); size == needsMore; want *= 2 {
			data := text.peek(min(want, maxRecord))
			if size = p.parse(data, style, len(data) < min(want, maxRecord) && text.fault() == nil); len(data) < want {
				break
			}
		}
		if size >= 0 && (size == lineSize || !p.swallowsRows(text.data[:size], lineSize)) {
			p.literal, p.unclosed = false, false
			p.quoted = p.quoted || bytes.HasPrefix(text.data, []byte(`"`)) || bytes.Contains(text.data[:size], []byte{p.delimiter, '"'})
			return size
		}
		p.unclosed = p.unclosed || size == needsMore && style == doubled && text.err != nil
	}
	p.literal = true
	return p.parse(text.data[:lineSize], unquoted, true)
}

// swallowsRows spots plain TSV in which one text starts with a quote and a later one ends with one.
func (p *rowParser) swallowsRows(row []byte, lineSize int) bool {
	tab := []byte("\t")
	last := row[bytes.LastIndexAny(row, "\r\n")+1:]
	return p.delimiter == '\t' && bytes.Count(row[:lineSize], tab) == p.columns-1 && bytes.Count(last, tab) == p.columns-1
}

// parse fills the fields from the start of data. If complete is set, the end of data also ends the row.
func (p *rowParser) parse(data []byte, style quoting, complete bool) int {
	p.values, p.ends, p.surplus = p.values[:0], p.ends[:0], false
	for at := 0; ; at++ {
		start := len(p.values)
		if open := skipSpaces(data, at); style != unquoted && open < len(data) && data[open] == '"' {
			if at = p.appendQuoted(data, open+1, style); at < 0 {
				return at
			}
		} else {
			end := at
			for end < len(data) && !p.endsField(data[end]) {
				end++
			}
			p.values, at = append(p.values, data[at:end]...), end
		}
		if len(p.ends) < p.columns {
			p.ends = append(p.ends, len(p.values))
		} else if len(bytes.TrimSpace(p.values[start:])) > 0 {
			p.surplus = true
		}
		switch {
		case at == len(data) && !complete:
			return needsMore
		case at == len(data) || data[at] == '\n' || data[at] == '\r':
			return at
		case data[at] != p.delimiter, len(p.ends) == p.columns && p.surplus && bytes.ContainsAny(p.values[start:], "\r\n"):
			return malformed
		}
	}
}

func (p *rowParser) endsField(b byte) bool { return b == p.delimiter || b == '\n' || b == '\r' }

// appendQuoted copies a field up to its closing quote, and returns the place after that and any padding.
func (p *rowParser) appendQuoted(data []byte, at int, style quoting) int {
	for {
		i := bytes.IndexByte(data[at:], '"')
		if i < 0 {
			return needsMore
		}
		p.values, at = append(p.values, data[at:at+i]...), at+i+1
		switch {
		case style == backslash && i > 0 && data[at-2] == '\\':
			p.values[len(p.values)-1] = '"'
		case style == doubled && at < len(data) && data[at] == '"':
			p.values, at = append(p.values, '"'), at+1
		default:
			return skipSpaces(data, at)
		}
	}
}

func skipSpaces(data []byte, at int) int {
	for at < len(data) && data[at] == ' ' {
		at++
	}
	return at
}

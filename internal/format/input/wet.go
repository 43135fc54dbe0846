package input

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// wetReader reads Common Crawl's extracted text: WARC records, each a version line, headers, a blank line and a body.
type wetReader struct {
	records
	lines lineReader
	// start is the line on which the current record begins.
	start int64
	// passedOver is the type of the last record that had no text, other than the description of the crawl.
	passedOver string
}

func isWARCMark(line []byte) bool {
	return slices.Contains([]string{"WARC/1.0", "WARC/1.1"}, string(trimPadding(line)))
}

func readWET(r *reading) error {
	text, err := r.decoded()
	if err != nil {
		return err
	}
	w := &wetReader{records: records{reading: r}, lines: lineReader{window: text, number: 1}}
	r.place = func() string { return "line " + strconv.FormatInt(w.start, 10) }
	for {
		line, ok := w.lines.peekLine()
		w.start = w.lines.number
		switch {
		case !ok && w.number == 0 && w.passedOver != "" && w.lines.fault() == nil && !r.options.Edition.Before(ThirdEdition):
			r.place = nil
			return fmt.Errorf("this WARC file holds no text, only records of the type %.40q; if it is a WAT file, parse the WET file of the same name", w.passedOver)
		case !ok:
			return w.lines.finish(r)
		case len(trimPadding(line)) == 0:
			w.lines.skipLine(len(line))
		case !isWARCMark(line):
			return errors.New("no WARC record starts here; copy or download the file again, or give the right --from")
		default:
			if err := w.readRecord(); err != nil {
				return err
			}
		}
	}
}

var errRecordCutOff = fmt.Errorf("the last record is %w; copy or download the file again", errCutOff)

// ending is the error for a text that ends within a record.
func (l *lineReader) ending() error {
	if err := l.fault(); err != nil {
		return err
	}
	return errRecordCutOff
}

func (w *wetReader) readRecord() error {
	headers, err := w.readHeaders()
	if err != nil {
		return err
	}
	kind := headers["warc-type"]
	if kind == "request" || kind == "response" {
		return errors.New("this WARC file holds raw HTTP traffic; parse the WET file that has its text")
	}
	isText := kind == "conversion" || kind == "resource" && strings.HasPrefix(headers["content-type"], "text/plain")
	body, err := w.readBody(headers["content-length"])
	switch {
	case errors.Is(err, errTooLarge):
		return w.refuse(tooLarge, string(body))
	case err != nil:
		w.partial = string(body)
		return err
	case kind == "warcinfo":
		return nil
	case !isText:
		if w.passedOver = kind; kind == "resource" {
			w.doubt("the record on %s is passed over, since it holds %.40q and not plain text", w.place(), headers["content-type"])
		}
		return nil
	}
	id, err := w.idAmong(headers, "warc-target-uri")
	if err != nil {
		return err
	}
	return w.add(strings.Trim(id, "<>"), body, namedValues(headers))
}

// readHeaders gives the names in lower case.
func (w *wetReader) readHeaders() (map[string]string, error) {
	const mostHeaders = 1000
	headers := map[string]string{}
	for {
		line, ok := w.lines.peekLine()
		if !ok {
			return nil, w.lines.ending()
		}
		name, value, found := bytes.Cut(line, []byte(":"))
		if found && len(headers) < mostHeaders && len(line) <= 2*maxID {
			headers[strings.ToLower(string(name))] = string(bytes.TrimSpace(value))
		}
		if w.lines.skipLine(len(line)); len(line) == 0 {
			w.lines.peekLine() // passes the rest of a CRLF
			return headers, nil
		}
	}
}

// readBody trusts the length if a record or the end follows it, so a page may well quote a WARC header.
// Otherwise the text or its line ends were converted, and the body ends where the next record starts.
func (w *wetReader) readBody(length string) ([]byte, error) {
	const gap = 32
	size, err := strconv.Atoi(length)
	if err == nil && size >= 0 && size <= maxRecord {
		data := w.lines.peek(size + gap)
		after := bytes.TrimLeft(data[min(size, len(data)):], "\r\n")
		if len(data) >= size && (len(after) == 0 || bytes.HasPrefix(after, []byte("WARC/"))) {
			body := bytes.Clone(data[:size])
			w.lines.number += countLineEnds(body)
			w.lines.skip(size)
			return body, nil
		}
	}
	body, closed, tooMuch := w.lines.readUntil(isWARCMark)
	switch {
	case tooMuch:
		return body, errTooLarge
	case !closed && (w.lines.fault() != nil || len(body) < size && !bytes.HasSuffix(body, []byte("\n\n"))):
		return body, w.lines.ending()
	}
	w.warn("the record on %s is not as long as it says, so such records end where the next one starts", w.place())
	return bytes.TrimRight(body, "\n"), nil
}

// idAmong picks a record's id from fields whose names are in lower case.
func (r *records) idAmong(fields map[string]string, usual string) (string, error) {
	if !r.options.needsID() {
		return fields[usual], nil
	}
	id, found := fields[strings.ToLower(r.options.idField())]
	if !found && r.number == 0 {
		r.place = nil
		return "", missingField(r.options.idField(), "--id-field", slices.Sorted(maps.Keys(fields)))
	}
	return id, nil
}

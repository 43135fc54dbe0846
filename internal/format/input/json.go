package input

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// spansLines matches the start of an array of records, or of an indented record.
var spansLines = regexp.MustCompile(`^\s*(\[\s*(\{|\]\s*$)|\{[ \t]*[\r\n]\s*")`)

// readJSON reads JSON Lines, and also the arrays and indented records that are often saved in its place.
func readJSON(r *reading) error {
	text, err := r.decoded()
	if err != nil {
		return err
	}
	objects := newJSONRecords(r)
	if spansLines.Match(r.head(text, sniffSize/4)) {
		err = objects.readValues(text)
	} else {
		err = objects.readLines(text)
	}
	if errors.Is(err, errStopped) || errors.As(err, new(mismatch)) {
		return err
	}
	if unsettled := objects.settle(); unsettled != nil {
		return unsettled
	}
	return err
}

func (j *jsonRecords) readLines(text *window) error {
	lines := lineReader{window: text, number: 1}
	j.unit = "line "
	for {
		line, ok := lines.peekLine()
		j.position = lines.number
		if !ok {
			return lines.finish(j.reading)
		}
		size := len(line)
		if size <= maxRecord {
			line = trimPadding(line)
		}
		if bytes.HasSuffix(line, []byte("},")) { // lines cut out of an array
			line = line[:len(line)-1]
		}
		if len(line) > 0 {
			if err := j.offer(string(line[:min(len(line), maxRecord+1)])); err != nil {
				return err
			}
		}
		lines.skipLine(size)
	}
}

// readValues cannot find the next record after a fault in the syntax, so that rejects the rest of the file.
func (j *jsonRecords) readValues(text *window) error {
	inArrays := trimPadding(text.peek(sniffSize / 4))[0] == '['
	limited := &io.LimitedReader{R: text, N: maxRecord}
	decoder := json.NewDecoder(limited)
	j.unit = "record "
	for depth := 0; ; {
		j.position, limited.N = j.offered+1, maxRecord
		var err error
		var value json.RawMessage
		if inArrays && (depth == 0 || !decoder.More()) {
			var token json.Token
			if token, err = decoder.Token(); err == nil && token != json.Delim("[]"[depth]) {
				err = fmt.Errorf("%v stands outside the array", token)
			} else if err == nil {
				depth = 1 - depth
			}
		} else if err = decoder.Decode(&value); err == nil {
			if err := j.offer(string(value)); err != nil {
				return err
			}
		}
		switch {
		case err == nil:
			continue
		case limited.N == 0 && j.options.Edition == FirstEdition:
			return errTooLarge
		case limited.N == 0:
			if decoder, err = j.skipOversized(decoder, limited, text, depth); err != nil {
				return err
			}
			continue
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case errors.Is(err, text.fault()):
			return err
		case errors.Is(err, io.EOF):
			err = io.ErrUnexpectedEOF
		}
		return fmt.Errorf("not valid JSON: %w; the rest of the file is not read, so mend it, or write one record a line, where a fault costs only its line", err)
	}
}

// skipOversized rejects the value that a decoder gave up on, and returns a decoder that stands behind it.
func (j *jsonRecords) skipOversized(stuck *json.Decoder, limited *io.LimitedReader, text *window, depth int) (*json.Decoder, error) {
	start, _ := io.ReadAll(stuck.Buffered()) // from memory
	start = bytes.TrimLeft(start, ", \t\r\n")
	var value valueEnd
	end := value.find(start)
	if end >= 0 { // only the white space around it was that long
		return nil, errTooLarge
	}
	for end = value.find(text.data); end < 0; end = value.find(text.data) {
		if text.skip(len(text.data)); !text.more() {
			return nil, cmp.Or(text.fault(), errRecordCutOff)
		}
	}
	text.skip(end)
	j.offered++
	if !j.settled {
		if err := j.release(); err != nil {
			return nil, err
		}
	}
	if err := j.refuse(tooLarge, string(start[:min(len(start), maxRejectContent)])); err != nil || depth == 0 {
		return json.NewDecoder(limited), err
	}
	// A stand-in puts the new decoder inside an array, behind an element.
	decoder := json.NewDecoder(io.MultiReader(strings.NewReader("[{}"), limited))
	_, err := decoder.Token()
	return decoder, cmp.Or(err, decoder.Decode(new(json.RawMessage)))
}

// valueEnd follows the brackets and quotes of one object, array or string, which comes in stretches.
type valueEnd struct {
	depth             int
	inString, escaped bool
}

// find returns the place behind the value, or -1 if it goes on after this stretch.
func (v *valueEnd) find(stretch []byte) int {
	for i, b := range stretch {
		switch {
		case v.escaped:
			v.escaped = false
		case b == '"':
			v.inString = !v.inString
		case v.inString:
			v.escaped = b == '\\'
		case b == '{' || b == '[':
			v.depth++
		case b == '}' || b == ']':
			v.depth--
		}
		if v.depth <= 0 && !v.inString {
			return i + 1
		}
	}
	return -1
}

func (j *jsonRecords) where() string { return j.unit + strconv.FormatInt(j.position, 10) }

package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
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
	if spansLines.Match(text.peek(sniffSize / 4)) {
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

// readValues cannot find the next record after a fault, so that rejects the rest of the file.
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
		case limited.N == 0:
			return errors.New(tooLarge)
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case errors.Is(err, text.fault()):
			return err
		case errors.Is(err, io.EOF):
			err = io.ErrUnexpectedEOF
		}
		return fmt.Errorf("not valid JSON: %w; mend it, or write one record a line, so that a fault costs only its line", err)
	}
}

func (j *jsonRecords) where() string { return j.unit + strconv.FormatInt(j.position, 10) }

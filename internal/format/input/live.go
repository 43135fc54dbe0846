package input

import "bytes"

// head returns the start of some data, by which its packing, character set or format is told: size bytes, or all that there are.
//
// A program that writes a record to a pipe may wait for its rows before it writes more. So there the head ends with the
// first line that is plainly a record. That goes by the bytes, not by when they arrive, so a run can still resume.
func (r *reading) head(data *window, size int) []byte {
	for start := 0; data.live; {
		end := data.lineSize(start, size)
		if end == 0 || bytes.ContainsFunc(data.data[start:end], isBinary) {
			break
		}
		if r.isWholeRecord(trimPadding(data.data[start:end])) {
			return data.data[:end]
		}
		start = end
	}
	return data.peek(size)
}

func (r *reading) isWholeRecord(line []byte) bool {
	if r.options.From == "lines" || r.options.From == "tokens" || len(line) == 0 {
		return len(line) > 0
	}
	text, record := newJSONField(r.options.textField()), withoutNaN(string(line))
	return checkObject(record) == nil && text.search(record).Exists()
}

func isBinary(r rune) bool { return r < '\t' || r > '\r' && r < ' ' }

package files

import (
	"bytes"
	"os"
	"slices"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
)

// snapshot is a file at one moment. It is read up to this size alone, so that the next run can tell what was added.
type snapshot struct {
	path string
	ledger.Stamp
	// heldBack says that the size stops short of a last line that is still being written.
	heldBack bool
}

// stillWritten is how long after its last change a file may be expected to go on.
const stillWritten = time.Minute

// lineFormats are those in which half a line can pass for a whole one.
var lineFormats = []string{"lines", "tokens", "csv", "tsv"}

func (s *Source) snapshot(all *corpus, file input.File) (at snapshot) {
	at.path, at.Stamp = all.identify(file)
	if all.raw && time.Since(time.Unix(0, at.Modified)).Abs() < stillWritten && slices.Contains(lineFormats, input.FormatOf(file, s.Options)) {
		if size := halfLine(file.Path, at.Size); size > 0 {
			at.Size, at.heldBack = at.Size-size, true
		}
	}
	return at
}

// halfLine returns the size of a file's last line if that looks unfinished, or else 0. Many whole files lack their last
// line break, so it takes a further sign: the lines before all end like sentences, or the size is that of full buffers.
func halfLine(path string, size int64) int64 {
	const tailSize, bufferSize, leastLines, mostLines = 64 << 10, 4096, 2, 20
	file, err := os.Open(path)
	if err != nil {
		return 0 // reading it will say why
	}
	defer func() { _ = file.Close() }() // it was only read
	tail := make([]byte, min(size, tailSize))
	if _, err := file.ReadAt(tail, size-int64(len(tail))); err != nil || bytes.IndexByte(tail, 0) >= 0 {
		return 0 // a zero byte shows compression or wide characters
	}
	lines := bytes.Split(tail, []byte("\n"))
	last := lines[len(lines)-1]
	if len(lines) == 1 || len(bytes.TrimSpace(last)) == 0 {
		return 0
	}
	earlier := lines[max(len(lines)-1-mostLines, 1) : len(lines)-1] // the first is a header, or only the end of a line
	earlier = slices.DeleteFunc(earlier, func(line []byte) bool { return len(bytes.TrimSpace(line)) == 0 })
	if size%bufferSize == 0 || len(earlier) >= leastLines && !input.EndsLikeSentence(last) &&
		!slices.ContainsFunc(earlier, func(line []byte) bool { return !input.EndsLikeSentence(line) }) {
		return int64(len(last))
	}
	return 0
}

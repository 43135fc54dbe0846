package ledger

import (
	"regexp"
	"strconv"
	"strings"
)

// reparsedSource matches model=MODEL/FILE. It goes on with #ID@FLOOR if the name or the offsets were another part's before.
var reparsedSource = regexp.MustCompile(`^model=([^/]+)/(part-[^/#]+\.parquet)(?:#\w+@(\d+))?$`)

// ReparsedPart reports false unless the span's input is a part of an earlier output.
func (s *Span) ReparsedPart() (model string, name PartName, isPart bool) {
	if s.Path != "" || !strings.HasPrefix(s.Source, PartitionPrefix) {
		return "", PartName{}, false
	}
	match := reparsedSource.FindStringSubmatch(s.Source)
	if match == nil {
		return "", PartName{}, false
	}
	return match[1], PlaceOf(match[2]), true
}

func (s *Span) IsReparsed() bool {
	_, _, isPart := s.ReparsedPart()
	return isPart
}

func StampOf(part Manifest) Stamp { return Stamp{Size: part.Words, Modified: part.Written.UnixNano()} }

// FloorOf gives the first Kafka offset that was reparsed under a source's name, or 0 for all of them.
func FloorOf(source string) int64 {
	floor, _ := strconv.ParseInt(reparsedSource.FindStringSubmatch(source)[3], 10, 64) // 0 if there is none
	return floor
}

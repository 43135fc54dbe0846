package ledger

import (
	"fmt"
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

// IsReparsed reports whether the span's input is a part of an earlier output.
func (s *Span) IsReparsed() bool {
	_, _, isPart := s.ReparsedPart()
	return isPart
}

// StampOf tells a part from a later one of the same name, even in a copy of its folder.
func StampOf(part Manifest) Stamp { return Stamp{Size: part.Words, Modified: part.Written.UnixNano()} }

// FloorOf gives the first Kafka offset that was reparsed under a source's name, or 0 for all of them.
func FloorOf(source string) int64 {
	floor, _ := strconv.ParseInt(reparsedSource.FindStringSubmatch(source)[3], 10, 64) // 0 if there is none
	return floor
}

// ReparsedRanges gives what the ledger holds in full of the streams of a model's partition, by reparsing or by a query.
// The first release did not note the offsets of a reparsed part, so such a part from Kafka is left out.
func (l *Ledger) ReparsedRanges(model string) (ranges []Range) {
	for _, span := range l.Inputs {
		switch of, name, isPart := span.ReparsedPart(); {
		case !isPart || of != model || !span.Done:
		case span.Reparsed != nil:
			ranges = append(ranges, span.Reparsed.Range(model))
		case !name.IsKafka():
			ranges = append(ranges, Range{name.Stream, model, name.Number, name.Number + 1})
		}
	}
	return Union(ranges)
}

// SourceOf is the name under which a model's part is an input of another partition.
func SourceOf(model string, part Manifest) string { return PartitionPrefix + model + "/" + part.Name() }

// SourceFrom is SourceOf with the part's id, for a name that another part has had, and the first Kafka offset that is read.
func SourceFrom(model string, part Manifest, floor int64) string {
	return fmt.Sprintf("%s#%s@%d", SourceOf(model, part), part.ID, floor)
}

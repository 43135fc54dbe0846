package conllu

import (
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// A quote is written on its first word as Quote=start-end:speaker, with "_" for no speaker. Commas separate several.

func appendQuotes(buf []byte, columnStart int, quotes []sentence.Quote, id int32) []byte {
	first := true
	for _, q := range quotes {
		if q.Start+1 != id {
			continue
		}
		buf = append(appendNumber(append(appendNumber(startValue(buf, columnStart, quoteAttribute, first), q.Start), '-'), q.End), ':')
		if first = false; q.Speaker == nil {
			buf = append(buf, '_')
		} else {
			buf = appendEscaped(buf, *q.Speaker, ",|=_")
		}
	}
	return buf
}

// addQuotes passes over a value of any other form, since other tools use the attribute too.
func addQuotes(s *sentence.Sentence, values string, id int32) {
	for text := range strings.SplitSeq(values, ",") {
		span, speaker, found := strings.Cut(text, ":")
		start, last, _ := strings.Cut(span, "-")
		end, err := strconv.ParseInt(last, 10, 32)
		if !found || err != nil || start != strconv.Itoa(int(id)-1) || int32(end) < id {
			continue
		}
		q := sentence.Quote{Start: id - 1, End: int32(end)}
		if speaker != "_" {
			q.Speaker = new(unescape(speaker))
		}
		s.Quotes = append(s.Quotes, q)
	}
}

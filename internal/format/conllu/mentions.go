package conllu

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// Mentions are written as in CorefUD. A comment declares the fields of a mention, and brackets in MISC enclose its words:
//
//	# global.Entity = eid-etype-head-other
//	1  The    ...  Entity=(e8kq2mv0b7xd3.4--2-referent:Corvex
//	2  firm   ...  Entity=e8kq2mv0b7xd3.4)
//
// The type is left empty, and the head counts the mention's own words from 1.

const writtenFields = "eid-etype-head-other"

const referentKey = "referent:"

// brackets writes the mentions of one sentence.
type brackets struct {
	// mentions are ordered by their starts, the longer first.
	mentions []sentence.Mention
	// prefix sets the document's chains apart from those of others, since an id holds for the whole file.
	prefix string
}

func bracketsOf(s *sentence.Sentence) (b brackets) {
	if len(s.Mentions) == 0 {
		return b
	}
	b.prefix = "e" + strconv.FormatUint(hashing.Join(hashing.Of(s.Source), hashing.Of(s.DocID)), 36) + "."
	sorted := slices.SortedStableFunc(slices.Values(s.Mentions), compareMentions)
	b.mentions = sorted[:0]
	for _, m := range sorted {
		// Brackets cannot tell apart two mentions of one chain that cross.
		crosses := func(other sentence.Mention) bool {
			return other.Chain == m.Chain && m.Start < other.End && other.End < m.End
		}
		if 0 <= m.Start && m.Start < m.End && int(m.End) <= len(s.Tokens) && !slices.ContainsFunc(b.mentions, crosses) {
			b.mentions = append(b.mentions, m)
		}
	}
	return b
}

func compareMentions(a, b sentence.Mention) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.End, a.End))
}

// append writes the brackets of word number id in the order that CorefUD asks for: those that close, those that open,
// and mentions of one word innermost.
func (b brackets) append(buf []byte, columnStart int, id int32) []byte {
	attribute := len(buf)
	buf = startValue(buf, columnStart, mentionAttribute, true)
	empty := len(buf)
	opens := slices.ContainsFunc(b.mentions, func(m sentence.Mention) bool { return m.Start+1 == id && m.End > id })
	if !opens {
		buf = b.appendOpening(buf, id)
	}
	for _, m := range slices.Backward(b.mentions) {
		if m.End == id && m.Start+1 < id {
			buf = append(b.appendChain(buf, m.Chain), ')')
		}
	}
	if opens {
		buf = b.appendOpening(buf, id)
	}
	if len(buf) == empty {
		return buf[:attribute]
	}
	return buf
}

func (b brackets) appendOpening(buf []byte, id int32) []byte {
	for _, m := range b.mentions {
		if m.Start+1 != id {
			continue
		}
		buf = append(b.appendChain(append(buf, '('), m.Chain), "--"...)
		buf = appendNumber(buf, min(max(m.Head, id), m.End)-m.Start)
		if m.Referent != nil {
			buf = appendEscaped(append(buf, "-"+referentKey...), *m.Referent, "-(),:=|[]")
		}
		if m.End == id {
			buf = append(buf, ')')
		}
	}
	return buf
}

func (b brackets) appendChain(buf []byte, chain int64) []byte {
	return strconv.AppendUint(append(buf, b.prefix...), uint64(chain), 10)
}

// chainReader keeps what the brackets of one sentence need to know of those before.
type chainReader struct {
	// fields is the file's declaration. Without one, Entity is some other tool's attribute, and is not read.
	fields []string
	// chains numbers the ids of the present document from 0.
	chains map[string]int64
}

// wordBrackets is the Entity attribute of one line.
type wordBrackets struct {
	text string
	// before and through count the words before the line and up to its end. They are equal for an empty node.
	before, through int32
	line            int
}

// openMention is a mention whose closing bracket is still to come.
type openMention struct {
	sentence.Mention
	id string
}

// read fills the Mentions of a sentence whose words are known. It passes over those of an empty node alone,
// and cuts one that goes on into the next sentence. One in several parts is read as its first part.
func (c *chainReader) read(s *Sentence, lines []wordBrackets, hasEmptyNodes bool) {
	if s.NewDocument || c.chains == nil {
		c.chains = map[string]int64{}
	}
	if s.HasMentions = c.fields != nil; !s.HasMentions {
		return
	}
	var open []openMention
	finish := func(m openMention, end int32) {
		if m.End = end; m.End <= m.Start || isLaterPart(m.id) {
			return
		}
		if hasEmptyNodes || m.Head <= m.Start || m.Head > m.End { // The head's number counts empty nodes too.
			m.Head = spans.HighestWord(s.Tokens, m.Start, m.End)
		}
		s.Mentions = append(s.Mentions, m.Mention)
	}
	for _, line := range lines {
		for rest := line.text; rest != ""; {
			var b bracket
			b, rest = cutBracket(rest)
			m, valid := c.parse(b, line.before)
			switch {
			case !valid:
				s.MentionFault = cmp.Or(s.MentionFault, error(&Error{Line: line.line, Cause: fmt.Sprintf(
					"%s holds %.60q where brackets with the fields %s are due", mentionAttribute, line.text, strings.Join(c.fields, "-"))}))
			case b.opens && b.closes:
				finish(m, line.through)
			case b.opens && len(open) < maxOpenMentions:
				open = append(open, m)
			case b.closes:
				for i, other := range slices.Backward(open) {
					if other.id == m.id {
						finish(other, line.through)
						open = slices.Delete(open, i, i+1)
						break
					}
				}
			}
		}
	}
	for _, m := range open {
		finish(m, int32(len(s.Tokens)))
	}
	slices.SortStableFunc(s.Mentions, compareMentions)
}

// maxOpenMentions keeps the search for a bracket's partner short, whatever the file holds.
const maxOpenMentions = 100

// isLaterPart reports whether an id such as e5[2/3] names a later part of a mention with gaps.
func isLaterPart(id string) bool { return strings.Contains(id, "[") && !strings.Contains(id, "[1/") }

type bracket struct {
	text          string
	opens, closes bool
}

func cutBracket(text string) (b bracket, rest string) {
	text, b.opens = strings.CutPrefix(text, "(")
	end := strings.IndexAny(text, "()")
	if end < 0 {
		end = len(text)
	}
	b.text = text[:end]
	rest, b.closes = strings.CutPrefix(text[end:], ")")
	return b, rest
}

func (c *chainReader) parse(b bracket, start int32) (m openMention, valid bool) {
	if !b.opens && !strings.Contains(b.text, "-") {
		return openMention{id: b.text}, b.closes && b.text != ""
	}
	m.Start, m.Confidence = start, 1
	for i, value := range strings.SplitN(b.text, "-", len(c.fields)) {
		switch c.fields[i] {
		case "eid", "GRP":
			m.id = value
		case "head":
			head, _ := strconv.ParseUint(value, 10, 16)
			m.Head = start + int32(head)
		case "other":
			for item := range strings.SplitSeq(value, ",") {
				if referent, found := strings.CutPrefix(item, referentKey); found {
					m.Referent = new(unescape(referent))
				}
			}
		}
	}
	if m.id == "" || !b.opens {
		return m, m.id != "" && b.closes
	}
	chain, _, _ := strings.Cut(m.id, "[")
	if _, known := c.chains[chain]; !known {
		c.chains[strings.Clone(chain)] = int64(len(c.chains))
	}
	m.Chain = c.chains[chain]
	return m, true
}

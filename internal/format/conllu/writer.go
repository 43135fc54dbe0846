package conllu

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Append writes a parsed row, marked as model-labelled. Its sent_id is made of the source, the document and the index.
//
// CoNLL-U cannot hold all text: white space is reduced to single spaces, text is put in NFC, and
// control characters become U+FFFD. Confidences and offsets are not written.
func Append(buf []byte, s *sentence.Sentence) []byte { return AppendAnnotated(buf, modelLabelled(s)) }

// AppendPassage is Append for the rows of a passage. It declares the notation of mentions once, and not in each sentence that has some.
func AppendPassage(buf []byte, passage []sentence.Sentence) []byte {
	linked := slices.ContainsFunc(passage, func(s sentence.Sentence) bool { return len(s.Mentions) > 0 })
	for i := range passage {
		buf = appendSentence(buf, modelLabelled(&passage[i]), linked && i == 0)
	}
	return buf
}

func modelLabelled(s *sentence.Sentence) *Sentence {
	return &Sentence{Sentence: *s, NewDocument: s.Index == 0, NewParagraph: s.StartsParagraph && s.Index > 0, ModelLabelled: true}
}

// AppendAnnotated is Append with the comments that s asks for. Without an ID it makes one as Append does.
// A sentence without words is not written.
func AppendAnnotated(buf []byte, s *Sentence) []byte {
	return appendSentence(buf, s, len(s.Mentions) > 0)
}

func appendSentence(buf []byte, s *Sentence, declaresMentions bool) []byte {
	if len(s.Tokens) == 0 {
		return buf
	}
	buf = appendComments(buf, s, declaresMentions)
	var tokenSpace [64]token
	tokens := writtenTokens(tokenSpace[:0], &s.Sentence)
	buf = append(buf, "# text = "...)
	for i, t := range tokens {
		if i > 0 && !tokens[i-1].joinsNext {
			buf = append(buf, ' ')
		}
		buf = append(buf, t.form...)
	}
	buf = append(buf, '\n')

	var arcSpace [96]sentence.Arc
	arcs := sortedArcs(arcSpace[:0], &s.Sentence)
	mentions := bracketsOf(&s.Sentence)
	for _, t := range tokens {
		single := t.end-t.first == 1
		if !single {
			buf = appendRange(buf, t)
		}
		for id := t.first + 1; id <= t.end; id++ {
			var deps, traceArcs []sentence.Arc
			deps, arcs = cutArcs(arcs, id, sentence.FromParser)
			traceArcs, arcs = cutArcs(arcs, id, sentence.FromTrace)
			buf = appendDeps(appendWord(buf, id, &s.Tokens[id-1]), deps)
			buf = append(appendMisc(buf, &s.Sentence, id, single && t.joinsNext, traceArcs, mentions), '\n')
		}
	}
	return append(buf, '\n')
}

func appendComments(buf []byte, s *Sentence, declaresMentions bool) []byte {
	switch {
	case s.NewDocument && s.DocID != "":
		buf = appendComment(buf, "newdoc id", s.DocID)
	case s.NewDocument:
		buf = append(buf, "# newdoc\n"...)
	}
	if declaresMentions {
		buf = append(buf, "# "+mentionsKey+" = "+writtenFields+"\n"...)
	}
	if s.NewParagraph {
		buf = append(buf, "# newpar\n"...)
	}
	buf = append(appendID(append(buf, "# sent_id = "...), s), '\n')
	if s.ModelLabelled {
		buf = append(buf, "# "+labelledByKey+" = "+byModel+"\n"...)
	}
	if s.Status != sentence.OK && s.Status != "" {
		buf = appendComment(buf, statusKey, string(s.Status))
	}
	if s.HasTraces {
		buf = appendComment(buf, tracesKey, cmp.Or(strings.Join(s.TraceTypes, " "), allTypes))
	}
	if s.HasEntities {
		buf = appendComment(buf, entitiesKey, cmp.Or(strings.Join(s.EntityTypes, " "), allTypes))
	}
	for _, comment := range s.Comments {
		buf = append(append(append(buf, "# "...), clean(comment, " ")...), '\n')
	}
	return buf
}

func appendComment(buf []byte, key, text string) []byte {
	buf = append(append(append(buf, "# "...), key...), " = "...)
	return append(append(buf, clean(text, " ")...), '\n')
}

// appendID escapes slashes, which UD keeps for parallel treebanks, and the colons that separate the parts.
func appendID(buf []byte, s *Sentence) []byte {
	if s.ID != "" {
		return append(buf, clean(s.ID, "_")...)
	}
	buf = append(appendEscaped(buf, s.Source, "/:"), ':')
	if s.KafkaPartition != nil && s.KafkaOffset != nil {
		buf = append(appendNumber(buf, *s.KafkaPartition), ':')
		buf = append(strconv.AppendInt(buf, *s.KafkaOffset, 10), ':')
	}
	buf = append(appendEscaped(buf, s.DocID, "/:"), ':')
	return strconv.AppendInt(buf, s.Index, 10)
}

func writtenTokens(tokens []token, s *sentence.Sentence) []token {
	for first := 0; first < len(s.Tokens); {
		form, end := Surface(s, first)
		gap := " "
		if end-first > 1 {
			gap = ""
		}
		form = clean(form, gap)
		if first > 0 {
			start := s.Tokens[first].CharStart
			tokens[len(tokens)-1].joinsNext = start > 0 && start == s.Tokens[first-1].CharEnd && standsAlone(form)
		}
		tokens = append(tokens, token{form: form, first: int32(first), end: int32(end)})
		first = end
	}
	return tokens
}

// sortedArcs orders the arcs as they are written, without repeats.
func sortedArcs(arcs []sentence.Arc, s *sentence.Sentence) []sentence.Arc {
	for _, arc := range s.Arcs {
		if arc.Origin != sentence.FromTrace {
			arc.Origin = sentence.FromParser
			arc.Label = strings.ReplaceAll(clean(arc.Label, "_"), "|", "_")
		}
		if arc.Dependent > 0 {
			arcs = append(arcs, arc)
		}
	}
	slices.SortFunc(arcs, compareArcs)
	return slices.CompactFunc(arcs, func(a, b sentence.Arc) bool { return compareArcs(a, b) == 0 })
}

func compareArcs(a, b sentence.Arc) int {
	if a.Dependent != b.Dependent {
		return cmp.Compare(a.Dependent, b.Dependent)
	}
	return cmp.Or(cmp.Compare(a.Origin, b.Origin), cmp.Compare(a.Head, b.Head), cmp.Compare(a.Label, b.Label))
}

func cutArcs(arcs []sentence.Arc, dependent int32, origin sentence.Origin) (taken, rest []sentence.Arc) {
	n := 0
	for n < len(arcs) && arcs[n].Dependent == dependent && arcs[n].Origin == origin {
		n++
	}
	return arcs[:n], arcs[n:]
}

func appendRange(buf []byte, t token) []byte {
	buf = appendNumber(append(appendNumber(buf, t.first+1), '-'), t.end)
	buf = append(append(append(buf, '\t'), t.form...), "\t_\t_\t_\t_\t_\t_\t_\t"...)
	if t.joinsNext {
		return append(buf, noSpaceAfter+"\n"...)
	}
	return append(buf, "_\n"...)
}

// appendWord writes the columns before DEPS.
func appendWord(buf []byte, id int32, word *sentence.Token) []byte {
	buf = append(appendNumber(buf, id), '\t')
	buf = appendColumn(appendForm(buf, word.Form), word.Lemma, " ")
	buf = appendColumn(appendColumn(appendColumn(buf, word.UPOS, "_"), word.XPOS, "_"), word.Feats, "_")
	if word.Head == 0 && word.Deprel == "" {
		return append(buf, "_\t_\t"...)
	}
	return appendColumn(append(appendNumber(buf, word.Head), '\t'), word.Deprel, "_")
}

// appendForm keeps spaces around a form. Only a treebank can have put them there, and scorers compare forms with its own.
func appendForm(buf []byte, form string) []byte {
	cleaned := clean(form, " ")
	if len(cleaned) < len(form) && cleaned == strings.Trim(form, " ") {
		cleaned = form
	}
	return append(append(buf, cleaned...), '\t')
}

func appendColumn(buf []byte, text, gap string) []byte {
	if text == "" {
		return append(buf, "_\t"...)
	}
	return append(append(buf, clean(text, gap)...), '\t')
}

func appendDeps(buf []byte, arcs []sentence.Arc) []byte {
	if len(arcs) == 0 {
		return append(buf, "_\t"...)
	}
	for _, arc := range arcs {
		buf = append(append(append(appendNumber(buf, arc.Head), ':'), arc.Label...), '|')
	}
	buf[len(buf)-1] = '\t'
	return buf
}

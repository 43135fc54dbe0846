package coref

import "github.com/arcmill/arcmill/internal/nlp/quote"

// speech says how a mention stands to the passage's quotations.
type speech struct {
	// quoted says that it lies in direct speech, and speaker is the mention who speaks there, or none.
	quoted  bool
	speaker int32
	// speaks says that it is itself the speaker of a quotation.
	speaks bool
}

// hear notes who speaks where. Inner quotations come later, and so prevail.
func (l *Linker) hear(quotations []quote.Quotation) {
	for i := range l.mentions {
		l.mentions[i].speaker = none
	}
	for _, q := range quotations {
		speaker := int32(none)
		if q.Speaker != quote.Nobody {
			if speaker = l.mentionAt(q.Speaker.Sentence, q.Speaker.Word); speaker != none {
				l.mentions[speaker].speaks = true
			}
		}
		for i := l.firsts[q.Sentence]; q.Direct && i < l.firsts[q.Sentence+1]; i++ {
			if m := &l.mentions[i]; (span{q.Start, q.End}).holds(m.Head) {
				m.quoted, m.speaker = true, speaker
			}
		}
	}
}

// mentionAt returns the widest mention that a word heads or names, or none.
func (l *Linker) mentionAt(sentence, word int32) int32 {
	found := int32(none)
	for i := l.firsts[sentence]; i < l.firsts[sentence+1]; i++ {
		if m := &l.mentions[i]; m.Head == word || m.NameHead == word && found == none {
			found = i
		}
	}
	return found
}

// isSpeaker reports whether a mention is the "I" of a person who is quoted, or the "we" of a group.
func (l *Linker) isSpeaker(m *Mention) bool {
	if m.speaker == none || m.class != firstPerson && m.class != we {
		return false
	}
	s := &l.mentions[m.speaker]
	if s.class == firstPerson || s.class == we || s.class == you {
		return false // which keeps a speaker from waiting for a speaker
	}
	if m.class == we {
		return s.plural || s.Sort == Group
	}
	isThing := s.Sort > Person || s.class == it || s.Sort == UnknownSort && s.class != named && s.Animacy == 1
	return !s.plural && !isThing
}

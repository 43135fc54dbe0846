package quote

import "strings"

// inferSpeakers gives speakers to the speeches that have no verb of saying beside them.
func (f *finder) inferSpeakers(speeches []speech) {
	f.isNews = f.looksLikeNews(speeches)
	for i := range speeches {
		if s := &speeches[i]; s.cue == Nobody {
			s.speaker = f.speakerFromBefore(s, speeches[:i])
		}
		// A long quotation may name its speaker only at its end.
		for j := i; j > 0 && speeches[j].speaker != Nobody && speeches[j-1].speaker == Nobody && speeches[j-1].ending == runsOn; j-- {
			speeches[j-1].speaker = speeches[j].speaker
		}
	}
}

// looksLikeNews reports whether somebody is quoted by full name or by title, and few speeches address anyone.
func (f *finder) looksLikeNews(speeches []speech) bool {
	formal, addressing := false, 0
	for _, s := range speeches {
		if s.speaker != Nobody {
			formal = formal || f.words(s.speaker.Sentence).child(s.speaker.Word, "flat", "appos", "compound", "nmod") != none
		}
		if f.addresses(s.stretch) {
			addressing++
		}
	}
	return formal && 4*addressing < len(speeches)
}

func (f *finder) speakerFromBefore(s *speech, earlier []speech) Place {
	if r := f.reportAround(s.stretch); r != nil {
		return r.speakerPlace()
	}
	i := s.from.Sentence
	if start, _ := f.words(i).trim(0, s.from.Word); start == s.from.Word {
		i-- // the sentence that leads up to the speech
	}
	if i < 0 {
		return Nobody
	}
	newParagraph := i < s.from.Sentence && f.passage[i+1].StartsParagraph
	if len(earlier) > 0 {
		last := &earlier[len(earlier)-1]
		adjacent := max(last.to.Sentence, last.cue.Sentence) >= i
		switch {
		case last.ending == runsOn:
			return last.speaker
		case adjacent && newParagraph:
			return f.speakerInDialogue(s, earlier)
		case adjacent && last.to.Sentence == i && last.to.Word+1 == f.endOf(i).Word:
			return Nobody // marks that close and open at once part two speakers
		case adjacent:
			return last.speaker
		}
	}
	ws := f.words(i)
	reports := f.reportsIn(i)
	for j := len(reports) - 1; j >= 0; j-- {
		if r := &reports[j]; ws.isMain(r.cue) || ws.head(r.clause) == none || len(reports) == 1 && !newParagraph {
			return r.speakerPlace()
		}
	}
	// In `Ann turned. "Go away."` the one who acts is the one who speaks.
	root := ws.top(0, f.endOf(i).Word)
	if i == s.from.Sentence {
		root = ws.top(0, s.from.Word)
	}
	if root == none || newParagraph && !ws.introduces(root) && ws.form(f.endOf(i).Word-1) != ":" {
		return Nobody
	}
	subject := ws.child(root, "nsubj")
	if subject == none || !ws.introduces(root) && !isPersonName(&f.passage[i], subject) &&
		ws[subject].Lemma != "he" && ws[subject].Lemma != "she" {
		return Nobody
	}
	return Place{i, subject}
}

// isMain reports whether a word is the sentence's root, or joined to it by "and".
func (ws words) isMain(w int32) bool {
	return ws.head(w) == none || ws[w].Deprel == "conj" && ws.head(ws.head(w)) == none
}

// speakerInDialogue finds who opens a paragraph with speech, straight after one that ended with speech. In a story that is
// the speaker before last, but in news it is the last. A question or a "you" shows an exchange.
func (f *finder) speakerInDialogue(s *speech, earlier []speech) Place {
	last := len(earlier) - 1
	if !f.addresses(s.stretch) && !f.addresses(earlier[last].stretch) {
		if f.isNews {
			return earlier[last].speaker
		}
		return Nobody
	}
	for i := last; i >= 0 && earlier[i].paragraph >= s.paragraph-2; i-- {
		if earlier[i].paragraph == s.paragraph-2 && earlier[i].ending == closed && !f.sameWord(earlier[i].speaker, earlier[last].speaker) {
			return earlier[i].speaker
		}
	}
	return Nobody
}

// addresses reports whether a stretch asks a question or says "you".
func (f *finder) addresses(st stretch) bool {
	return f.hasWord(st, func(ws words, w int32) bool { return ws[w].Form == "?" || ws.person(w) == '2' })
}

func (f *finder) sameWord(a, b Place) bool {
	return a != Nobody && b != Nobody && strings.EqualFold(f.words(a.Sentence).form(a.Word), f.words(b.Sentence).form(b.Word))
}

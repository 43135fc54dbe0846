package quote

import (
	"strings"
	"unicode"
)

// speech is a stretch that holds somebody's words.
type speech struct {
	stretch
	speaker Place
	// cue is the word that names the speaker, or Nobody.
	cue Place
}

// addDirect keeps the stretches that are speech, and finds their speakers.
func (f *finder) addDirect(stretches []stretch) {
	var outer []speech // those that lie in no other
	for _, st := range stretches {
		last := speech{cue: Nobody}
		if len(outer) > 0 {
			last = outer[len(outer)-1]
		}
		s, isSpeech := f.readStretch(st, last.cue)
		if !isSpeech {
			f.dropReportsInTitle(st)
			continue
		}
		f.claimReports(s)
		if isBefore(s.from, last.to) {
			f.add(s.from, s.to, true, s.speaker)
		} else {
			outer = append(outer, s)
		}
	}
	f.inferSpeakers(outer)
	for _, s := range outer {
		f.add(s.from, s.to, true, s.speaker)
	}
}

func isBefore(a, b Place) bool {
	return a.Sentence < b.Sentence || a.Sentence == b.Sentence && a.Word < b.Word
}

// readStretch tells speech from titles, terms and scare quotes, and finds a speaker who is named beside it.
// The verb at taken already belongs to the speech before.
func (f *finder) readStretch(st stretch, taken Place) (s speech, isSpeech bool) {
	s = speech{st, Nobody, Nobody}
	first, last := f.words(st.from.Sentence), f.words(st.to.Sentence)
	opening := st.from.Word - 1
	start, _ := first.trim(0, opening)
	startsSentence, setOff := start == opening, isPause(first.form(opening-1))
	endsSentence := isStop(last.form(st.to.Word-1)) || isStop(last.form(st.to.Word+1))
	title := f.looksLikeTitle(st)

	before, after := f.cueBefore(st), f.cueAfter(st)
	if title && !setOff && (before == Nobody || f.words(before.Sentence)[before.Word].Lemma != "say") {
		before = Nobody // She wrote "Dune".
	}
	if s.cue = before; after != Nobody && (before == Nobody || before == taken) {
		s.cue = after
	}
	if s.cue != Nobody {
		s.speaker = f.speakerOf(st, s.cue)
		return s, true
	}
	if s.speaker = f.signature(st); s.speaker != Nobody && startsSentence {
		s.cue = s.speaker
		return s, true
	}
	if st.from.Sentence != st.to.Sentence || st.ending == runsOn {
		return s, true
	}
	_, end := last.trim(st.to.Word, int32(len(last)))
	switch whole := startsSentence && end == st.to.Word; {
	case whole && st.ending == closed:
		return s, endsSentence || !title && f.isClause(st)
	case title || st.ending == unclosed && !whole:
		return s, false
	case whole || endsSentence && (startsSentence || setOff):
		return s, f.isClause(st)
	}
	// A few words inside a report are speech if they make a statement: She said that the storm "took my boat".
	return s, f.reportAround(st) != nil && f.isClause(st)
}

func (f *finder) hasWord(st stretch, wanted func(ws words, w int32) bool) bool {
	for i := st.from.Sentence; i <= st.to.Sentence; i++ {
		ws := f.words(i)
		for w, end := ws.part(i, st.from, st.to); w < end; w++ {
			if wanted(ws, w) {
				return true
			}
		}
	}
	return false
}

// looksLikeTitle reports whether all the main words of a stretch have capitals.
func (f *finder) looksLikeTitle(st stretch) bool {
	return !f.hasWord(st, func(ws words, w int32) bool {
		return startsWith(ws[w].Form, unicode.IsLower) && !minorTags[ws[w].UPOS] && !ws[w].ContinuesToken
	})
}

// minorTags are those of the words that a title leaves in lower case.
var minorTags = setOf(`DET ADP CCONJ SCONJ PART`)

// isClause reports whether a stretch has a finite verb, or speaks of "me" or "us".
func (f *finder) isClause(st stretch) bool {
	return f.hasWord(st, func(ws words, w int32) bool {
		return strings.Contains(ws[w].Feats, "VerbForm=Fin") || ws.person(w) == '1'
	})
}

// cueBefore finds the verb of `She said, "..."`, which may end the sentence before.
func (f *finder) cueBefore(st stretch) Place {
	i, opening := st.from.Sentence, st.from.Word-1
	ws := f.words(i)
	if opening == 0 && i > 0 {
		i, ws = i-1, f.words(i-1)
		if opening = int32(len(ws)); ws.form(opening-1) != ":" && (ws.form(opening-1) != "," || f.passage[i+1].StartsParagraph) {
			return Nobody
		}
	} else if top := ws.top(ws.part(i, st.from, st.to)); top != none {
		verb, label := ws.head(top), ws[top].Deprel
		if verb != none && verb < opening && ws.introduces(verb) && (label == "ccomp" || verb == opening-1 && ws[verb].Lemma == "say") {
			if complete := ws.child(top, "nsubj", "nsubj:pass"); complete == none || complete > opening {
				return Place{i, verb}
			}
		}
	}
	return placeOf(i, ws.cueOfPause(opening-1))
}

// cueOfPause finds the word that announces speech after a comma, a colon or a dash.
func (ws words) cueOfPause(pause int32) int32 {
	if !isPause(ws.form(pause)) {
		return none
	}
	for w := pause - 1; w >= 0; w-- {
		if style, _ := shape(ws[w].Form); style != noMark && isPause(ws.form(w-1)) {
			break
		}
		// A verb that reports a clause of its own does not reach past it: She said that she liked the song, "...".
		if ws.introduces(w) && (ws.form(pause) == ":" || !(span{w, pause}).holds(ws.child(w, "ccomp"))) || ws.quotedIn(w) != none {
			return w
		}
	}
	return none
}

// quotedIn returns Ann for the noun of "in the words of Ann", "in Ann's words" or "a quote from Ann".
func (ws words) quotedIn(noun int32) int32 {
	if lemma := ws[noun].Lemma; ws[noun].UPOS == "NOUN" &&
		(lemma == "quote" || lemma == "quotation" || lemma == "word" && ws.hasChild(noun, "in")) {
		return ws.child(noun, "nmod:poss", "nmod")
	}
	return none
}

func (ws words) introduces(verb int32) bool {
	return ws[verb].UPOS == "VERB" && introducesWords[ws[verb].Lemma] &&
		(ws[verb].Lemma != "put" || ws.form(verb+1) == "it") && ws[verb].Deprel != "amod" &&
		(ws[verb].Deprel != "acl" || ws[verb].XPOS != "VBN") // a song called "..."
}

// cueAfter finds the verb of `"...," she said` or `"...," grumbled the driver`.
func (f *finder) cueAfter(st stretch) Place {
	i, start := st.to.Sentence, st.to.Word+1
	ws := f.words(i)
	if st.ending != closed {
		return Nobody
	}
	ending := ws.form(st.to.Word - 1)
	paused := isPause(ending) || isPause(ws.form(start)) || isStop(ending) && ending != "."
	if int(start) == len(ws) { // The segmenter may have cut between `"Why?"` and `Ann asked.`
		if i++; !paused || int(i) == len(f.passage) || f.passage[i].StartsParagraph {
			return Nobody
		}
		ws, start = f.words(i), 0
	}
	if isPause(ws.form(start)) {
		start++
	}
	if int(start) >= len(ws) || ws[start].UPOS == "CCONJ" || ws[start].UPOS == "SCONJ" || ws[start].UPOS == "ADP" {
		return Nobody
	}
	for w := start; int(w) < len(ws); w++ {
		if style, _ := shape(ws[w].Form); style == st.style && (w == start || ws[w-1].UPOS == "PUNCT") {
			break
		}
		if ws[w].UPOS != "VERB" || w > start && (strings.HasPrefix(ws[w].Deprel, "acl") || ws[w].Deprel == "amod") {
			continue
		}
		subject := ws.subjectAfterSpeech(w, start)
		if subject == none || i != st.to.Sentence && ws.child(w, "ccomp", "obj", "xcomp") != none && ws[w].Lemma != "ask" {
			break
		}
		reported := ws.child(w, "ccomp")
		if ws.introduces(w) && (paused || reported != none && reported < start) || paused && reported != none && reported < start {
			return Place{i, w}
		}
		break
	}
	return Nobody
}

// subjectAfterSpeech finds the subject of a verb among the words from start on. The parser may take Ann for an object in "said Ann".
func (ws words) subjectAfterSpeech(verb, start int32) int32 {
	if subject := ws.child(verb, "nsubj", "nsubj:pass"); subject >= start {
		return subject
	}
	if object := ws.child(verb, "obj"); verb == start && object > verb && ws[verb].XPOS != "VBG" {
		return object
	}
	if name := ws.top(start, verb); name != none && int(verb)+2 == len(ws) && ws[verb].Lemma == "say" && ws[name].UPOS == "PROPN" {
		return name
	}
	return none
}

func (f *finder) speakerOf(st stretch, cue Place) Place {
	ws := f.words(cue.Sentence)
	if cue.Sentence > st.to.Sentence || cue.Sentence == st.to.Sentence && cue.Word > st.to.Word {
		start, _ := ws.trim(ws.part(cue.Sentence, st.to, f.endOf(cue.Sentence)))
		return placeOf(cue.Sentence, ws.subjectAfterSpeech(cue.Word, start))
	}
	return placeOf(cue.Sentence, ws.sayer(cue.Word))
}

// signature finds the name in `"..." — Ann Lee`.
func (f *finder) signature(st stretch) Place {
	i, dash := st.to.Sentence, st.to.Word+1
	if dash == f.endOf(i).Word && int(i)+1 < len(f.passage) {
		i, dash = i+1, 0
	}
	ws := f.words(i)
	if form := ws.form(dash); st.ending != closed || !isPause(form) || form == "," || form == ":" {
		return Nobody
	}
	if name := entityAt(&f.passage[i], dash+1); name != nil && name.Type == "PER" && isPunctuationOrEnd(ws, name.End) {
		return Place{i, name.Head - 1}
	}
	return Nobody
}

// claimReports settles the reports that overlap direct speech. One that stands for the same words is dropped,
// and one that is made inside the marks ends with them.
func (f *finder) claimReports(s speech) {
	for _, i := range [...]int32{s.from.Sentence, s.to.Sentence} {
		var inside span
		inside.start, inside.end = f.words(i).part(i, s.from, s.to)
		reports := f.reportsIn(i)
		for j := range reports {
			r := &reports[j]
			switch start, _ := f.words(i).trim(r.content.start, r.content.end); {
			case (Place{i, r.cue}) == s.cue && inside.holds(r.clause) && inside.holds(start):
				r.dropped = true
			case inside.holds(r.cue):
				r.content = span{max(r.content.start, inside.start), min(r.content.end, inside.end)}
			}
		}
	}
}

// dropReportsInTitle undoes the parse of `She wrote "The Sun Never Rises"` as a report.
func (f *finder) dropReportsInTitle(st stretch) {
	reports := f.reportsIn(st.from.Sentence)
	for i := range reports {
		if (span{st.from.Word, st.to.Word}).holds(reports[i].clause) && f.looksLikeTitle(st) {
			reports[i].dropped = true
		}
	}
}

// reportAround returns the innermost report in which a stretch starts, or nil.
func (f *finder) reportAround(st stretch) (around *report) {
	reports := f.reportsIn(st.from.Sentence)
	for i := range reports {
		r := &reports[i]
		if r.content.holds(st.from.Word) && !r.frame.holds(st.from.Word) &&
			(isBefore(Place{r.sentence, r.cue}, st.from) || isBefore(st.to, Place{r.sentence, r.cue})) &&
			(around == nil || r.content.start > around.content.start) {
			around = r
		}
	}
	return around
}

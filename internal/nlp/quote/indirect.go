package quote

import (
	"cmp"
	"slices"
	"strings"
)

// report is a clause that a sentence puts in somebody's mouth or mind.
type report struct {
	sentence int32
	content  span
	// frame is the words inside content that only name the source, as in "Sales, she said, fell". It may be empty.
	frame   span
	speaker int32
	// cue is the word that does the reporting, and clause the head of the content.
	cue, clause int32
	// dropped says that the clause turned out to be direct speech, or a title.
	dropped bool
}

func (r *report) speakerPlace() Place { return placeOf(r.sentence, r.speaker) }

func placeOf(sentence, word int32) Place {
	if word == none {
		return Nobody
	}
	return Place{sentence, word}
}

func (f *finder) findReports() {
	var phrases []span
	for i := range int32(len(f.passage)) {
		ws := f.words(i)
		phrases = phrases[:0]
		for w := range int32(len(ws)) {
			r, inside, found := ws.reportAt(w)
			if !found {
				continue
			}
			if len(phrases) == 0 {
				phrases = ws.phrases(phrases)
			}
			r.sentence, r.content = i, phrases[r.clause]
			if inside != none {
				r.frame = phrases[inside]
			}
			ws.fit(&r, phrases)
			f.reports = append(f.reports, r)
		}
	}
}

// reportAt finds the report that the label of w points to. If the words that name the source hang from the reported clause,
// inside is their head.
func (ws words) reportAt(w int32) (r report, inside int32, found bool) {
	above := ws.head(w)
	if above == none {
		return r, none, false
	}
	r, inside = report{cue: above, clause: w}, none
	switch label := ws[w].Deprel; label {
	case "ccomp", "csubj:pass": // "She said that sales fell", "It is said that sales fell"
		if ws[above].Lemma == "clear" && ws[above].Deprel == "xcomp" && ws.head(above) != none { // "made it clear that"
			r.cue = ws.head(above)
		} else if !introducesClause[ws[above].Lemma] && (ws[above].Lemma != "make" || !ws.hasChild(above, "clear")) ||
			ws.hasChild(w, "whether") {
			return r, none, false
		}
	case "nsubj:outer": // "Her argument is that sales fell"
		r.cue, r.clause, r.speaker = w, above, ws.child(w, "nmod:poss")
		return r, none, claims[ws[w].Lemma] && r.speaker != none && ws.person(r.speaker) != '1' && ws.hasChild(above, "that")
	case "parataxis", "advcl", "xcomp":
		switch {
		case label != "xcomp" && interrupts[ws[w].Lemma] && ws.isAside(w): // "Sales, she said, fell"
			r.cue, r.clause, inside = w, above, w
		case label == "parataxis" && interrupts[ws[above].Lemma] && ws.child(above, "ccomp", "obj", "xcomp") == none:
		case label != "parataxis" && introducesVerb[ws[above].Lemma] && (label == "xcomp" || ws.hasChild(w, "of")):
		default:
			return r, none, false
		}
	case "acl": // "her claim that sales fell"
		if !claims[ws[above].Lemma] || !ws.hasChild(w, "that") || ws.unfinishedSaying(above) != none {
			return r, none, false
		}
		r.speaker = ws.child(above, "nmod:poss")
		return r, none, r.speaker == none || ws.person(r.speaker) != '1'
	case "mark": // "told the paper in an interview that sales fell", where the parser has hung the clause on a noun
		if ws[w].Lemma != "that" || ws[above].Deprel != "acl" && ws[above].Deprel != "advcl" {
			return r, none, false
		}
		if r.clause, r.cue = above, ws.unfinishedSaying(w); r.cue == none {
			return r, none, false
		}
	case "case":
		if !strings.EqualFold(ws[w].Form, "according") || !ws.namesSource(w, above) {
			return r, none, false
		}
		r = report{cue: w, clause: ws.clauseAround(ws.head(above)), speaker: above}
		for range maxClimb { // What follows a comma at the end speaks for more than a subordinate clause.
			if label := ws[r.clause].Deprel; ws.form(w-1) == "," && r.clause < w &&
				(label == "advcl" || label == "parataxis") && ws.head(r.clause) != none {
				r.clause = ws.clauseAround(ws.head(r.clause))
			}
		}
		return r, above, true
	default:
		return r, none, false
	}
	r.speaker = ws.sayer(r.cue)
	return r, inside, ws.isAttributed(r.cue, r.speaker)
}

// unfinishedSaying returns the last verb before a word if that is "say" or "tell" and has nothing to report.
func (ws words) unfinishedSaying(before int32) int32 {
	for w := before - 1; w >= 0; w-- {
		if ws[w].UPOS == "VERB" && ws[w].Deprel != "amod" && ws[w].Deprel != "acl" {
			if lemma := ws[w].Lemma; ws.child(w, "ccomp", "xcomp") == none && (lemma == "tell" || lemma == "say" && ws.child(w, "obj") == none) {
				return w
			}
			break
		}
	}
	return none
}

// isAside reports whether a verb has a subject and nothing to report of its own, as "said" has in "as she said".
func (ws words) isAside(verb int32) bool {
	return ws[verb].UPOS == "VERB" && ws.child(verb, "nsubj") != none && ws.child(verb, "ccomp", "xcomp") == none &&
		(ws.child(verb, "obj") == none || ws[verb].Lemma == "tell" ||
			ws[verb].Lemma == "put" && ws.form(verb+1) == "it" && isPunctuationOrEnd(ws, verb+2)) &&
		(ws[verb].Deprel == "parataxis" || ws.hasChild(verb, "as"))
}

// isAttributed reports whether the sentence holds that the speaker did say it. What "I" think is the voice of the text around.
func (ws words) isAttributed(verb, speaker int32) bool {
	if ws.hasChild(verb, "not", "never", "if", "unless", "whether", "?", "can", "might", "may", "could", "would", "should", "must") {
		return false
	}
	if speaker == none {
		return ws.child(verb, "aux:pass") != none
	}
	lemma := ws[speaker].Lemma
	return ws.person(speaker) != '1' && ws.person(speaker) != '2' && lemma != "nobody" &&
		lemma != "none" && !ws.hasChild(speaker, "no", "neither") &&
		!strings.Contains(ws[speaker].Feats, "PronType=Dem") // "This suggests that ..." is the writer's own inference
}

// namesSource tells "according to the police" from "sorted according to size".
func (ws words) namesSource(according, noun int32) bool {
	governor := ws.head(noun)
	if governor == none || yardsticks[ws[noun].Lemma] {
		return false
	}
	if according < governor || isPunctuationOrEnd(ws, according-1) {
		return true
	}
	return !ordering[ws[governor].Lemma] && (ws[noun].UPOS == "PROPN" || ws[noun].UPOS == "PRON" || sources[ws[noun].Lemma])
}

// clauseAround climbs from a word to the head of the nearest clause with a subject. A comma sets "according to" off from
// the whole clause, but the parser often hangs it on the last noun or infinitive.
func (ws words) clauseAround(w int32) int32 {
	for range maxClimb {
		if ws.head(w) == none || ws.child(w, "nsubj", "nsubj:pass", "expl") != none {
			break
		}
		w = ws.head(w)
	}
	return w
}

// fit corrects the ends of a report's content, which starts as the phrase of its clause.
func (ws words) fit(r *report, phrases []span) {
	if r.frame == (span{}) && r.content.holds(r.cue) { // the cue hangs from its clause, or arcs cross
		r.content.start = r.cue + 1
		if r.clause < r.cue {
			r.content = span{phrases[r.clause].start, r.cue}
		}
	}
	if r.cue < r.content.start && ws[r.cue].UPOS == "VERB" {
		r.content.end = ws.endOfReport(r.cue, r.content.end, phrases)
	}
	for w := r.clause + 1; w < r.content.end; w++ {
		if ws.head(w) != r.clause || w == r.cue || ws[w].Deprel != "conj" && ws[w].Deprel != "parataxis" {
			continue
		}
		// "A says that it leaks, but B insists that ...", and all after a semicolon, are the writer's again.
		start := phrases[w].start
		if ws.form(start) == ";" && w > r.cue || introducesClause[ws[w].Lemma] && ws.child(w, "ccomp") != none && ws.form(start) == "," {
			r.content.end = start
		}
	}
	if first := r.content.start; first < r.clause && first == r.cue+1 && ws[first].Deprel == "cop" { // "Her view is that ..."
		r.content.start++
	}
	if first := r.content.start; first < r.clause && ws[first].Lemma == "that" && ws[first].Deprel == "mark" {
		r.content.start++
	}
}

// endOfReport goes on from the end of a reported clause, over further clauses that the parser has hung on the verb of saying.
// In "said that sales fell because it rained, and that costs rose", all is reported.
func (ws words) endOfReport(verb, end int32, phrases []span) int32 {
	for w := end; w < phrases[verb].end; w++ {
		if ws.head(w) != verb || ws[w].UPOS == "PUNCT" {
			continue
		}
		start := phrases[w].start
		ownSubject := ws.child(w, "nsubj", "nsubj:pass", "expl") != none
		if !ownSubject || introducesClause[ws[w].Lemma] || ws.form(start) == ";" ||
			ws.hasChild(w, "but", "although", "though", "when", "after", "before", "as") && !ws.hasChild(w, "that") {
			break
		}
		end = phrases[w].end
	}
	return end
}

// reportsIn returns the reports of one sentence.
func (f *finder) reportsIn(sentence int32) []report {
	bySentence := func(r report, sentence int32) int { return cmp.Compare(r.sentence, sentence) }
	start, _ := slices.BinarySearchFunc(f.reports, sentence, bySentence)
	count, _ := slices.BinarySearchFunc(f.reports[start:], sentence+1, bySentence)
	return f.reports[start : start+count]
}

func (f *finder) addReports() {
	for _, r := range f.reports {
		if r.dropped {
			continue
		}
		start := r.content.start
		if r.frame != (span{}) && r.frame.start < r.content.end {
			f.add(Place{r.sentence, start}, Place{r.sentence, r.frame.start}, false, r.speakerPlace())
			start = r.frame.end
		}
		f.add(Place{r.sentence, start}, Place{r.sentence, r.content.end}, false, r.speakerPlace())
	}
}

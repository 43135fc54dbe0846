package quote

import "strings"

const maxLabelWords = 4

// label is the name before the colon that opens a turn, as in "Ann Lee: We met in May."
type label struct {
	sentence, colon int32
	// name is the label's last word, since "Ann Lee" is often just "Lee" in her later turns.
	name string
}

// addTurns finds the turns of an interview or a transcript. Headings and forms have labels too ("Note:", "From:"),
// so a label counts if it names a person, or if it comes again and alternates with one that does.
func (f *finder) addTurns() {
	labels := f.findLabels()
	if len(labels) < 2 {
		return
	}
	uses, people := map[string]int{}, map[string]bool{}
	for _, l := range labels {
		uses[l.name]++
		if isPersonName(&f.passage[l.sentence], l.colon-1) {
			people[l.name] = true
		}
	}
	for i, l := range labels {
		nextToPerson := i > 0 && people[labels[i-1].name] || i+1 < len(labels) && people[labels[i+1].name]
		if !people[l.name] && (uses[l.name] < 2 || !nextToPerson) {
			continue
		}
		last := f.paragraphEnd(l.sentence)
		if i+1 < len(labels) && labels[i+1].sentence-l.sentence <= maxBlock {
			last = labels[i+1].sentence - 1 // A turn may have several paragraphs, if another follows soon.
		}
		from, speaker := Place{l.sentence, l.colon + 1}, placeOf(l.sentence, f.words(l.sentence).top(0, l.colon))
		if len(l.name) == 1 { // Q and A
			speaker = Nobody
		}
		// A list of people also has labels, but each comes once, and nobody there says "I" or "you".
		if st := (stretch{from: from, to: f.endOf(last)}); uses[l.name] > 1 || len(uses) < len(labels) || f.isPersonal(st) {
			f.add(st.from, st.to, true, speaker)
		}
	}
}

func (f *finder) isPersonal(st stretch) bool {
	return f.hasWord(st, func(ws words, w int32) bool { return ws.person(w) == '1' }) || f.addresses(st)
}

func (f *finder) findLabels() (labels []label) {
	for i := range int32(len(f.passage)) {
		ws := f.words(i)
		colon := int32(0)
		for colon < maxLabelWords && isCapitalised(ws.form(colon)) {
			colon++
		}
		if colon > 0 && ws.form(colon) == ":" {
			labels = append(labels, label{i, colon, strings.ToLower(ws[colon-1].Form)})
		}
	}
	return labels
}

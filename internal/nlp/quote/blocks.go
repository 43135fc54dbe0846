package quote

// maxBlock is the most sentences that speech without marks may have, so that text without paragraphs is not all taken for it.
const maxBlock = 40

// blockVerbs can announce a paragraph of speech. Others, such as "suggest" and "add", more often announce a list.
var blockVerbs = setOf(`say write state read observe declare proclaim announce explain note reply respond answer comment remark
	recall argue conclude continue tell put tweet testify deny describe`)

var writings = setOf(`letter statement speech interview decree essay memoir diary email message post tweet ruling review`)

// addBlocks finds the quotations that are set off as a paragraph, and so have no marks: "The judge wrote:".
func (f *finder) addBlocks() {
	for i := int32(1); int(i) < len(f.passage); i++ {
		lead := f.words(i - 1)
		colon := int32(len(lead)) - 1
		if !f.passage[i].StartsParagraph || lead.form(colon) != ":" {
			continue
		}
		if style, _ := shape(f.words(i).form(0)); style != noMark {
			continue
		}
		cue := lead.blockCue(colon)
		if cue == none {
			continue
		}
		block := stretch{from: Place{i, 0}, to: f.endOf(f.paragraphEnd(i))}
		if speaker := lead.sayer(cue); speaker != none && lead.isAttributed(cue, speaker) && f.isClause(block) {
			f.add(block.from, block.to, true, Place{i - 1, speaker})
		}
	}
}

// blockCue finds the word that announces a block. After "In a letter," any main verb does.
func (ws words) blockCue(colon int32) int32 {
	if cue := ws.cueOfPause(colon); cue != none && (ws[cue].UPOS != "VERB" || blockVerbs[ws[cue].Lemma]) {
		return cue
	}
	root := ws.top(0, colon)
	for w := range colon {
		if ws.head(w) == root && writings[ws[w].Lemma] && ws.hasChild(w, "in") {
			return root
		}
	}
	return none
}

// paragraphEnd returns the last sentence of a paragraph, or of the first maxBlock from first on.
func (f *finder) paragraphEnd(first int32) int32 {
	last := first
	for int(last)+1 < len(f.passage) && last-first+1 < maxBlock && !f.passage[last+1].StartsParagraph {
		last++
	}
	return last
}

package papertagger

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// pending says which wh-phrases have been read and not yet traced.
type pending struct {
	whNP, whAdverb bool
	// verbSinceAdverb says that a verb has followed the pending wh-adverb.
	verbSinceAdverb bool
}

// Pass moves over the traces that were chosen at position p, and the word after them.
func (r *Reader) Pass(p int, traces []string) {
	r.whNP = (r.whNP || slices.Contains(traces, tracetype.NullWhNP)) && !slices.Contains(traces, tracetype.WhNP)
	r.whAdverb = r.whAdverb && !slices.Contains(traces, tracetype.WhAdverb)
	switch tag := at(r.tags, p); {
	case tag == "WP" || tag == "WDT":
		r.whNP = r.whNP || at(r.tags, p-1) != "IN"
	case tag == "WRB":
		r.whAdverb, r.verbSinceAdverb = true, false
	case isVerb(tag):
		r.verbSinceAdverb = true
	}
}

func isVerb(tag string) bool { return strings.HasPrefix(tag, "VB") }

var formsOfBe = []string{"am", "are", "be", "been", "being", "is", "was", "were", "'m", "'re", "'s"}

// cuesAt matches the patterns of Table 2 at the gap before word p. In the comments, _ is the gap.
func (r *Reader) cuesAt(p int) [7]bool {
	before, next := at(r.tags, p-1), r.skip(p, 1, "RB")
	return [...]bool{
		// BE RB* VBN _
		before == "VBN" && slices.Contains(formsOfBe, at(r.forms, r.skip(p-2, -1, "RB"))),
		// _ RB* to RB* VB
		at(r.forms, next) == "to" && at(r.tags, r.skip(next+1, 1, "RB")) == "VB",
		// N [,:] _ RB* VBG
		strings.HasPrefix(at(r.tags, p-2), "NN") && (before == "," || before == ":") && at(r.tags, next) == "VBG",
		// (V|,) _ !that* (MD|V)
		(isVerb(before) || before == ",") && r.verbComesBeforeThat(p),
		// !IN (WP|WDT|COMP-WHNP) !WH-NP* V _
		r.whNP && isVerb(before),
		// WRB !WH-ADVP* V !WH-ADVP* _ [.,:]
		r.whAdverb && r.verbSinceAdverb && slices.Contains([]string{".", ",", ":"}, at(r.tags, p)),
		// $ CD* _
		at(r.tags, r.skip(p-1, -1, "CD")) == "$",
	}
}

// skip returns the first word from i on, in the direction of step, that does not have the tag.
func (r *Reader) skip(i, step int, tag string) int {
	for at(r.tags, i) == tag {
		i += step
	}
	return i
}

func (r *Reader) verbComesBeforeThat(p int) bool {
	for ; p < len(r.tags) && r.forms[p] != "that"; p++ {
		if isVerb(r.tags[p]) || r.tags[p] == "MD" {
			return true
		}
	}
	return false
}

package pieces

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// unigram is SentencePiece's model: each piece has a log probability, and the likeliest cut wins.
type unigram struct {
	normaliser *charMap
	ids        map[string]int32 // of the pieces that stand for text
	scores     []float64        // by id
	longest    int              // in characters
	unknown    int32
}

const (
	// wordStart is the character that stands for the space before a word.
	wordStart = "▁"
	// unknownPenalty is how much less likely than the rarest piece an unknown character is.
	unknownPenalty = 10
)

func loadUnigram(settings map[string]gjson.Result, normalizer, splitter gjson.Result, special map[string]int32) (model, int, error) {
	if typeOf(normalizer) != "Precompiled" {
		return nil, 0, unsupported("Unigram with the normalizer " + typeOf(normalizer))
	}
	if !splitsAsXLMR(splitter) {
		return nil, 0, unsupported("Unigram with another pre_tokenizer than WhitespaceSplit and then Metaspace")
	}
	if err := refuseSettings(settings, "byte_fallback"); err != nil {
		return nil, 0, err
	}
	normaliser, err := loadCharMap(normalizer.Get("precompiled_charsmap").Str)
	if err != nil {
		return nil, 0, err
	}

	u := &unigram{normaliser: normaliser, ids: map[string]int32{}, unknown: special["<unk>"]}
	lowest := math.Inf(1)
	for _, entry := range settings["vocab"].ForEach {
		text, score := entry.Get("0"), entry.Get("1")
		if text.Type != gjson.String || score.Type != gjson.Number {
			return nil, 0, fmt.Errorf("entry %d of the vocabulary is not a piece and its score", len(u.scores))
		}
		if _, isMarker := special[text.Str]; !isMarker {
			u.ids[strings.Clone(text.Str)] = int32(len(u.scores)) // the clone lets go of the file
			u.longest = max(u.longest, utf8.RuneCountInString(text.Str))
		}
		u.scores, lowest = append(u.scores, score.Num), min(lowest, score.Num)
	}
	if id := settings["unk_id"]; !id.Exists() || id.Int() != int64(u.unknown) || int(u.unknown) >= len(u.scores) {
		return nil, 0, unsupported("an unk_id that is not the vocabulary's <unk>")
	}
	u.scores[u.unknown] = lowest - unknownPenalty
	return u, len(u.scores), nil
}

// splitsAsXLMR reports whether a pre-tokenizer splits at white space and puts wordStart before each part.
func splitsAsXLMR(splitter gjson.Result) bool {
	steps := splitter.Get("pretokenizers").Array()
	if len(steps) != 2 || typeOf(steps[0]) != "WhitespaceSplit" || typeOf(steps[1]) != "Metaspace" {
		return false
	}
	settings := steps[1].Map()
	scheme := settings["prepend_scheme"].Str
	return settings["replacement"].Str == wordStart && (scheme == "" || scheme == "always") &&
		settings["add_prefix_space"].Type != gjson.False && settings["split"].Type != gjson.False
}

func (u *unigram) cut(dst []int32, word string, _ bool, work *workspace) []int32 {
	work.text = u.normaliser.apply(work.text[:0], word)
	// Normalising can put spaces into a word, and a wordStart in the text counts as one too.
	for field := range bytes.FieldsSeq(work.text) {
		for part := range bytes.SplitSeq(bytes.TrimPrefix(field, []byte(wordStart)), []byte(wordStart)) {
			work.run = append(append(work.run[:0], wordStart...), part...)
			dst = u.likeliest(dst, work.run, work)
		}
	}
	return dst
}

// path is the best cut found so far of the text up to some byte, known by its last piece.
type path struct {
	score      float64
	id, length int32 // a length of 0 means that none has been found
}

// likeliest appends the best cut of a run, by Viterbi's algorithm. Of equal cuts, the first found stays.
func (u *unigram) likeliest(dst []int32, run []byte, work *workspace) []int32 {
	paths := append(work.paths[:0], make([]path, len(run)+1)...)
	work.paths = paths
	for start := range run {
		if !utf8.RuneStart(run[start]) {
			continue
		}
		for end, characters := start, 0; end < len(run) && characters < max(u.longest, 1); characters++ {
			_, size := utf8.DecodeRune(run[end:])
			end += size
			id, known := u.ids[string(run[start:end])]
			if !known {
				if characters > 0 {
					continue
				}
				id = u.unknown
			}
			if score := paths[start].score + u.scores[id]; paths[end].length == 0 || score > paths[end].score {
				paths[end] = path{score, id, int32(end - start)}
			}
		}
	}
	first := len(dst)
	for end := len(run); end > 0; end -= int(paths[end].length) {
		// Unknown characters in a row make one piece.
		if id := paths[end].id; id != u.unknown || len(dst) == first || dst[len(dst)-1] != id {
			dst = append(dst, id)
		}
	}
	slices.Reverse(dst[first:])
	return dst
}

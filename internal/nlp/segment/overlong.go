package segment

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// MaxWords is the length of the longest sentence that is kept whole.
const MaxWords = 512

// A longer one is cut into pieces of about the length that models are trained on.
const shortestPiece, longestPiece = 24, 96

// stretchSize counts the words up to the next sentence boundary that punctuation or a line break shows.
// When there are more than MaxWords, as in a transcript, the boundaries among them are guesses and are marked so.
func stretchSize(words []word) int {
	for i := 1; i < len(words); i++ {
		if words[i].starts && (words[i-1].class.isSign() || words[i].lean > 0) {
			return i
		}
	}
	return len(words)
}

// pieceSize picks the likeliest boundary that gives a piece of a good size.
func pieceSize(words []word) int {
	if len(words) <= longestPiece {
		return len(words)
	}
	best := min(longestPiece, len(words)-shortestPiece)
	for i := best - 1; i >= shortestPiece; i-- {
		if !words[i].continues && (words[best].continues || words[i].score > words[best].score) {
			best = i
		}
	}
	return best
}

// divideGiven cuts the over-long sentences of a document that came with its words.
func divideGiven(rows []sentence.Sentence) []sentence.Sentence {
	if !slices.ContainsFunc(rows, func(row sentence.Sentence) bool { return len(row.Tokens) > MaxWords }) {
		return rows
	}
	var divided []sentence.Sentence
	for _, row := range rows {
		if len(row.Tokens) <= MaxWords {
			divided = append(divided, row)
			continue
		}
		text, first := []rune(row.Text), len(divided)
		for rest := row.Tokens; len(rest) > 0; {
			size := min(longestPiece, len(rest))
			for size < min(MaxWords, len(rest)) && rest[size].ContinuesToken {
				size++
			}
			divided = append(divided, pieceOf(text, row.CharStart, rest[:size]))
			rest = rest[size:]
		}
		divided[first].StartsParagraph, divided[first].StartsPassage = row.StartsParagraph, row.StartsPassage
	}
	return divided
}

func pieceOf(text []rune, textStart int64, tokens []sentence.Token) sentence.Sentence {
	from := min(max(tokens[0].CharStart, 0), int32(len(text)))
	to := min(max(tokens[len(tokens)-1].CharEnd, from), int32(len(text)))
	tokens = slices.Clone(tokens)
	for i := range tokens {
		token := &tokens[i]
		token.CharStart, token.CharEnd = token.CharStart-from, token.CharEnd-from
		token.Head, token.Deprel, token.ContinuesToken = 0, "", token.ContinuesToken && i > 0
	}
	return sentence.Sentence{
		Text: string(text[from:to]), CharStart: textStart + int64(from), CharEnd: textStart + int64(to),
		Status: sentence.Split, Tokens: tokens,
	}
}

package segment

// extent is cells[first:end].
type extent struct{ first, end int }

// findAddress returns the first URL or e-mail address in a chunk, without the punctuation around it.
// They are one word in every language, and too varied for a treebank to teach.
func findAddress(cells []cell, first, end int) extent {
	for i := first + 1; i < end-2; i++ {
		isURL := cells[i].char == ':' && cells[i+1].char == '/' && cells[i+2].char == '/' && cells[i-1].class.isLetter()
		if !isURL && (cells[i].char != '@' || cells[i+1].class.isSign()) {
			continue
		}
		found := extent{i, i}
		for found.first > first && (cells[found.first-1].class.isLetter() || !isURL && inMailbox(&cells[found.first-1])) {
			found.first--
		}
		for found.first < i && cells[found.first].class.isSign() {
			found.first++
		}
		for j, open := i+1, 0; j < end && (isURL || inMailbox(&cells[j])); j++ {
			c := &cells[j]
			open += int(flag(c.class == opening)) - int(flag(c.class == closing))
			if open < 0 || c.char == '"' || c.char == '<' || c.char == '>' || c.class.isSign() && c.char > '~' {
				break
			}
			if !c.class.isSign() || c.char == '/' || c.class == closing {
				found.end = j + 1
			}
		}
		return found
	}
	return extent{}
}

func inMailbox(c *cell) bool {
	return !c.class.isSign() || c.char == '.' || c.char == '-' || c.char == '_' || c.char == '+'
}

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
		found.end = addressEnd(cells, i, end, isURL)
		return found
	}
	return extent{}
}

// addressEnd returns the end of the address that cells[inside] is part of, without the punctuation after it.
func addressEnd(cells []cell, inside, end int, isURL bool) int {
	last := inside
	for j, open := inside+1, 0; j < end && (isURL || inMailbox(&cells[j])); j++ {
		c := &cells[j]
		open += int(flag(c.class == opening)) - int(flag(c.class == closing))
		if open < 0 || c.char == '"' || c.char == '<' || c.char == '>' || c.class.isSign() && c.char > '~' {
			break
		}
		if !c.class.isSign() || c.char == '/' || c.class == closing {
			last = j + 1
		}
	}
	return last
}

// bareAddressEnd returns the end of a URL without a scheme that starts at a cell, or 0.
// It starts with "www.", or its host ends in a full stop and a few small letters, and has a path.
func bareAddressEnd(cells []cell, first, end int) int {
	const longestHost, longestDomain = 64, 6
	host, dot := first, 0
	for ; host < min(end, first+longestHost) && (!cells[host].class.isSign() || cells[host].char == '-' || cells[host].char == '.' && cells[host+1].class > space && !cells[host+1].class.isSign()); host++ {
		if cells[host].char == '.' {
			dot = host
		}
	}
	if dot == 0 {
		return 0
	}
	www := cells[first].char == 'w' && cells[first+1].char == 'w' && cells[first+2].char == 'w' && cells[first+3].char == '.'
	domain := host - dot - 1
	port := cells[host].char == ':' && cells[host+1].class == digit
	switch {
	case (cells[host].char == '/' || port) && (www || domain >= 2 && domain <= longestDomain && cells[dot+1].class == lower && runEnd(cells, dot+1) == host):
		return addressEnd(cells, host-1, end, true)
	case www && cells[host].char == '?' && cells[host+1].class.isLetter():
		return addressEnd(cells, host-1, end, true)
	case www:
		return host
	}
	return 0
}

func inMailbox(c *cell) bool {
	return !c.class.isSign() || c.char == '.' || c.char == '-' || c.char == '_' || c.char == '+'
}

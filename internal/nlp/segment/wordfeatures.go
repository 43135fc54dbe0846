package segment

// What the classifiers that cut words see. Stored models depend on these lists and their order.

// following is the start of the next chunk.
type following struct{ class, spelling uint64 }

func (t *tokeniser) wordAfter(end int) following {
	const longest = 24
	first, last := end+1, end+2
	for last < first+longest && sameRun(&t.cells[last-1], &t.cells[last]) {
		last++
	}
	return following{uint64(t.cells[first].class), spelling(t.cells[first:last])}
}

func (t *tokeniser) runFeatures(i int, left *prefix, rest, beyond *remainder, next *following) {
	c := t.cells[i-4 : i+1]
	ending, last := rest.run, uint64(c[3].char)
	stem := t.model.Lexicon.find(left.run)
	whole := t.model.Lexicon.find(spelling(t.cells[left.runFirst:rest.runEnd]))
	t.features = append(t.features[:0],
		ending,
		mix(ending, last),
		mix3(ending, last, uint64(c[2].char)),
		mix4(ending, last, uint64(c[2].char), uint64(c[1].char)),
		mix(ending, left.run),
		mix3(ending, left.run, beyond.run),
		mix3(ending, left.run, next.spelling),
		mix3(ending, left.run, uint64(t.model.Lexicon.find(next.spelling).Tag)),
		mix3(ending, left.run, uint64(t.words[len(t.words)-1].entry.Tag)),
		mix(ending, beyond.spelling),
		mix3(ending, beyond.run, uint64(beyond.shape)&0xff),
		mix3(ending, uint64(t.cells[rest.runEnd].char), uint64(t.cells[rest.runEnd+1].char)),
		mix3(ending, uint64(left.shape), uint64(c[4].class)),
		mix3(ending, uint64(stem.Tag), uint64(whole.Tag)),
		mix3(flag(stem.Tag > 0), flag(whole.Tag > 0), uint64(min(i-left.runFirst, 6))),
		mix(ending, next.spelling),
		mix(ending, t.careful),
		mix3(ending, left.run, t.careful),
		mix(left.signs, rest.signs),
	)
}

func (t *tokeniser) signFeatures(i int, left *prefix, rest, beyond *remainder, next *following) {
	c := t.cells[i-3 : i+3]
	l1, l2, l3 := uint64(c[2].char), uint64(c[1].char), uint64(c[0].char)
	r1, r2, r3 := uint64(c[3].char), uint64(c[4].char), uint64(c[5].char)
	kinds := uint64(c[2].class)<<8 | uint64(c[3].class)
	wide := kinds | uint64(c[1].class)<<16 | uint64(c[4].class)<<24
	pair := uint64(shape(0).with(&c[2]))<<8 | uint64(shape(0).with(&c[3]))
	leftShape, restShape := uint64(left.shape), uint64(rest.shape)
	leftSize, rightSize := uint64(min(i-left.runFirst, 6)), uint64(min(rest.runEnd-i, 6))
	known, previous := t.model.Lexicon.find(left.run), &t.words[len(t.words)-1]
	// What follows the chunk matters only near its end.
	after := mix(pair, restShape)
	t.features = append(t.features[:0],
		kinds,
		mix(kinds, flag(l1 == r1)),
		wide,
		wide|uint64(c[0].class)<<32|uint64(c[5].class)<<40,
		pair,
		mix(pair, wide),
		mix(l1, r1),
		mix3(l2, l1, pair),
		mix3(pair, r1, r2),
		mix4(l3, l2, l1, pair),
		mix4(pair, r1, r2, r3),
		mix4(l2, l1, r1, r2),
		mix(left.spelling, pair),
		mix(left.spelling, rest.run),
		mix(left.spelling, rest.spelling),
		mix3(left.spelling, rest.run, beyond.run),
		mix3(left.spelling, pair, wide),
		mix(left.run, pair),
		mix(pair, rest.run),
		mix(pair, beyond.run),
		mix(pair, rest.spelling),
		mix3(left.earlier[0], left.run, pair),
		mix3(left.earlier[1], left.earlier[0], pair),
		mix(leftShape, pair),
		mix3(leftShape, wide, pair),
		mix3(leftShape, pair, flag(t.cells[left.first-1].class <= space)),
		mix(leftShape, restShape),
		after,
		mix4(pair, leftSize, rightSize, uint64(min(beyond.runEnd-rest.runEnd, 6))),
		mix3(pair, left.signs, rest.signs),
		mix3(kinds, left.signs, rest.signs),
		mix(kinds, uint64(min(i-left.first, 24)/3)),
		mix3(after, leftShape, next.class),
		mix4(after, leftSize, leftShape, next.class),
		mix3(after, left.spelling, next.class),
		mix(after, next.spelling),
		mix4(after, next.class, uint64(t.model.Lexicon.find(next.spelling).Opener), uint64(known.Dotted)),
		mix3(pair, uint64(known.Dotted), flag(beyond.spelling == 0)),
		mix3(pair, uint64(known.Tag), wide),
		mix3(pair, uint64(t.model.Lexicon.find(extend(left.spelling, c[3].char)).Tag), flag(beyond.spelling == 0)),
		mix4(pair, flag(known.Closer > 0), flag(t.model.Lexicon.find(spelling(t.cells[i:min(rest.runEnd, i+24)])).Closer > 0), leftSize),
		mix(flag(l1 == r1), flag(c[2].class.isSign() && c[3].class.isSign())),
		mix3(after, leftSize, uint64(c[2].class)),
		mix4(after, leftSize, uint64(previous.class), t.model.Lexicon.find(next.spelling).habit(class(next.class))),
		mix3(after, next.class, t.careful),
		mix4(after, next.class, t.careful, mix(leftShape, leftSize)),
		mix(after, previous.spelling),
		mix3(after, previous.shape, leftShape),
	)
}

package linear

import "github.com/arcmill/arcmill/internal/base/hashing"

// Expansion overwrites features with those that a state's atoms give: the atoms themselves, and conjunctions of them.
type Expansion func(features, atoms []hashing.Hash) []hashing.Hash

// combinations are the conjunctions of atoms that maxent sees besides the atoms. The 2007 paper does not list its own.
var combinations = [][]int{
	{s0Tag, s1Tag}, {s0Word, s1Word}, {s0Lemma, s1Lemma}, {s0Word, s1Tag}, {s0Tag, s1Word}, {s0Feats, s1Feats},
	{s0Coarse, s1Coarse}, {s0Feats, s1Tag}, {s0Tag, s1Feats}, {s0Lemma, s1Feats}, {s0Feats, s1Lemma},
	{s0Word, s0Tag}, {s1Word, s1Tag}, {s0Tag, q0Tag}, {s0Word, q0Tag}, {s0Tag, q0Word}, {s0Word, q0Word}, {s0Feats, q0Feats},
	{s0Tag, s1Tag, s2Tag}, {s0Tag, s1Tag, q0Tag}, {s0Tag, q0Tag, q1Tag}, {q0Tag, q1Tag, q2Tag}, {s0Tag, s1Tag, q0Word},
	{s0Word, s1Tag, q0Tag}, {s0Tag, s1Word, q0Tag}, {s0Tag, s1Tag, s2Word}, {s0Word, s1Tag, s2Tag}, {s0Tag, s1Word, s2Tag},
	{s0Tag, s1Tag, q0Feats}, {s0Tag, q0Word, q1Tag}, {s0Tag, q0Tag, q1Word},
	{s0Tag, s1Tag, q0Tag, q1Tag}, {s0Tag, s1Tag, s2Tag, q0Tag}, {s0Tag, s1Tag, beforeS0Tag, afterS1Tag},
	{s0Tag, s1Tag, beforeS0Tag}, {s0Tag, s1Tag, afterS1Tag}, {s0Tag, s1Tag, gap}, {s0Word, gap}, {s1Word, gap},
	{s0Tag, s1Tag, s0LeftTag}, {s0Tag, s1Tag, s0RightTag}, {s0Tag, s1Tag, s1LeftTag}, {s0Tag, s1Tag, s1RightTag},
	{s0Tag, s1Tag, s0LeftLabel}, {s0Tag, s1Tag, s0RightLabel}, {s0Tag, s1Tag, s1LeftLabel}, {s0Tag, s1Tag, s1RightLabel},
	{s0Tag, s0LeftLabel, s0RightLabel}, {s1Tag, s1LeftLabel, s1RightLabel}, {s0Tag, q0Tag, s0RightLabel}, {s0Tag, q0Word, s0LeftLabel},
	{s0Word, s0RightLabel}, {s0Word, s0LeftLabel}, {s1Word, s1RightLabel}, {s1Lemma, s0Tag, s1RightLabel}, {s0Feats, s0LeftLabel, s1Tag},
	{s0Tag, s0Dependents}, {s1Tag, s1Dependents}, {s0Word, s0Dependents}, {s1Word, s1Dependents}, {s0Tag, s0Dependents, q0Tag},
	{s0Tag, s1Tag, s0Dependents, s1Dependents}, {s0Tag, s1Tag, lastMove},
	{s0Tag, s1Tag, status}, {s0Tag, s1Tag, joiningLabel}, {s0Tag, s1Tag, s0HeadLabel, s1HeadLabel}, {s1Lemma, joiningLabel, s0Tag},
	{status, q0HeadLabel}, {status, s0Feats, s1Tag}, {status, s0Feats, s1LeftLabel, s0LeftLabel}, {status, s0RightLabel, s1Tag},
}

// Combine is the Expansion of the maximum entropy model.
func Combine(features, atoms []hashing.Hash) []hashing.Hash {
	features = append(features[:0], atoms...)
	for _, parts := range combinations {
		h := atoms[parts[0]]
		for _, part := range parts[1:] {
			h = hashing.Join(h, atoms[part])
		}
		features = append(features, h)
	}
	tags := hashing.Join(atoms[s0Tag], atoms[s1Tag])
	for _, morphology := range atoms[FixedAtoms:] {
		features = append(features, hashing.Join(tags, morphology), hashing.Join(atoms[q0Tag], morphology))
	}
	return features
}

// PairUp is the Expansion of the support vector machine: a polynomial kernel of degree 2, written out as all pairs.
func PairUp(features, atoms []hashing.Hash) []hashing.Hash {
	features = features[:0]
	for i, a := range atoms {
		if a != hashing.Join(hashing.Hash(i), 0) || i == q0Tag { // an absent atom is 0 in the vector; an empty queue is not
			features = append(features, a)
		}
	}
	present := features
	for i, a := range present {
		for _, b := range present[:i] {
			features = append(features, hashing.Join(a, b))
		}
	}
	return features
}

package coref

import (
	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
)

// key stands for a word or a phrase. 0 is none.
type key uint32

// keyOf hashes a word without its case, its dots and a final s, so that "U.S." is "US" and "Airlines" is "airline".
func keyOf[T string | []byte](word T) key {
	if n := len(word); n > 3 && word[n-1]|0x20 == 's' {
		word = word[:n-1]
	}
	hash := key(2166136261)
	for i := range len(word) {
		if word[i] != '.' {
			hash = (hash ^ key(word[i]|0x20)) * 16777619
		}
	}
	return hash | 1<<31
}

// then returns the key of a phrase with one more word.
func (k key) then(next key) key {
	if k == 0 {
		return next
	}
	return (k*0x9e3779b1 ^ k>>15 + next) | 1<<31
}

// wordSet is a set of a few words, with three bits for each. So it may hold a word wrongly, but seldom.
type wordSet uint64

func setOf(k key) wordSet {
	mixed := uint32(k) * 0x9e3779b1
	return 1<<(mixed>>26) | 1<<(mixed>>20&63) | 1<<(mixed>>14&63)
}

func (s wordSet) holds(other wordSet) bool { return other&^s == 0 }

// Gender is how a word leans.
type Gender uint8

// The genders. Only Male and Female are certain, as for "king" and "Mrs"; those between them are counted.
const (
	UnknownGender Gender = iota
	Male
	MostlyMale
	OftenMale
	EitherGender
	OftenFemale
	MostlyFemale
	Female
	genders
)

func (g Gender) isCertain() bool { return g == Male || g == Female }

func (g Gender) strength() uint8 { return [genders]uint8{0, 4, 3, 2, 1, 2, 3, 4}[g] }

// Sort is the kind of thing that a word names.
type Sort uint8

// The sorts.
const (
	UnknownSort Sort = iota
	Person
	Group
	Place
	Time
	sorts
)

// Animacies is the number of levels of Traits.Animacy.
const Animacies = 6

// Traits is what a linker knows of a noun or a first name.
type Traits struct {
	Gender Gender
	Sort   Sort
	// Animacy runs from 1 for a noun that goes with "which" and "it" to 5 for one that goes with "who". 0 is unknown.
	Animacy uint8
}

// Entry returns the place of a noun or a first name in Weights.Words. The forms of a word share one.
func Entry(word string, isName bool) hashing.Hash { return entry(keyOf(word), isName) }

func entry(k key, isName bool) hashing.Hash {
	if isName {
		return hashing.Hash(k) | 1<<32
	}
	return hashing.Hash(k)
}

// Pack returns the traits as a value of Weights.Words.
func (t Traits) Pack() uint16 { return uint16(t.Gender) | uint16(t.Sort)<<3 | uint16(t.Animacy)<<6 }

func lookUp(words wordtable.Table, k key, isName bool) Traits {
	value := words.Find(entry(k, isName))
	return Traits{Gender(value & 7), Sort(value>>3&7) % sorts, uint8(value>>6) % Animacies}
}

// class says how a mention refers.
type class uint8

const (
	named class = iota
	definite
	indefinite
	he
	she
	it
	they
	firstPerson
	we
	you
	// demonstrative is "this" or "that" on its own. It mostly stands for a clause, so it may only start a chain.
	demonstrative
	classes
)

func (c class) isPronoun() bool { return c >= he }

// form is the case of a pronoun, as far as it bears on what it may stand for.
type form uint8

const (
	plain form = iota
	possessive
	reflexive
	forms
)

// pronounOf sorts an English pronoun. Others, such as "someone", are indefinite.
func pronounOf(word string) (class, form) {
	var lower [len("themselves")]byte
	if len(word) > len(lower) {
		return indefinite, plain
	}
	for i := range len(word) {
		lower[i] = word[i] | 0x20
	}
	switch string(lower[:len(word)]) {
	case "he", "him", "his":
		return he, plain
	case "himself":
		return he, reflexive
	case "she", "her", "hers":
		return she, plain
	case "herself":
		return she, reflexive
	case "it", "its":
		return it, plain
	case "itself":
		return it, reflexive
	case "they", "them", "their", "theirs":
		return they, plain
	case "themselves":
		return they, reflexive
	case "i", "me", "my", "mine", "myself":
		return firstPerson, plain
	case "we", "us", "our", "ours", "ourselves":
		return we, plain
	case "you", "your", "yours", "yourself", "yourselves":
		return you, plain
	case "this", "that", "these", "those":
		return demonstrative, plain
	}
	return indefinite, plain
}

// determiner is what opens a noun phrase.
type determiner uint8

const (
	bare determiner = iota
	counted
	article
	quantifier
	// From here on they make a phrase definite.
	the
	pointing
	owned
	determiners
)

func determinerOf(lemma string) determiner {
	switch lemma {
	case "the", "both":
		return the
	case "a", "an":
		return article
	case "this", "that", "these", "those", "such":
		return pointing
	}
	return quantifier
}

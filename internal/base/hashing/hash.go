// Package hashing turns the features of a classifier, such as a word or a pair of tags, into numbers that index its
// weights. Models store these hashes, so they must never change.
package hashing

// Hash is a hashed feature.
type Hash = uint64

// Of hashes a string with 64-bit FNV-1a.
func Of(s string) Hash {
	h := Hash(14695981039346656037)
	for i := range len(s) {
		h = (h ^ Hash(s[i])) * 1099511628211
	}
	return h
}

// Join combines two hashes, or a template's number and a hash. Order matters, and every output bit is well mixed.
func Join(a, b Hash) Hash {
	h := (a*0x9e3779b97f4a7c15 + 0x632be59bd9b4e019) ^ b
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return h ^ h>>32
}

// Package extract gets answers out of parsed rows: the statements that a sentence makes, and the words that match a pattern.
//
// [Facts] reads English in the labels of Universal Dependencies. A [Pattern] works with any language and labels.
// Both take one row at a time, leave it unchanged, and may be called from many goroutines at once.
//
// Words count from 1, as in the row. A phrase is given as the sentence writes it, with each run of white space as one space.
package extract

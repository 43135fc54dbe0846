package treebank

// Choice names one decision of a model within a sentence, such as a word's tag or a parser's move. Package nettrain numbers them.
type Choice [4]int16

// Doubt is a choice between two likely classes.
type Doubt struct {
	Choice       Choice
	Best, Second int16
	// Share is the second one's part of their probability.
	Share float32
}

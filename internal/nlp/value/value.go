// Package value gives dates their values, and finds sums of money and percentages.
package value

import "github.com/arcmill/arcmill/sentence"

// Fill completes the Entities of a parsed passage.
func Fill(passage []sentence.Sentence) {}

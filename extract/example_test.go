package extract_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arcmill/arcmill"
	"github.com/arcmill/arcmill/extract"
)

func ExampleFacts() {
	rows, err := arcmill.Parse(context.Background(), "The lab did not publish its results. The mayor could resign.")
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows {
		facts, err := extract.Facts(&row)
		if err != nil {
			log.Fatal(err)
		}
		for _, fact := range facts {
			fmt.Printf("%s: %s, negated %t\n", fact.Relation, fact.Mood, fact.Negated)
			for _, argument := range fact.Arguments {
				fmt.Printf("  %s: %s\n", argument.Role, argument.Text)
			}
		}
	}
	// Output:
	// did not publish: asserted, negated true
	//   subject: The lab
	//   object: its results
	// could resign: possible, negated false
	//   subject: The mayor
}

func ExamplePattern_Find() {
	pattern, err := extract.Compile("{lemma:/buy|sell/} >/nsubj.*/ {}=who >obj {}=what", extract.PatternOptions{})
	if err != nil {
		log.Fatal(err)
	}
	rows, err := arcmill.Parse(context.Background(), "The council wants to sell the old library.")
	if err != nil {
		log.Fatal(err)
	}
	matches, err := pattern.Find(&rows[0])
	if err != nil {
		log.Fatal(err)
	}
	for _, match := range matches {
		for _, node := range match.Nodes {
			fmt.Printf("%s: %s\n", node.Name, node.Phrase)
		}
	}
	// Output:
	// who: The council
	// what: the old library
}

func ExampleCompile_fault() {
	_, err := extract.Compile("{lemma:buy} >obj ({} >det {}", extract.PatternOptions{})
	fmt.Println(err)
	// Output:
	// column 18 of the pattern: this ( is never closed by )
	//   {lemma:buy} >obj ({} >det {}
	//                    ^
}

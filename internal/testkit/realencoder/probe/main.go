// Probe shows the judge in .ci/judges/encoder.py what arcmill makes of a published encoder.
//
//	probe NAME < question.json > answer.json
package main

import (
	"context"
	"encoding/json"
	"errors"
	"log"
	"os"

	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
)

type question struct {
	Words []string `json:"words"`
	// Windows are texts as pieces, between <s> and </s>.
	Windows [][]int32 `json:"windows"`
}

type answer struct {
	// The pieces of each word, with a space before it and without.
	Spaced [][]int32 `json:"spaced"`
	Joined [][]int32 `json:"joined"`
	// States has the last layer's row for each piece of each window.
	States [][]float32 `json:"states"`
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	if len(os.Args) != 2 {
		return errors.New("usage: probe NAME < question.json")
	}
	var q question
	if err := json.NewDecoder(os.Stdin).Decode(&q); err != nil {
		return err
	}
	encoder, err := pretrained.Open(context.Background(), pretrained.Reference{Name: os.Args[1]}, pretrained.Options{})
	if err != nil {
		return err
	}
	defer encoder.Close()

	var a answer
	cutter := encoder.Tokenizer.NewCutter()
	for _, word := range q.Words {
		a.Spaced = append(a.Spaced, cutter.Append(nil, word, true))
		a.Joined = append(a.Joined, cutter.Append(nil, word, false))
	}
	if len(q.Windows) > 0 {
		model, err := transformer.Load(encoder, nil, transformer.Float32)
		if err != nil {
			return err
		}
		states := model.NewWorker().Encode(q.Windows)
		for i := range states.Rows {
			a.States = append(a.States, states.Row(i))
		}
	}
	return json.NewEncoder(os.Stdout).Encode(a)
}

package train

import (
	"context"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/parser"
)

func TestConvertedTreesAddTheMovesThatTheyNeed(t *testing.T) {
	r := &run{model: &components.Model{}, recipe: river(t, `{"teacher": "english", "train": [
		{"path": "river.conllu"}, {"path": "../../../../model/data/links/links.mrg", "convert": true, "model_labelled": true}
	]}`)}
	// "the plan that they say she rejected"
	liftsAnObject := func(steps ...func(context.Context) error) bool {
		for _, step := range steps {
			if err := step(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		for i := range r.model.Scheme.Moves() {
			if r.model.Scheme.Move(i) == (parser.Move{Action: parser.LeftReduce, Tree: "obj", Lifted: true}) {
				return true
			}
		}
		return false
	}
	if liftsAnObject(r.read, r.openTeacher, r.learnInventories) || !liftsAnObject(r.convertPenn, r.relearnMoves) {
		t.Error("the move should come with the converted trees")
	}
}

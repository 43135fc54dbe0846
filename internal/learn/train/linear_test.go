package train

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/lineartrain"
)

func TestEachLinearLearnerGivesAWholeModel(t *testing.T) {
	shared, ids := Options{Checkpoints: t.TempDir(), KeepCheckpoints: true}, map[string]bool{}
	for _, name := range lineartrain.Learners() {
		r := &run{recipe: river(t, `{"learner": "`+name+`"}`)}
		r.model = trained(t, r.recipe, shared)
		ids[r.model.ID] = true
		if err := r.read(t.Context()); err != nil {
			t.Fatal(err)
		}
		scores, err := r.scoreOnDev(t.Context(), nil)
		if ud := scores["river.conllu"]; err != nil || r.model.Linear == nil || ud["las"] != 100 || ud["beyond_tree"] != 100 {
			t.Errorf("%s: %v, %v", name, scores, err)
		}
		if err := river(t, `{"system": "mst", "learner": "`+name+`"}`).Check(); err == nil || !strings.Contains(err.Error(), name+" chooses moves") {
			t.Errorf("%s with mst gave %v", name, err)
		}
	}
	if len(ids) != len(lineartrain.Learners()) {
		t.Errorf("learners shared a model through their checkpoints: %v", ids)
	}
}

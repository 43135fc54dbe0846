package sentence

import (
	"encoding/json"
	"testing"
)

func TestMetaIsAJSONObjectThatKeepsItsOrder(t *testing.T) {
	for text, want := range map[string]string{
		`{"url": "a\nb", "author": null, "a": ""}`: `{"url":"a\nb","author":null,"a":""}`,
		`{"n": 1.50, "tags": ["x"]}`:               `{"n":"1.50","tags":"[\"x\"]"}`,
		`null`:                                     `{}`,
	} {
		var meta Meta
		err := json.Unmarshal([]byte(text), &meta)
		if got, _ := json.Marshal(meta); err != nil || string(got) != want {
			t.Errorf("%s became %s, %v", text, got, err)
		}
	}
	if json.Unmarshal([]byte(`["url"]`), new(Meta)) == nil {
		t.Error("a list was taken for meta")
	}
}

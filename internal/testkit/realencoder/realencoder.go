// Package realencoder gives tests the published encoders.
package realencoder

import (
	"errors"
	"os"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/pretrained"
)

// The encoders that arcmill is tested with.
var (
	RoBERTa = pretrained.Reference{Name: "FacebookAI/roberta-base", SHA256: map[string]string{
		"config.json":       "ef0185e2aae6e06c5f105a285006952c340e20c7dbf43c86ec82601b13fc45e9",
		"tokenizer.json":    "847bbeab6174d66a88898f729d52fa8d355fafe1bea101cf960dd404581df70e",
		"model.safetensors": "5bde1d28afb363d0103324efeb5afc8b2b397fe5e04beabb9b1ef355255ade81",
	}}
	XLMRoBERTa = pretrained.Reference{Name: "FacebookAI/xlm-roberta-base", SHA256: map[string]string{
		"config.json":       "d66ed8cd4f2a93b358c245e50736fa389ed4f35c0bae7aad0b32abb20c62b579",
		"tokenizer.json":    "a898ea75433890f6610f4e470b8ebeb0c21dce5c8dd61f892eb09eb5919d2e2c",
		"model.safetensors": "6fd4797bc397c3b8b55d6bb5740366b57e6a3ce91c04c77f22aafc0c128e6feb",
	}}
)

// Open opens an encoder until the test ends. Afterwards it is in the cache, for any model that needs it.
//
// If it is not cached, Open skips the test without touching the network. When ARCMILL_REQUIRE_CORPORA is set,
// as in CI, it downloads the encoder instead.
func Open(t testing.TB, ref pretrained.Reference) *pretrained.Encoder {
	t.Helper()
	required := os.Getenv("ARCMILL_REQUIRE_CORPORA") != ""
	encoder, err := pretrained.Open(t.Context(), ref, pretrained.Options{Offline: !required})
	if !required && errors.Is(err, pretrained.ErrNotCached) {
		t.Skipf("needs the real %v", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(encoder.Close)
	return encoder
}

package extract_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"testing"

	"github.com/arcmill/arcmill/extract"
)

// A folder of facts goes on only under the same RulesVersion, so a change to the answers must raise it.
func TestTheRulesVersionRisesWithTheAnswers(t *testing.T) {
	digests := map[int]string{2: "68b77843adf3"}
	hash := sha256.New()
	for _, s := range cases(t) {
		if err := json.NewEncoder(hash).Encode(mustFacts(t, &s.Sentence)); err != nil {
			t.Fatal(err)
		}
	}
	if got := fmt.Sprintf("%.6x", hash.Sum(nil)); got != digests[extract.RulesVersion] {
		t.Errorf("the digest of the facts is now %s: if the rules changed since the last release, raise RulesVersion; then note the digest here", got)
	}
}

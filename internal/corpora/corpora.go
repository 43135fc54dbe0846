// Package corpora finds the public corpora for tests that need them.
package corpora

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the place of a file or folder under ARCMILL_CORPORA, by default ../shared/data beside the checkout.
// Without the corpora it skips the test, or fails it when ARCMILL_REQUIRE_CORPORA is set, as in CI.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("ARCMILL_CORPORA")
	if root == "" {
		_, here, _, _ := runtime.Caller(0)
		root = filepath.Join(filepath.Dir(here), "..", "..", "..", "shared", "data")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("ARCMILL_REQUIRE_CORPORA") != "" {
			t.Fatalf("the corpora are required: %v", err)
		}
		t.Skipf("needs the corpora: %v", err)
	}
	return path
}

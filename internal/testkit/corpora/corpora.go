// Package corpora finds the public corpora for tests that need them.
package corpora

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the place of a file or folder under ARCMILL_CORPORA, by default ../shared/data beside the checkout.
// Without the corpora it skips the test, or fails it when ARCMILL_REQUIRE_CORPORA is set, as in CI.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("ARCMILL_CORPORA")
	if root == "" {
		root = filepath.Join(Checkout(t), "..", "shared", "data")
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

// Checkout returns the top folder of the checkout in which the test runs.
func Checkout(t testing.TB) string {
	t.Helper()
	for folder := startFolder; ; folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
		if folder == filepath.Dir(folder) {
			t.Fatalf("there is no go.mod above %s", startFolder)
		}
	}
}

// startFolder is the tested package's folder, which a test may later leave.
var startFolder, _ = os.Getwd()

package pretrained

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

func TestMain(m *testing.M) {
	firstPause = time.Millisecond
	os.Exit(m.Run())
}

var tiny = tinyencoder.Files()

// pinned is the reference that a model trained on the tiny encoder has.
func pinned() Reference {
	ref := Reference{Name: tinyencoder.Name, SHA256: map[string]string{}}
	for name, content := range tiny {
		ref.SHA256[name] = fmt.Sprintf("%x", sha256.Sum256(content))
	}
	return ref
}

// bothReferences runs a test as for parsing, and as for training on a new encoder.
func bothReferences(t *testing.T, test func(*testing.T, Reference)) {
	t.Run("pinned", func(t *testing.T) { test(t, pinned()) })
	t.Run("new", func(t *testing.T) { test(t, Reference{Name: tinyencoder.Name}) })
}

// mustOpen opens what has to be the tiny encoder, and returns its reference.
func mustOpen(t *testing.T, ref Reference, options Options) Reference {
	t.Helper()
	e, err := Open(t.Context(), ref, options)
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	if !maps.Equal(e.Reference.SHA256, pinned().SHA256) {
		t.Fatalf("opened other files: %v", e.Reference.SHA256)
	}
	return e.Reference
}

// mustFail wants an error that has all the phrases.
func mustFail(t *testing.T, ref Reference, options Options, phrases ...string) error {
	t.Helper()
	e, err := Open(t.Context(), ref, options)
	if err == nil {
		e.Close()
		t.Fatalf("no error, want %q", phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q: %v", phrase, err)
		}
	}
	return err
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// onlyWholeFiles fails if the cache has any content other than a whole file of the tiny encoder.
func onlyWholeFiles(t *testing.T, cache string) {
	t.Helper()
	check(t, filepath.WalkDir(cache, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) == ".lock" {
			return err
		}
		content, err := os.ReadFile(path)
		switch string(content) {
		case string(tiny[configFile]), string(tiny[tokenizerFile]), string(tiny[weightsFile]), tinyencoder.Commit:
		default:
			t.Errorf("%s is left with %d bytes", path, len(content))
		}
		return err
	}))
}

// onWeights is a fault that lets send deliver the body of each download of the weights.
func onWeights(send func(w http.ResponseWriter, r *http.Request, body []byte)) tinyencoder.Fault {
	return func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		good := httptest.NewRecorder()
		serve(good, r)
		maps.Copy(w.Header(), good.Header())
		w.WriteHeader(good.Code)
		if r.Method == http.MethodGet && good.Code != http.StatusFound && strings.HasSuffix(r.URL.Path, weightsFile) {
			send(w, r, good.Body.Bytes())
		} else {
			_, _ = w.Write(good.Body.Bytes())
		}
	}
}

func sendNow(w http.ResponseWriter, body []byte) {
	_, _ = w.Write(body)
	_ = http.NewResponseController(w).Flush()
}

func downloadsOfWeights(hub *tinyencoder.Hub) (count int) {
	for _, request := range hub.Requests() {
		if request.ToStorage && request.Method == http.MethodGet {
			count++
		}
	}
	return count
}

func tinyCache(t *testing.T) cache {
	c, err := newCache(tinyencoder.Name)
	check(t, err)
	return c
}

package tinyencoder

import (
	"bytes"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

const (
	// Name is the encoder's repository on the mock hub.
	Name = "arcmill/tiny-encoder"
	// Commit is where the repository's main branch starts.
	Commit = "1111111111111111111111111111111111111111"
)

// Hub imitates huggingface.co on loopback. Like it, it serves small files itself and redirects to a second
// server for the weights.
type Hub struct {
	URL string
	// Cache is the empty folder that the environment now names as Hugging Face's cache.
	Cache string

	storage  string
	mutex    sync.Mutex
	commits  map[string]map[string][]byte
	main     string
	fault    Fault
	requests []Request
}

// A Fault answers a request in the hub's place. It may call serve, which would answer it well.
type Fault func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc)

// Request is what the hub or its storage was asked.
type Request struct {
	Method, File string
	ToStorage    bool
	Header       http.Header
}

// Serve starts a hub for the length of a test, and points the environment, which child processes inherit,
// at it and at an empty cache.
func Serve(t testing.TB) *Hub {
	h := &Hub{Cache: t.TempDir(), commits: map[string]map[string][]byte{Commit: Files()}, main: Commit}
	start := func(isStorage bool) string {
		server := httptest.NewServer(h.handler(isStorage))
		t.Cleanup(server.Close)
		return server.URL
	}
	h.storage = start(true)
	h.URL = start(false)
	t.Setenv("HF_ENDPOINT", h.URL)
	t.Setenv("HF_HUB_CACHE", h.Cache)
	t.Setenv("HF_HOME", t.TempDir())
	for _, name := range []string{"HF_TOKEN", "HUGGING_FACE_HUB_TOKEN", "HF_TOKEN_PATH", "HF_HUB_DISABLE_IMPLICIT_TOKEN",
		"HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE", "HF_HUB_DOWNLOAD_TIMEOUT"} {
		t.Setenv(name, "")
	}
	return h
}

// Publish moves the main branch to a new commit with these files.
func (h *Hub) Publish(commit string, files map[string][]byte) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.commits[commit], h.main = files, commit
}

// SetFault has fault answer all requests from now on. Nil mends the hub.
func (h *Hub) SetFault(fault Fault) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.fault = fault
}

// Requests returns all requests so far.
func (h *Hub) Requests() []Request {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return slices.Clone(h.requests)
}

func (h *Hub) handler(isStorage bool) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		commit, name, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"+Name+"/resolve/"), "/")
		h.mutex.Lock()
		h.requests = append(h.requests, Request{r.Method, path.Base(r.URL.Path), isStorage, r.Header.Clone()})
		if commit == "main" {
			commit = h.main
		}
		content, fault := h.commits[commit][name], h.fault
		h.mutex.Unlock()

		serve := func(w http.ResponseWriter, r *http.Request) {
			switch {
			case content == nil:
				http.NotFound(w, r)
				return
			case isStorage:
			case name == "model.safetensors":
				w.Header().Set("X-Repo-Commit", commit)
				w.Header().Set("X-Linked-Etag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
				w.Header().Set("X-Linked-Size", strconv.Itoa(len(content)))
				http.Redirect(w, r, h.storage+r.URL.Path, http.StatusFound)
				return
			default:
				w.Header().Set("X-Repo-Commit", commit)
				w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sha1.Sum(fmt.Appendf(nil, "blob %d\x00%s", len(content), content))))
			}
			http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
		}
		if fault == nil {
			serve(w, r)
		} else {
			fault(w, r, serve)
		}
	}
}

package pretrained

import (
	"bytes"
	"errors"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

func TestDownloadsOnceIntoTheUsualLayout(t *testing.T) {
	bothReferences(t, func(t *testing.T, ref Reference) {
		hub := tinyencoder.Serve(t)
		reports := map[string][]int64{}
		mustOpen(t, ref, Options{Progress: func(file string, done, total int64) {
			if total != int64(len(tiny[file])) {
				t.Errorf("%s has a total of %d", file, total)
			}
			reports[file] = append(reports[file], done)
		}})
		if r := reports[weightsFile]; len(r) < 3 || r[0] != 0 || r[len(r)-1] != int64(len(tiny[weightsFile])) {
			t.Errorf("progress: %v", r)
		}
		for name, want := range map[string][]byte{
			"refs/main": []byte(tinyencoder.Commit),
			"snapshots/" + tinyencoder.Commit + "/config.json":       tiny[configFile],
			"snapshots/" + tinyencoder.Commit + "/model.safetensors": tiny[weightsFile],
		} {
			if got, err := os.ReadFile(filepath.Join(hub.Cache, "models--arcmill--tiny-encoder", name)); !bytes.Equal(got, want) {
				t.Errorf("%s has %d bytes: %v", name, len(got), err)
			}
		}
		onlyWholeFiles(t, hub.Cache)

		// With a sound cache nothing is asked or written, so it may be read-only.
		before, locks := len(hub.Requests()), filepath.Join(hub.Cache, ".locks")
		check(t, os.RemoveAll(locks))
		mustOpen(t, ref, Options{Progress: func(string, int64, int64) { t.Error("progress without a download") }})
		if _, err := os.Stat(locks); err == nil || len(hub.Requests()) != before {
			t.Error("a cached encoder took a lock or made a request")
		}
	})
}

func TestCacheRoot(t *testing.T) {
	home := t.TempDir()
	for _, name := range []string{"HF_HUB_CACHE", "HUGGINGFACE_HUB_CACHE", "HF_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, "")
	}
	t.Setenv("USERPROFILE", home)
	for _, step := range []struct{ variable, value, want string }{ // each overrides those before it
		{"HOME", home, home + "/.cache/huggingface/hub"},
		{"XDG_CACHE_HOME", "xdg", "xdg/huggingface/hub"},
		{"HF_HOME", "~/hf", home + "/hf/hub"},
		{"HUGGINGFACE_HUB_CACHE", "old", "old"},
		{"HF_HUB_CACHE", "new", "new"},
	} {
		t.Setenv(step.variable, step.value)
		if got, err := cacheRoot(); err != nil || got != filepath.Clean(step.want) {
			t.Errorf("with %s: %s, %v; want %s", step.variable, got, err, step.want)
		}
	}
}

func TestOffline(t *testing.T) {
	bothReferences(t, func(t *testing.T, ref Reference) {
		hub := tinyencoder.Serve(t)
		if err := mustFail(t, ref, Options{Offline: true}); !errors.Is(err, ErrNotCached) {
			t.Error(err)
		}
		t.Setenv("HF_HUB_OFFLINE", "true")
		_ = mustFail(t, ref, Options{}, "not in the cache", hub.Cache, "HF_HUB_OFFLINE", "--encoder-dir")
		if len(hub.Requests()) > 0 {
			t.Error("the hub was asked")
		}

		// A cache as Python leaves it on Windows: the files themselves in the snapshot, and no blobs.
		c := tinyCache(t)
		tinyencoder.Write(t, c.snapshot(tinyencoder.Commit, ""))
		check(t, os.Mkdir(c.blobs(), 0o755))
		check(t, c.setMain(tinyencoder.Commit))
		mustOpen(t, ref, Options{})
	})
}

func TestDamagedCachedFileIsFetchedAgain(t *testing.T) {
	bothReferences(t, func(t *testing.T, ref Reference) {
		hub := tinyencoder.Serve(t)
		mustOpen(t, ref, Options{})
		for name, content := range tiny {
			damaged := bytes.Clone(content)
			damaged[len(damaged)/2] ^= 1
			check(t, os.WriteFile(tinyCache(t).snapshot(tinyencoder.Commit, name), damaged, 0o644))
			_ = mustFail(t, ref, Options{Offline: true}, name+" is not in the cache (")
			mustOpen(t, ref, Options{})
			onlyWholeFiles(t, hub.Cache)
		}
	})
}

func TestCacheThatCannotBeWritten(t *testing.T) {
	hub := tinyencoder.Serve(t)
	file := filepath.Join(hub.Cache, "file") // as permissions do not stop root
	check(t, os.WriteFile(file, nil, 0o644))
	t.Setenv("HF_HUB_CACHE", file)
	_ = mustFail(t, pinned(), Options{}, "cannot store config.json", file, "HF_HOME", "--encoder-dir")
}

func TestModelOutlivesAChangeOnTheHub(t *testing.T) {
	hub := tinyencoder.Serve(t)
	ref := mustOpen(t, Reference{Name: tinyencoder.Name}, Options{})
	if ref.Revision != tinyencoder.Commit {
		t.Fatalf("revision %q", ref.Revision)
	}
	for _, name := range fileNames {
		changed := maps.Clone(tiny)
		changed[name] = append(bytes.Clone(tiny[name]), ' ')
		hub.Publish(strings.Repeat("2", 40), changed)
		t.Setenv("HF_HUB_CACHE", t.TempDir())
		before := downloadsOfWeights(hub)
		_ = mustFail(t, pinned(), Options{}, name, "another version", "--encoder-dir")
		if downloadsOfWeights(hub) != before {
			t.Error("weights were downloaded in vain")
		}
		mustOpen(t, ref, Options{})
		mustOpen(t, ref, Options{Offline: true})
	}
}

func TestTokenGoesOnlyToTheHub(t *testing.T) {
	hub := tinyencoder.Serve(t)
	t.Setenv("HF_TOKEN", "made-up\n")
	mustOpen(t, pinned(), Options{})
	for _, request := range hub.Requests() {
		want := "Bearer made-up"
		if request.ToStorage {
			want = ""
		}
		if got := request.Header.Get("Authorization"); got != want {
			t.Errorf("%+v, want %q", request, want)
		}
	}
	if downloadsOfWeights(hub) != 1 {
		t.Error("the storage was not asked")
	}
}

func TestProxy(t *testing.T) {
	hub := tinyencoder.Serve(t)
	// Proxies are never used for 127.0.0.1, so the hub goes by another name of loopback, with a port of its own.
	unused := httptest.NewServer(http.NotFoundHandler())
	defer unused.Close()
	t.Setenv("HF_ENDPOINT", strings.Replace(unused.URL, "127.0.0.1", "hub.localhost", 1))
	for _, name := range []string{"NO_PROXY", "no_proxy", "http_proxy"} {
		t.Setenv(name, "")
	}
	t.Setenv("HTTP_PROXY", hub.URL)
	mustOpen(t, pinned(), Options{})
}

func TestRenamedRepository(t *testing.T) {
	hub := tinyencoder.Serve(t)
	hub.SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		if rest, ok := strings.CutPrefix(r.URL.Path, "/old-name"); ok {
			http.Redirect(w, r, "/"+tinyencoder.Name+rest, http.StatusTemporaryRedirect)
		} else {
			serve(w, r)
		}
	})
	mustOpen(t, Reference{Name: "old-name"}, Options{})
	mustOpen(t, Reference{Name: "old-name"}, Options{Offline: true})
}

func TestPlainWebServerAsMirror(t *testing.T) {
	bothReferences(t, func(t *testing.T, ref Reference) {
		hub := tinyencoder.Serve(t)
		hub.SetFault(func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
			w.Header().Set("ETag", `"5f/3a"`)
			w.Header().Set("X-Repo-Commit", "none")
			sendNow(w, tiny[path.Base(r.URL.Path)]) // without a length
		})
		mustOpen(t, ref, Options{})
		mustOpen(t, pinned(), Options{Offline: true})
		onlyWholeFiles(t, hub.Cache)
	})
}

func TestBadNames(t *testing.T) {
	hub := tinyencoder.Serve(t)
	for _, name := range []string{"", "../missing", "a/b/c", "a b", "a/b?c", filepath.Join(hub.Cache, "missing")} {
		_ = mustFail(t, Reference{Name: name}, Options{}, "neither a folder nor a name", "--encoder-dir")
	}
	_ = mustFail(t, Reference{Name: tinyencoder.Name, SHA256: map[string]string{configFile: "12"}}, Options{}, "no valid SHA-256")
	if len(hub.Requests()) > 0 {
		t.Error("the hub was asked")
	}
	_ = mustFail(t, Reference{Name: "arcmill/missing"}, Options{}, hub.URL+"/arcmill/missing/", "404", "the name is wrong")
	t.Setenv("HF_ENDPOINT", strings.TrimPrefix(hub.URL, "http://"))
	_ = mustFail(t, pinned(), Options{}, "HF_ENDPOINT is not an address")
}

func TestTheSavedTokenServesUnlessTheEnvironmentSaysOtherwise(t *testing.T) {
	tinyencoder.Serve(t)
	other := filepath.Join(t.TempDir(), "token")
	check(t, os.WriteFile(other, []byte("moved"), 0o600))
	check(t, os.WriteFile(filepath.Join(os.Getenv("HF_HOME"), "token"), []byte("saved\n"), 0o600))
	for _, step := range []struct{ variable, value, want string }{ // each overrides those before it
		{"HF_TOKEN", "", "saved"},
		{"HF_TOKEN_PATH", other, "moved"},
		{"HF_TOKEN", "given", "given"},
		{"HF_HUB_DISABLE_IMPLICIT_TOKEN", "1", ""},
	} {
		t.Setenv(step.variable, step.value)
		if c, err := newClient(tinyencoder.Name); err != nil || c.token != step.want {
			t.Errorf("with %s: %+v, %v; want %q", step.variable, c, err, step.want)
		}
	}
}

func TestAnUnusableEncoderIsRefusedBeforeItsWeightsAreDownloaded(t *testing.T) {
	for _, test := range []struct{ file, old, new, want string }{
		{configFile, `"roberta"`, `"bert"`, "model_type"},
		{configFile, `"intermediate_size":128`, `"intermediate_size":100`, "widths"},
		{configFile, `"vocab_size":306`, `"vocab_size":300`, "306 pieces"},
		{tokenizerFile, `"BPE"`, `"WordPiece"`, "WordPiece"},
	} {
		hub, files := tinyencoder.Serve(t), maps.Clone(tiny)
		files[test.file] = bytes.Replace(tiny[test.file], []byte(test.old), []byte(test.new), 1)
		hub.Publish(strings.Repeat("2", 40), files)
		if _ = mustFail(t, Reference{Name: tinyencoder.Name}, Options{}, test.want); downloadsOfWeights(hub) > 0 {
			t.Errorf("with %s the weights were downloaded", test.new)
		}
	}
}

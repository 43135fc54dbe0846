package pretrained

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

func status(code int) tinyencoder.Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) { w.WriteHeader(code) }
}

// withoutRanges makes a server ignore requests to resume.
func withoutRanges(fault tinyencoder.Fault) tinyencoder.Fault {
	return func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		r.Header.Del("Range")
		fault(w, r, serve)
	}
}

func TestFaultyHub(t *testing.T) {
	for name, test := range map[string]struct {
		fault   tinyencoder.Fault
		want    string
		passing bool
	}{
		"overloaded": {status(http.StatusServiceUnavailable), "503 Service Unavailable", true},
		"private":    {status(http.StatusUnauthorized), "HF_TOKEN", false},
		"cut off": {withoutRanges(onWeights(func(w http.ResponseWriter, _ *http.Request, body []byte) {
			sendNow(w, body[:len(body)/2])
		})), "cut off", true},
		"damaged": {onWeights(func(w http.ResponseWriter, _ *http.Request, body []byte) {
			body[len(body)-1] ^= 1
			sendNow(w, body)
		}), "damaged", true},
		"a login page": {func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
			if r.Method == http.MethodHead {
				serve(w, r)
			} else {
				sendNow(w, []byte("<html>Please log in</html>"))
			}
		}, "cut off after 26 of", true},
		"endless redirects": {func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
			http.Redirect(w, r, r.URL.Path, http.StatusFound)
		}, "too many redirects", false},
	} {
		t.Run(name, func(t *testing.T) {
			bothReferences(t, func(t *testing.T, ref Reference) {
				hub := tinyencoder.Serve(t)
				hub.SetFault(test.fault)
				_ = mustFail(t, ref, Options{}, test.want, hub.URL, "--encoder-dir")
				onlyWholeFiles(t, hub.Cache)

				// A fault that strikes each download only once is got past.
				hub.SetFault(nil)
				if test.passing {
					var struck sync.Map
					hub.SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
						if _, again := struck.LoadOrStore(r.Method+r.Host+r.URL.Path, true); again || r.Method == http.MethodHead {
							serve(w, r)
						} else {
							test.fault(w, r, serve)
						}
					})
				}
				mustOpen(t, ref, Options{})
				onlyWholeFiles(t, hub.Cache)
			})
		})
	}
}

func TestDownloadResumesAsLongAsItAdvances(t *testing.T) {
	hub := tinyencoder.Serve(t)
	part := len(tiny[weightsFile])/10 + 1
	hub.SetFault(onWeights(func(w http.ResponseWriter, _ *http.Request, body []byte) {
		sendNow(w, body[:min(part, len(body))])
	}))
	mustOpen(t, pinned(), Options{})
	if got := downloadsOfWeights(hub); got != 10 {
		t.Errorf("%d requests for ten parts", got)
	}
}

func TestNoNetwork(t *testing.T) {
	tinyencoder.Serve(t)
	gone := httptest.NewServer(http.NotFoundHandler())
	gone.Close()
	t.Setenv("HF_ENDPOINT", strings.Replace(gone.URL, "//", "//user:made-up@", 1))
	err := mustFail(t, pinned(), Options{}, "cannot download", gone.Listener.Addr().String(), "--encoder-dir")
	if strings.Contains(err.Error(), "made-up") {
		t.Errorf("the password shows: %v", err)
	}
}

var stallMidway = withoutRanges(onWeights(func(w http.ResponseWriter, r *http.Request, body []byte) {
	sendNow(w, body[:len(body)/2])
	<-r.Context().Done()
}))

func TestStall(t *testing.T) {
	silence := func(_ http.ResponseWriter, r *http.Request, _ http.HandlerFunc) { <-r.Context().Done() }
	for _, fault := range []tinyencoder.Fault{silence, stallMidway} {
		hub := tinyencoder.Serve(t)
		t.Setenv("HF_HUB_DOWNLOAD_TIMEOUT", "0.1")
		hub.SetFault(fault)
		_ = mustFail(t, pinned(), Options{}, "nothing arrived for 100ms")
		onlyWholeFiles(t, hub.Cache)
	}
}

func TestCancel(t *testing.T) {
	hub := tinyencoder.Serve(t)
	hub.SetFault(stallMidway)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Open(ctx, pinned(), Options{Progress: func(file string, done, _ int64) {
		if file == weightsFile && done > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	onlyWholeFiles(t, hub.Cache)
}

// File locks belong to an open file, so goroutines contend for them just as processes do.
func TestManyAtOnceDownloadOnce(t *testing.T) {
	bothReferences(t, func(t *testing.T, ref Reference) {
		const openers = 4
		hub := tinyencoder.Serve(t)
		// The download ends only once all of them have seen it begin.
		var watchers atomic.Int32
		allWatch := make(chan struct{})
		hub.SetFault(onWeights(func(w http.ResponseWriter, r *http.Request, body []byte) {
			sendNow(w, body[:1000])
			select {
			case <-allWatch:
				sendNow(w, body[1000:])
			case <-r.Context().Done():
			}
		}))
		var group errgroup.Group
		for range openers {
			group.Go(func() error {
				e, err := Open(t.Context(), ref, Options{Progress: func(file string, done, _ int64) {
					if file == weightsFile && done == 0 && watchers.Add(1) == openers {
						close(allWatch)
					}
				}})
				if err == nil {
					e.Close()
				}
				return err
			})
		}
		check(t, group.Wait())
		if got := downloadsOfWeights(hub); got != 1 {
			t.Errorf("%d downloads", got)
		}
		onlyWholeFiles(t, hub.Cache)
	})
}

func TestLeftoverOfAKilledDownloadIsRemoved(t *testing.T) {
	hub := tinyencoder.Serve(t)
	c := tinyCache(t)
	check(t, os.MkdirAll(c.blobs(), 0o755))
	check(t, os.WriteFile(c.temporary(pinned().SHA256[weightsFile]), tiny[weightsFile][:1000], 0o644))
	mustOpen(t, pinned(), Options{})
	onlyWholeFiles(t, hub.Cache)
}

func TestFrozenHolderOfTheLockDoesNotBlockForEver(t *testing.T) {
	tinyencoder.Serve(t)
	c := tinyCache(t)
	unlock, err := c.lock(t.Context(), "blob", time.Hour, nil)
	check(t, err)
	defer unlock()

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := c.lock(cancelled, "blob", time.Hour, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("the lock was not waited for: %v", err)
	}
	unlockSecond, err := c.lock(t.Context(), "blob", time.Millisecond, nil)
	check(t, err)
	unlockSecond()
}

func TestTheHubIsLeftAloneForAsLongAsItAsks(t *testing.T) {
	hub := tinyencoder.Serve(t)
	var first sync.Once
	var open time.Time
	hub.SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		if first.Do(func() { open = time.Now().Add(time.Second) }); time.Now().After(open) {
			serve(w, r)
			return
		}
		w.Header().Set("Retry-After", "1")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	mustOpen(t, pinned(), Options{})

	hub = tinyencoder.Serve(t)
	for _, header := range []http.Header{
		{"Retry-After": {"3600"}},
		{"Retry-After": {"Mon, 01 Jan 2024 01:00:00 GMT"}, "Date": {"Mon, 01 Jan 2024 00:00:00 GMT"}},
		{"Ratelimit": {`"resolvers";r=0;t=3600`}},
	} {
		hub.SetFault(func(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) {
			maps.Copy(w.Header(), header)
			w.WriteHeader(http.StatusTooManyRequests)
		})
		_ = mustFail(t, pinned(), Options{}, "429", "a wait of 1h0m0s")
	}
}

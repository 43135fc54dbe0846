package job

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// onS3 points a job at a server on loopback, with static credentials. Each request goes through intercept.
func onS3(t *testing.T, j Job, intercept func(w http.ResponseWriter, r *http.Request, s3 http.Handler)) Job {
	backend := s3mem.New()
	must(0, backend.CreateBucket("bucket"))
	s3 := gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { intercept(w, r, s3) }))
	t.Cleanup(server.Close)
	t.Setenv("AWS_ACCESS_KEY_ID", "key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	t.Setenv("AWS_REGION", "us-east-1")
	j.Out, j.Store.Endpoint, j.Limits.Size = "s3://bucket/some/prefix", server.URL, 10_000
	return j
}

func passOn(w http.ResponseWriter, r *http.Request, s3 http.Handler) { s3.ServeHTTP(w, r) }

func isUpload(r *http.Request) bool {
	return r.Method == http.MethodPut && strings.HasSuffix(r.URL.Path, ".parquet")
}

func TestS3HoldsShardsAndIsReparsed(t *testing.T) {
	j, want := corpusJob(t)
	j = onS3(t, j, passOn)
	for _, index := range []int{0, 1, 0} {
		mustRun(t, shard(j, index, 2))
	}
	wantRows(t, j, want)
	nightly := withModel(j, "new")
	nightly.Inputs = []string{j.Out}
	mustRun(t, nightly)
	wantRows(t, nightly, want)
}

func TestS3FaultsAreOutlasted(t *testing.T) {
	var seen sync.Map
	var uploads atomic.Int64
	j, want := corpusJob(t)
	j = onS3(t, j, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		kind := r.Method + filepath.Ext(r.URL.Path)
		if _, again := seen.LoadOrStore(kind, true); !again {
			http.Error(w, "down", http.StatusInternalServerError)
			return
		}
		if !isUpload(r) {
			s3.ServeHTTP(w, r)
			return
		}
		switch uploads.Add(1) {
		case 1: // stored, but the answer never comes
			s3.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		case 3: // stored, but a proxy has timed out
			s3.ServeHTTP(httptest.NewRecorder(), r)
			http.Error(w, "timeout", http.StatusGatewayTimeout)
		case 5: // cut off halfway
			must(io.CopyN(io.Discard, r.Body, r.ContentLength/2))
			panic(http.ErrAbortHandler)
		default:
			s3.ServeHTTP(w, r)
		}
	})
	log := mustRun(t, j)
	if strings.Count(log, "trying again") < 6 || strings.Contains(log, "another writer") || uploads.Load() < 6 {
		t.Errorf("after %d uploads:\n%s", uploads.Load(), log)
	}
	wantRows(t, j, want)
	if rejects := reportOf(t, j).Rejects; rejects != corpusRejects {
		t.Errorf("got %d rejects", rejects)
	}
}

func TestS3ThatStaysDownEndsTheRunAndALaterOneCompletes(t *testing.T) {
	var uploads atomic.Int64
	j, want := corpusJob(t)
	j = onS3(t, j, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		if isUpload(r) && uploads.Add(1) > 2 {
			http.Error(w, "down", http.StatusServiceUnavailable)
			return
		}
		s3.ServeHTTP(w, r)
	})
	j.Store.Patience = 100 * time.Millisecond
	mustFail(t, j, "cannot write to s3://bucket/some/prefix/model=m", "gave up", "the same command goes on")
	uploads.Store(-1000)
	mustRun(t, j)
	wantRows(t, j, want)
}

func TestS3ThatCannotBeUsedIsNamed(t *testing.T) {
	corpus, _ := corpusJob(t)
	mustFail(t, onS3(t, corpus, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		r.Header.Del("If-None-Match")
		s3.ServeHTTP(w, r)
	}), "ignores If-None-Match")
	mustFail(t, onS3(t, corpus, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.WriteHeader(http.StatusForbidden)
	}), "check AWS_ACCESS_KEY_ID")
	j := onS3(t, corpus, passOn)
	j.Out = "s3://absent/prefix"
	mustFail(t, j, "create the bucket first")
}

package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

const bucket = "bucket"

// s3Server is a store on loopback that fails on demand.
type s3Server struct {
	*httptest.Server
	backend *s3mem.Backend

	mutex  sync.Mutex
	writes chan<- struct{}
	fault  *s3Fault
}

// s3Fault takes over a request after some have passed, and all later ones too if it lasts.
type s3Fault struct {
	passes             int
	onlyUploads, lasts bool
	answer             func(w http.ResponseWriter, r *http.Request, store http.Handler)
	hit                bool
}

func startS3() *s3Server {
	s := &s3Server{backend: s3mem.New()}
	must(0, s.backend.CreateBucket(bucket))
	store := gofakes3.New(s.backend).Server()
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if fault := s.faultFor(r); fault != nil {
			fault.answer(w, r, store)
		} else {
			store.ServeHTTP(w, r)
		}
	}))
	return s
}

func (s *s3Server) faultFor(r *http.Request) *s3Fault {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r.Method == http.MethodPut || r.Method == http.MethodDelete {
		select {
		case s.writes <- struct{}{}:
		default:
		}
	}
	f := s.fault
	if f == nil || f.onlyUploads && r.Method != http.MethodPut || f.hit && !f.lasts {
		return nil
	}
	if f.passes--; f.passes >= 0 {
		return nil
	}
	f.hit = true
	return f
}

// watchWrites reports each write until the function that it returns is called.
func (s *s3Server) watchWrites(writes chan<- struct{}) (stop func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.writes = writes
	return func() { s.watchWrites(nil) }
}

// during reports whether the fault hit while the work went on.
func (s *s3Server) during(fault s3Fault, work func()) bool {
	set := func(f *s3Fault) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.fault = f
	}
	set(&fault)
	work()
	set(nil)
	return fault.hit
}

func unavailable(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
	http.Error(w, "slow down", http.StatusServiceUnavailable)
}

func loseAnswer(_ http.ResponseWriter, r *http.Request, store http.Handler) {
	store.ServeHTTP(httptest.NewRecorder(), r)
	panic(http.ErrAbortHandler)
}

func cutUpload(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
	_, _ = io.CopyN(io.Discard, r.Body, r.ContentLength/2) // the connection is about to be dropped anyway
	panic(http.ErrAbortHandler)
}

// files lists the keys under a prefix that end in a suffix.
func (s *s3Server) files(prefix, suffix string) (keys []string) {
	for _, object := range must(s.backend.ListBucket(bucket, &gofakes3.Prefix{Prefix: prefix, HasPrefix: true}, gofakes3.ListBucketPage{})).Contents {
		if strings.HasSuffix(object.Key, suffix) {
			keys = append(keys, object.Key)
		}
	}
	return keys
}

package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/minio/minio-go/v7/pkg/signer"
)

func TestAFailingStoreIsToldFromAMissingOrShortFile(t *testing.T) {
	var fault atomic.Value
	ctx, options := t.Context(), loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		switch status, _ := fault.Load().(int); status {
		case 0:
			s3.ServeHTTP(w, r)
		case -1:
			panic(http.ErrAbortHandler)
		default:
			w.WriteHeader(status)
		}
	})
	options.Patience = time.Nanosecond
	folder := must(Open("s3://bucket", options))
	must(0, Create(ctx, folder, "file", strings.NewReader("text")))
	file := must(folder.Open(ctx, "file"))
	for _, status := range []int{http.StatusServiceUnavailable, http.StatusForbidden, -1} {
		fault.Store(status)
		_, listErr := folder.List(ctx)
		_, openErr := folder.Open(ctx, "file")
		_, readErr := file.ReadAt(make([]byte, 4), 0)
		for _, err := range []error{listErr, openErr, readErr} {
			if !errors.Is(err, ErrUnavailable) || errors.Is(err, io.EOF) || errors.Is(err, fs.ErrNotExist) {
				t.Errorf("status %d: got %v", status, err)
			}
		}
	}
	fault.Store(0)
	disk := t.TempDir()
	must(0, os.WriteFile(filepath.Join(disk, "file"), []byte("text"), 0o666))
	for _, folder := range []Store{folder, local(disk)} {
		_, missing := folder.Open(ctx, "other")
		file := must(folder.Open(ctx, "file"))
		_, short := file.ReadAt(make([]byte, 5), 0)
		must(0, file.Close())
		if !errors.Is(missing, fs.ErrNotExist) || errors.Is(missing, ErrUnavailable) || short != io.EOF {
			t.Errorf("%s: got %v and %v", folder, missing, short)
		}
	}
}

func TestABucketIsListedPastAPageAndAFault(t *testing.T) {
	if testing.Short() {
		t.Skip("uploads over a thousand objects")
	}
	var pages atomic.Int64
	ctx, options := t.Context(), loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		if r.URL.Query().Has("list-type") && pages.Add(1) == 2 {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		s3.ServeHTTP(w, r)
	})
	folder := must(Open("s3://bucket", options))
	must(0, Create(ctx, folder, "other", strings.NewReader("text")))
	var want, got []string
	for i := range 1100 {
		want = append(want, fmt.Sprintf("raw/%d/é +%04d.txt", i/500, i))
		must(0, Create(ctx, folder, want[i], strings.NewReader("text")))
	}
	for _, object := range must(must(OpenBucket("s3://bucket/raw/*", options)).Objects(ctx, "raw/")) {
		if got = append(got, object.Key); object.Size != 4 || object.ETag == "" || object.Modified.IsZero() {
			t.Fatalf("got %+v", object)
		}
	}
	if !slices.Equal(got, want) || pages.Load() != 3 {
		t.Errorf("got %d of %d keys in %d requests", len(got), len(want), pages.Load())
	}
}

func TestAnObjectIsReadPastABrokenAnswerButNotPastItsReplacement(t *testing.T) {
	var reads atomic.Int64
	ctx, options := t.Context(), loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		if r.Header.Get("Range") == "" || reads.Add(1) != 2 {
			s3.ServeHTTP(w, r)
			return
		}
		whole := httptest.NewRecorder()
		s3.ServeHTTP(whole, r)
		for name, values := range whole.Header() {
			w.Header()[name] = values
		}
		must(w.Write(whole.Body.Bytes()[:whole.Body.Len()/2]))
	})
	folder, bucket := must(Open("s3://bucket", options)), must(OpenBucket("s3://bucket", options))
	text := strings.Repeat("seven b", 100)
	must(0, Create(ctx, folder, "file", strings.NewReader(text)))
	file := bucket.Open(ctx, must(bucket.Objects(ctx, ""))[0])
	got := make([]byte, len(text))
	must(file.ReadAt(got[:300], 0))
	if must(file.ReadAt(got[300:], 300)); string(got) != text || reads.Load() != 3 {
		t.Errorf("got %q in %d requests", got, reads.Load())
	}
	must(0, errors.Join(folder.Remove(ctx, "file"), Create(ctx, folder, "file", strings.NewReader("new"))))
	for _, offset := range []int64{0, 100} {
		if _, err := file.ReadAt(make([]byte, 2), offset); !errors.Is(err, ErrChanged) {
			t.Errorf("at %d: got %v", offset, err)
		}
	}
}

// isSigned checks a request's signature as a server does, against the path that arrived.
func isSigned(r *http.Request) bool {
	given := r.Header.Get("Authorization")
	again := r.Clone(r.Context())
	again.Header = http.Header{}
	for name := range strings.SplitSeq(regexp.MustCompile(`SignedHeaders=([^,]*)`).FindStringSubmatch(given)[1], ";") {
		if name != "host" {
			again.Header.Set(name, r.Header.Get(name))
		}
	}
	again = signer.SignV4(*again, "key", "secret", "", "eu-north-1")
	// The signer takes the time from the clock, so a request from the second before cannot be compared.
	return again.Header.Get("Authorization") == given || again.Header.Get("X-Amz-Date") != r.Header.Get("X-Amz-Date")
}

func TestThePathOfAnEndpointIsKeptAndSigned(t *testing.T) {
	for path, served := range map[string]string{"/storage/v1/s3/": "/storage/v1/s3", "/": "", "/bucket": ""} {
		options := loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
			if !isSigned(r) || !strings.HasPrefix(r.URL.Path, served+"/bucket/") || strings.Count(r.URL.Path, "bucket") != 1 {
				w.WriteHeader(http.StatusForbidden)
				return
			}
			http.StripPrefix(served, s3).ServeHTTP(w, r)
		})
		options.Endpoint += path
		folder := must(Open("s3://bucket/model=é x", options))
		must(0, Create(t.Context(), folder, "file", strings.NewReader("text")))
		if names, text := must(folder.List(t.Context())), must(ReadAll(t.Context(), folder, "file")); len(names) != 1 || string(text) != "text" {
			t.Errorf("%s: got %q and %q", path, names, text)
		}
	}
}

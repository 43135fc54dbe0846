package store

import (
	"errors"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// loopbackS3 serves the empty bucket "bucket", and sets static keys. Each request goes through intercept, if there is one.
func loopbackS3(t *testing.T, intercept func(w http.ResponseWriter, r *http.Request, s3 http.Handler)) Options {
	backend := s3mem.New()
	must(0, backend.CreateBucket("bucket"))
	s3 := gofakes3.New(backend).Server()
	if intercept == nil {
		intercept = func(w http.ResponseWriter, r *http.Request, s3 http.Handler) { s3.ServeHTTP(w, r) }
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { intercept(w, r, s3) }))
	t.Cleanup(server.Close)
	// Nothing of the developer's own setup may take part.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "") // which restores it afterwards
			must(0, os.Unsetenv(name))
		}
	}
	absent := filepath.Join(t.TempDir(), "absent")
	setenv(t, "AWS_CONFIG_FILE", absent, "AWS_SHARED_CREDENTIALS_FILE", absent, "HOME", t.TempDir(),
		"AWS_ENDPOINT_URL", server.URL, "AWS_EC2_METADATA_SERVICE_ENDPOINT", server.URL,
		"AWS_ACCESS_KEY_ID", "key", "AWS_SECRET_ACCESS_KEY", "secret", "AWS_REGION", "eu-north-1")
	return Options{Endpoint: server.URL, Log: slog.New(slog.DiscardHandler)}
}

func setenv(t *testing.T, namesAndValues ...string) {
	for pair := range slices.Chunk(namesAndValues, 2) {
		t.Setenv(pair[0], pair[1])
	}
}

func TestBothStoresPublishWholeAndNeverOverwrite(t *testing.T) {
	ctx, options := t.Context(), loopbackS3(t, nil)
	// The S3 client would upload this much in several pieces, and forget the condition.
	large := strings.Repeat("x", 17<<20)
	for _, location := range []string{filepath.Join(t.TempDir(), "new", "folder"), "s3://bucket", "s3://bucket/a b/model=é/"} {
		folder := must(Open(location, options))
		if _, err := folder.Open(ctx, "file"); !errors.Is(err, fs.ErrNotExist) || len(must(folder.List(ctx))) > 0 {
			t.Errorf("%s: before any write: %v", folder, err)
		}
		late := must(folder.Draft("file"))
		must(late.Write([]byte(large)))
		must(0, folder.Tidy(ctx))
		for _, name := range must(folder.List(ctx)) {
			if !strings.HasPrefix(name, ".") {
				t.Errorf("%s: a draft shows as %s", folder, name)
			}
		}
		must(0, Create(ctx, folder, "file", strings.NewReader("first")))
		must(0, Create(ctx, folder.Sub("inner"), "file", strings.NewReader("second")))
		must(0, folder.Tidy(ctx))
		if names := must(folder.List(ctx)); !slices.Equal(names, []string{"file", "inner"}) {
			t.Errorf("%s: lists %q", folder, names)
		}
		if err := late.Publish(ctx); !errors.Is(err, fs.ErrExist) || string(must(ReadAll(ctx, folder, "file"))) != "first" {
			t.Errorf("%s: the second writer got %v", folder, err)
		}
		late.Discard()
		must(0, errors.Join(folder.Remove(ctx, "file"), folder.Remove(ctx, "file")))
		if _, err := folder.Open(ctx, "file"); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: after removal: %v", folder, err)
		}
	}
}

func TestTidyLeavesADraftThatCanStillBePublished(t *testing.T) {
	folder := must(Open(t.TempDir(), Options{}))
	draft := must(folder.Draft("file.parquet"))
	defer draft.Discard()
	if err := errors.Join(folder.Tidy(t.Context()), draft.Publish(t.Context())); err != nil {
		t.Error(err)
	}
}

func TestALocationThatCannotWorkIsRefused(t *testing.T) {
	loopbackS3(t, nil)
	for want, open := range map[string][2]string{
		"cannot store at gs://":    {"gs://bucket/x", ""},
		"write s3://bucket/prefix": {"s3:///x", "http://127.0.0.1:1"},
		"must look like":           {"s3://bucket", "127.0.0.1:1"},
	} {
		if _, err := Open(open[0], Options{Endpoint: open[1]}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", open, err, want)
		}
	}
}

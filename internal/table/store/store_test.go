package store

import (
	"errors"
	"io/fs"
	"net/http/httptest"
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

func loopbackS3(t *testing.T) Options {
	backend := s3mem.New()
	must(0, backend.CreateBucket("bucket"))
	server := httptest.NewServer(gofakes3.New(backend).Server())
	t.Cleanup(server.Close)
	t.Setenv("AWS_ACCESS_KEY_ID", "key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	return Options{Endpoint: server.URL}
}

func TestBothStoresPublishWholeAndNeverOverwrite(t *testing.T) {
	ctx, options := t.Context(), loopbackS3(t)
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
	loopbackS3(t)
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

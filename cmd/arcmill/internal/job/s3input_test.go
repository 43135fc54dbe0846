package job

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/arcmill/arcmill/internal/testkit/pipetest"
)

// rawBucket is a server on loopback that has a job's input.
type rawBucket struct {
	*s3mem.Backend
	// reads counts the requests for objects under in/, and failing makes them fail.
	reads   atomic.Int64
	failing atomic.Bool
	// archived is the key of an object that cannot be read until it is restored.
	archived atomic.Value
}

func (b *rawBucket) put(key, content string) {
	stamp := map[string]string{"Last-Modified": time.Now().UTC().Format(http.TimeFormat)}
	must(b.PutObject("raw", key, stamp, strings.NewReader(content), int64(len(content)), nil))
}

func fromS3(t *testing.T, inputs ...string) (Job, *rawBucket) {
	bucket := &rawBucket{Backend: s3mem.New()}
	must(0, bucket.CreateBucket("raw"))
	s3 := gofakes3.New(bucket.Backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, "/raw/in/") && r.Header.Get("Range") != "" {
			if bucket.reads.Add(1); bucket.failing.Load() {
				w.WriteHeader(http.StatusForbidden)
				return
			}
		}
		if strings.TrimPrefix(r.URL.Path, "/raw/") == bucket.archived.Load() {
			http.Error(w, "<Error><Code>InvalidObjectState</Code></Error>", http.StatusForbidden)
			return
		}
		s3.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	t.Setenv("AWS_ACCESS_KEY_ID", "key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	t.Setenv("AWS_REGION", "us-east-1")
	j := newJob(t.TempDir(), inputs...)
	j.Store.Endpoint = server.URL
	return j, bucket
}

func TestS3InputIsChosenAsFilesAre(t *testing.T) {
	slow(t)
	j, bucket := fromS3(t)
	for _, key := range []string{"in/a.txt", "in/[b].txt", "in/sub/c d+é.txt", "in/sub/.hidden", "in/_SUCCESS", "in/out/x.txt", "index.txt"} {
		bucket.put(key, "One")
	}
	for patterns, want := range map[string]string{
		"in/sub in/sub/ in/a.txt": "in/a.txt,in/sub/c d+é.txt",
		"in/*.txt":                "in/[b].txt,in/a.txt",
		"in/[b].txt":              "in/[b].txt",
		"in/s*":                   "in/sub/c d+é.txt",
		"**/{a,x}.txt":            "in/a.txt,in/out/x.txt",
		"in/**/.h*":               "in/sub/.hidden",
	} {
		j.Inputs = nil
		for pattern := range strings.FieldsSeq(patterns) {
			j.Inputs = append(j.Inputs, "s3://raw/"+pattern)
		}
		var sources []string
		for _, row := range undisturbed(t, j) {
			sources = append(sources, strings.TrimPrefix(row[:strings.Index(row, "|")], "s3://raw/"))
		}
		if got := strings.Join(sources, ","); got != want {
			t.Errorf("%s gave %s", patterns, got)
		}
	}
	j.Inputs = []string{"s3://raw/i"}
	mustFail(t, j, "s3://raw/i: no file matches")
	for out, want := range map[string]int{"s3://raw/in/out": 3, "s3://raw/in": 4} {
		j.Inputs, j.Out = []string{"s3://raw/in"}, out
		mustRun(t, j)
		if mustRun(t, j); len(rowsOf(t, j)) != want {
			t.Errorf("with the output in %s: %q", out, rowsOf(t, j))
		}
		again := newJob(out, out+"/model=m/*.parquet")
		again.Model, again.Store = "new", j.Store
		mustRun(t, again)
		wantRows(t, again, rowsOf(t, j))
		for _, object := range must(bucket.ListBucket("raw", nil, gofakes3.ListBucketPage{})).Contents {
			if strings.Contains(object.Key, "/model=") {
				must(bucket.DeleteObject("raw", object.Key))
			}
		}
	}
}

func TestS3InputIsResumedAndShared(t *testing.T) {
	slow(t)
	j, bucket := fromS3(t, "s3://raw/in")
	bucket.put("in/book.txt.gz", gzipOf(pipetest.Text("book", 300<<10)))
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	for i := range 50 {
		must(io.WriteString(must(w.Create(fmt.Sprint(i))), "Zipped"))
	}
	must(0, w.Close())
	bucket.put("in/notes.zip", zipped.String())
	mustRun(t, j)
	if bucket.reads.Load() != 2 {
		t.Errorf("two small objects took %d requests", bucket.reads.Load())
	}
	keepParts(j, 2)
	bucket.failing.Store(true)
	mustFail(t, j, "in/book.txt.gz")
	bucket.failing.Store(false)
	for i := range 1010 {
		bucket.put(fmt.Sprintf("in/many/%04d", i), "") // they are listed, and cost no request
	}
	bucket.put("in/z.jsonl", `{"text": "Behind the first page"}`+"\n")
	j.Limits.Size = 0
	mustRun(t, shard(j, 0, 2))
	mustRun(t, shard(j, 1, 2))
	bucket.put("in/z.jsonl", `{"text": "Behind the first page"}`+"\n"+`{"text": "Appended"}`)
	mustRun(t, j)
	want := undisturbed(t, j)
	wantRows(t, j, want)
	wantRejects(t, j, 0)
	if !strings.HasSuffix(want[len(want)-1], "Appended") {
		t.Errorf("the last row is %q", want[len(want)-1])
	}
	before := bucket.reads.Load()
	if mustRun(t, j); bucket.reads.Load() != before {
		t.Error("unchanged objects were read")
	}
	bucket.put("in/z.jsonl", `{"text": "Other"}`)
	mustFail(t, j, "s3://raw/in/z.jsonl has changed")
}

func TestAnArchivedObjectIsRejectedByNameAndParsedOnceItIsRestored(t *testing.T) {
	j, bucket := fromS3(t, "s3://raw/in")
	for _, name := range []string{"a", "b", "c"} {
		bucket.put("in/"+name+".txt", "Text of "+name)
	}
	bucket.archived.Store("in/b.txt")
	mustRun(t, j)
	mustRun(t, j)
	if reject := wantRejects(t, j, 1)[0]; reject.Source != "s3://raw/in/b.txt" || !strings.Contains(reject.Reason, "restore it") || len(rowsOf(t, j)) != 2 {
		t.Errorf("got %+v, and the rows %q", reject, rowsOf(t, j))
	}
	// What is parsed already may go to the archive unnoticed.
	bucket.archived.Store("in/a.txt")
	mustRun(t, j)
	bucket.archived.Store("none")
	wantSame(t, slices.Sorted(slices.Values(rowsOf(t, j))), undisturbed(t, j))
}

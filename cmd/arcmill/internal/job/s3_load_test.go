package job

import (
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/arcmill/arcmill/internal/table/compaction"
	"github.com/arcmill/arcmill/internal/table/reading"
)

func TestS3ThatFailsToReadIsNotReportedAsDamage(t *testing.T) {
	var down atomic.Bool
	j, want := corpusJob(t)
	j = onS3(t, j, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		if down.Load() && r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, ".parquet") {
			http.Error(w, "slow down", http.StatusServiceUnavailable)
			return
		}
		s3.ServeHTTP(w, r)
	})
	mustRun(t, j)
	down.Store(true)
	j.Store.Patience = 50 * time.Millisecond
	_, checking := reading.Check(t.Context(), j.Out, false, j.Store)
	_, compacting := tryCompact(t, j, into(j, "s3://bucket/small"), compaction.Compaction{})
	for _, err := range []error{runLogged(t.Context(), j, &logBuffer{}), checking, compacting} {
		if wantError(t, err, "gave up"); strings.Contains(err.Error(), "delete") || strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v", err)
		}
	}
	down.Store(false)
	compact(t, j, into(j, "s3://bucket/small"))
	wantRows(t, into(j, "s3://bucket/small"), want)
}

func TestManyPartitionsAreCommittedSideBySideAndLeaveNoDeleteMarkers(t *testing.T) {
	const partitions = 24
	c := newCluster(t, partitions)
	var uploads, deletions atomic.Int64
	together := make(chan struct{})
	release := sync.OnceFunc(func() { close(together) })
	j := onS3(t, c.job(), func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		if r.Method == http.MethodDelete && strings.HasSuffix(r.URL.Path, "_SUCCESS") {
			deletions.Add(1)
		}
		// No upload ends before all have begun. Commits that came one by one would time out.
		if isUpload(r) {
			if uploads.Add(1) == partitions {
				release()
			}
			select {
			case <-together:
			case <-r.Context().Done():
			}
		}
		s3.ServeHTTP(w, r)
	})
	j.Limits.Size = 0
	for round := range int64(2) {
		c.fill(partitions, partitions)
		if log := mustRun(t, j); deletions.Load() != round || strings.Contains(log, "trying again") {
			t.Fatalf("_SUCCESS was deleted %d times in %d drains:\n%s", deletions.Load(), round+1, log)
		}
	}
	wantRows(t, j, undisturbed(t, j))
}

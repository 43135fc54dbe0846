package job

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// The second release wrote the fixture from in/a.html, whose tags it took for prose.
func TestAFolderOfTheSecondEditionGoesOnAsItBegan(t *testing.T) {
	stored := must(filepath.Abs("testdata/v2-page-as-prose"))
	j := spoolJob(t, "")
	writeFile("in/a.html", "<p>It cost $500<sup>2</sup>.</p>\n")
	writeFile("in/b.html", "<p>Owls</p>")
	must(0, os.CopyFS("out", os.DirFS(stored)))
	j.Model = must(ledger.Find(t.Context(), "out", j.Store)).Model
	elsewhere := j
	elsewhere.Out = "new"
	for _, c := range []struct {
		job  Job
		want string
	}{{j, "|<p>Owls</p>"}, {withModel(j, "later"), "|<p>Owls</p>"}, {elsewhere, "|Owls"}} {
		mustRun(t, c.job)
		rows := rowsOf(t, c.job)
		if !strings.HasSuffix(rows[len(rows)-1], c.want) || strings.Count(strings.Join(rows, ""), "It cost") != 1 {
			t.Errorf("%s holds %q", partitionOf(c.job), rows)
		}
	}
}

// One key must not get two ids, so not even the way to a new schema changes how a stream is read.
func TestAStreamThatIsTakenUpKeepsItsEdition(t *testing.T) {
	c := newCluster(t, 1)
	old := c.job()
	writeFile(old.Out+"/model=first/_arcmill/settings.json", `{"version":2,"model":"first","settings":{"input":"Kafka","reading":"2"}}`)
	c.fill(1, 5)
	mustRun(t, old)
	upgrade, upgraded := reparseOf(old, "new"), withModel(old, "new")
	upgrade.Out, upgraded.Out = old.Out+"-upgraded", old.Out+"-upgraded"
	mustRun(t, upgrade)
	c.fill(1, 5)
	mustRun(t, upgraded)
	if got := must(ledger.Find(t.Context(), upgraded.Out, old.Store)).Terms.Settings()["reading"]; got != "2" {
		t.Errorf("it goes on in the edition %q", got)
	}
}

package job

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
)

func gzipOf(text string) string {
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return data.String()
}

// numbered repeats a line that has a %d in it.
func numbered(line string, from, to int) string {
	var text strings.Builder
	for i := from; i < to; i++ {
		fmt.Fprintf(&text, line, i)
	}
	return text.String()
}

// spoolJob reads the folder "in" of a new working folder, into few parts.
func spoolJob(t *testing.T, from string) Job {
	t.Chdir(t.TempDir())
	j := newJob("out", "in")
	j.Input.From, j.Limits.Size = from, 0
	return j
}

func wantLog(t *testing.T, log, want string) {
	t.Helper()
	if !strings.Contains(log, want) {
		t.Errorf("the log lacks %q:\n%s", want, log)
	}
}

func TestAFileCaughtMidWriteGoesOn(t *testing.T) {
	slow(t)
	long := strings.Repeat("é", 60)
	lines := numbered("Owl%d"+long+" slept.\n", 0, 600)
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, name := range []string{"a", "b", "c"} {
		must(0, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(lines))}))
		must(io.WriteString(w, lines))
	}
	must(0, w.Close())
	for _, c := range []struct{ name, from, content string }{
		{"a.jsonl", "", numbered(`{"text": "Owl %d slept."}`+"\n", 0, 50)},
		{"a.json", "", "[" + numbered(`{"text": "Owl %d slept."},`, 0, 50) + `{"text": "End."}]`},
		{"wiki_00", "", numbered("<doc id=\"%d\">\nOwls slept.\n</doc>\n", 0, 50)},
		{"quoted.csv", "", "text,n\n" + numbered("\"Owl %d, asleep\nand so on\",1\n", 0, 50)},
		{"plain.csv", "", "n,text\n" + numbered("1,Owl %d slept.\n", 0, 50)},
		{"a.txt", "lines", lines},
		{"a.txt.gz", "", gzipOf(lines)},
		{"a.jsonl.gz", "", gzipOf(numbered(`{"text": "Owl %d slept."}`+"\n", 0, 500))},
		{"a.tar.gz", "lines", gzipOf(archive.String())},
	} {
		t.Run(c.name, func(t *testing.T) {
			j := spoolJob(t, c.from)
			for _, size := range []int{len(c.content) / 3, len(c.content)/3 + 1, len(c.content)*3/4 + 5, len(c.content) - 4, len(c.content)} {
				writeFile("in/"+c.name, c.content[:size])
				mustRun(t, j)
			}
			wantRows(t, j, undisturbed(t, j))
			before := snapshot("out")
			must(0, os.Chtimes("in/"+c.name, time.Unix(1, 0), time.Unix(1, 0)))
			if mustRun(t, j); snapshot("out") != before {
				t.Error("a further run changed the output")
			}
		})
	}
}

func TestALastLineIsHeldBackOnlyWhileItMayGoOn(t *testing.T) {
	j := spoolJob(t, "lines")
	writeFile("in/a.txt", "One.\nTwo.\nThree.\nNo stop")
	wantLog(t, mustRun(t, j), "its last line is left for a later run")
	if report := reportOf(t, j); report.Complete || report.Sentences != 3 {
		t.Errorf("got %+v", report)
	}
	must(0, os.Chtimes("in/a.txt", time.Unix(1, 0), time.Unix(1, 0)))
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, j))

	writeFile("in/a.txt", "One.\nTwo.\nThree.\nNo stop yet.\nFive.\n")
	wantLog(t, mustRun(t, j), "that sentence is in two rows")
	if rows := rowsOf(t, j); len(rows) != 6 || !strings.HasPrefix(rows[4], "in/a.txt|a.txt|4|24-29|") {
		t.Errorf("got %q", rows)
	}
}

func TestAFileOfLinesOrSentencesMayGrow(t *testing.T) {
	const word = "1\tOwl%d\t_\t_\t_\t_\t0\troot\t_\t_\n\n"
	for from, line := range map[string]string{"lines": "Owl%d" + strings.Repeat("é", 100) + "\n", "": "Owl %d slept.\n\n", "conllu": word} {
		j := spoolJob(t, from)
		for _, count := range []int{1, 2, 150, 151, 400} { // 150 of the long lines all but fill a piece
			writeFile("in/a.txt", numbered(line, 0, count))
			if log := mustRun(t, j); strings.Contains(log, "warning") {
				t.Errorf("%s:\n%s", from, log)
			}
		}
		wantRows(t, j, undisturbed(t, j))
	}
}

func TestAChangedFileCanBePassedOver(t *testing.T) {
	j := spoolJob(t, "")
	writeFile("in/a.txt", "Old text")
	mustRun(t, j)
	writeFile("in/a.txt", "Other and longer text")
	writeFile("in/b.txt", "New file")
	mustFail(t, j, "in/a.txt has changed", "--skip-changed")
	j.SkipChanged = true
	wantLog(t, mustRun(t, j), "passed over, and its old rows stay source=in/a.txt")
	writeFile("in/a.txt", "Old text")
	wantRows(t, j, undisturbed(t, j))
}

func TestAnEmptiedSpoolIsNoErrorOnceItHadFiles(t *testing.T) {
	for _, c := range [][2]string{{"in", "out"}, {"in/*.txt", "out"}, {"in", "in"}} {
		j := spoolJob(t, "")
		j.Inputs, j.Out = []string{c[0]}, c[1]
		must(0, os.Mkdir("in", 0o777))
		mustFail(t, j, "no file")
		writeFile("in/a.txt", "One")
		mustRun(t, j)
		want := rowsOf(t, j)
		must(0, os.Remove("in/a.txt"))
		wantLog(t, mustRun(t, j), "no files now")
		wantRows(t, j, want)
	}
}

func TestALogIsKnownAfterManyRotationsThatLoseItsTime(t *testing.T) {
	const days = 8
	for _, shards := range []int{1, 3} {
		j := spoolJob(t, "lines")
		for day := range days {
			lines := numbered("Line%d.\n", day, day+1)
			writeFile("in/app.log", lines)
			for index := range shards {
				mustRun(t, shard(j, index, shards))
			}
			rotated := fmt.Sprintf("in/app-%04d.log.gz", day)
			writeFile(rotated, gzipOf(lines))
			must(0, os.Chtimes(rotated, time.Time{}, time.Unix(int64(day*3%days), 0)))
		}
		if rows := rowsOf(t, j); len(rows) != days {
			t.Errorf("with %d shards: %q", shards, rows)
		}
	}
}

func TestRotatedLogsGiveEachLineOnce(t *testing.T) {
	for _, shards := range []int{1, 3} {
		j := spoolJob(t, "lines")
		night := func() (log string) {
			for index := range shards {
				log += mustRun(t, shard(j, index, shards))
			}
			return log
		}
		const line = "Line%d.\n"
		writeFile("in/app.log", numbered(line, 0, 5))
		night()
		// It grows, is renamed, and a new one starts.
		writeFile("in/app.log.1", numbered(line, 0, 10))
		writeFile("in/app.log", numbered(line, 10, 15))
		wantLog(t, night(), "such_as=in/app.log.1 parsed_as=in/app.log")
		// The same again, with compression.
		writeFile("in/app.log.2.gz", gzipOf(numbered(line, 0, 10)))
		writeFile("in/app.log.1.gz", gzipOf(numbered(line, 10, 20)))
		must(0, os.Remove("in/app.log.1"))
		writeFile("in/app.log", numbered(line, 20, 25))
		night()
		must(0, os.Rename("in/app.log", "in/something-else"))
		night()
		var want []string
		for i := range 25 {
			name := []string{"app.log", "app.log#2", "app.log#3"}[i/10]
			want = append(want, fmt.Sprintf("in/%s|%[1]s|%d|Line%d.", name, i%10, i))
		}
		rows := rowsOf(t, j)
		for i, row := range rows {
			fields := strings.Split(row, "|")
			rows[i] = strings.Join(append(fields[:3:3], fields[len(fields)-1]), "|")
		}
		if wantSame(t, rows, want); !reportOf(t, j).Complete || len(reportOf(t, j).Faults) > 0 {
			t.Errorf("with %d shards: %+v", shards, reportOf(t, j))
		}
	}
}

func TestACompressedCopyBesideItsOriginalIsReported(t *testing.T) {
	j := spoolJob(t, "")
	writeFile("in/a.txt", "One")
	mustRun(t, j)
	writeFile("in/a.txt.gz", gzipOf("One"))
	wantLog(t, mustRun(t, j), "there twice file=in/a.txt.gz copy_of=in/a.txt")
	wantRows(t, j, undisturbed(t, j))
}

func TestARunGoesOnInsideAnArchive(t *testing.T) {
	j := spoolJob(t, "")
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, name := range []string{"a.txt", "b.txt"} {
		text := pipetest.Text(name, 50<<10)
		must(0, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(text))}))
		must(io.WriteString(w, text))
	}
	must(0, w.Close())
	writeFile("in/all.tgz", gzipOf(archive.String()))
	j.Limits.Size = 2000
	mustRun(t, j)
	for count := len(glob(j, "*.parquet")) - 1; count > 0; count-- {
		keepParts(j, count)
		mustRun(t, j)
		wantRows(t, j, undisturbed(t, j))
	}
}

func TestAFieldFlagThatAppliesToNothingIsReported(t *testing.T) {
	j := spoolJob(t, "")
	j.Out, j.Stdout, j.Input.TextField = "", io.Discard, "body"
	writeFile("in/a.txt", "One")
	wantLog(t, mustRun(t, j), `flags="--text-field body"`)
	writeFile("in/b.txt", `{"body": "Two"}`)
	if log := mustRun(t, j); strings.Contains(log, "--text-field") {
		t.Errorf("got\n%s", log)
	}
}

// The released binary wrote the fixture. It stops inside wiki_00, which that binary read as prose.
func TestARunOfTheFirstEditionGoesOnAsItBegan(t *testing.T) {
	stored := must(filepath.Abs("testdata/v1-records-as-prose"))
	j := spoolJob(t, "")
	record := `{"text": "Owl%d` + strings.Repeat("é", 100) + `"}` + "\n"
	writeFile("in/wiki_00", numbered(record, 0, 200))
	writeFile("in/wiki_01", numbered(record, 200, 201))
	must(0, os.CopyFS("out", os.DirFS(stored)))
	j.Model, j.Settings = must(ledger.Find(t.Context(), "out", j.Store)).Model, ledger.Settings{}
	begun := len(rowsOf(t, j))
	if report := reportOf(t, j); !slices.Equal(report.Unfinished, []string{"in/wiki_00"}) {
		t.Fatalf("the fixture holds %+v", report)
	}
	wantLog(t, mustRun(t, j), "in/wiki_01: its records (jsonl) are read as prose")
	rest := rowsOf(t, j)[begun:]
	if !strings.HasPrefix(rest[0], fmt.Sprintf("in/wiki_00|wiki_00|%d|", begun)) || !strings.Contains(rest[len(rest)-1], `{"text": "Owl200`) || !reportOf(t, j).Complete {
		t.Errorf("it went on from %.80s to %.80s", rest[0], rest[len(rest)-1])
	}
}

package job

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/sentence"
)

// passageSizes gives the number of characters from the start to the end of each passage.
func passageSizes(rows []sentence.Sentence) (sizes []int64) {
	var start int64
	for _, row := range rows {
		if row.StartsPassage {
			start, sizes = row.CharStart, append(sizes, 0)
		}
		sizes[len(sizes)-1] = row.CharEnd - start
	}
	return sizes
}

// withRecords gives a job that keeps fields, and records of one short, one long and many passages.
func withRecords(j Job) (_ Job, records []string) {
	j.Input.Keep, j.Input.DateField = "url,author.name", "date"
	for i, size := range []int{500, 200 << 10, 500, 400 << 10, 40 << 10, 500} {
		record := map[string]any{"id": i, "text": pipetest.Text(fmt.Sprint("record", i), size), "url": fmt.Sprint("u", i)}
		if i%2 == 1 {
			record["author"], record["date"] = map[string]int{"name": i}, fmt.Sprint("2024-03-0", i)
		}
		records = append(records, string(must(json.Marshal(record))))
	}
	return linking(j), records
}

func parseAgain(j Job, out string) Job {
	again := newJob(out, j.Out)
	again.Stages = j.Stages
	return again
}

func TestRowsDependOnTheirPassageAndRecordAlone(t *testing.T) {
	slow(t)
	t.Chdir(t.TempDir())
	j, records := withRecords(newJob("out", "in.jsonl"))
	writeFile("in.jsonl", strings.Join(records, "\n")+"\n")
	j.Workers = 1
	want := undisturbed(t, j)
	j.Workers = 5
	mustRun(t, j)
	rows := tabletest.Read(t, "out")
	if sizes, last := passageSizes(rows), rows[len(rows)-1]; len(sizes) != 5+12 || sizes[1] < 100_000 ||
		*last.Date != "2024-03-05" || string(must(json.Marshal(last.Meta))) != `{"url":"u5","author_name":"5"}` {
		t.Fatalf("the passages have the sizes %d, and the last row is %.200s", sizes, describe(last))
	}
	for parts := len(glob(j, "*.parquet")) - 1; parts > 0; parts -= 4 {
		keepParts(j, parts)
		mustRun(t, j)
		wantRows(t, j, want)
	}
	compacted := linking(newJob("compacted"))
	compact(t, j, compacted)
	for _, again := range []Job{parseAgain(j, "again"), parseAgain(compacted, "once-more")} {
		mustRun(t, again)
		keepParts(again, 3)
		mustRun(t, again)
		wantRows(t, again, want)
	}
}

func TestATopicGivesThePassagesAndFieldsThatAFileDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	c := newCluster(t, 1)
	j, records := withRecords(c.job())
	writeFile("in.jsonl", strings.Join(records, "\n")+"\n")
	c.say(c.producer(), records...)
	mustRun(t, j)
	file, _ := withRecords(newJob("", "in.jsonl"))
	var got []string
	for _, row := range tabletest.Read(t, j.Out) {
		row.Source, row.KafkaOffset = "in.jsonl", nil
		got = append(got, describe(row))
	}
	wantSame(t, got, undisturbed(t, file))

	j.Out, j.Input.Keep = "misspelt", "ulr"
	if log := mustRun(t, j); strings.Count(log, "a field is missing") != 1 || !strings.Contains(log, "ulr") || !strings.Contains(log, "author.name") {
		t.Errorf("the log is %s", log)
	}
}

func TestKeptFieldsAreSettingsOfAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	j, records := withRecords(newJob("out", "in"))
	writeFile("in/a.jsonl", records[0])
	writeFile("in/b.jsonl", records[5])
	if log := mustRun(t, j); strings.Contains(log, "is missing") {
		t.Errorf("the second file has the fields, yet the log is %s", log)
	}
	other := j
	other.Input.Keep = "url"
	mustFail(t, other, "written with --keep url,author.name, but this run is with --keep url")
	mustFail(t, withModel(other, "next"), "queries fail on a mix")
	other = j
	other.Input.DateField = ""
	mustFail(t, other, "written with --date-field date")
	again := withModel(parseAgain(j, "out"), "next")
	again.Input.Keep = "id"
	mustFail(t, again, "a reparse passes on just those")

	again.Input.Keep = ""
	mustRun(t, again)
	writeFile("in/c.jsonl", records[2])
	mustFail(t, withModel(other, "next"), "--date-field")
	mustRun(t, withModel(j, "next"))
	wantRows(t, again, undisturbed(t, j))

	writeFile("in/a.jsonl", strings.Replace(records[0], `"u0"`, `"moved"`, 1))
	mustFail(t, j, "has changed")
}

// olderFolder makes a partition with the schema and the edition of the second release.
func olderFolder(j Job) Job {
	writeFile(partitionOf(j)+"/_arcmill/settings.json",
		fmt.Sprintf(`{"version":2,"model":%q,"settings":{"input":"files","reading":"2","from":%q}}`, j.Model, j.Input.From))
	return j
}

func TestAnUpgradeLinksDocumentsWhereverTheOldPartsEnd(t *testing.T) {
	slow(t)
	for _, from := range []string{"text", "lines"} {
		t.Chdir(t.TempDir())
		writeFile("in/a.txt", pipetest.Text("a", 100<<10))
		writeFile("in/b.txt", "Short")
		writeFile("in/c.txt", pipetest.Text("c", 700<<10))
		old := newJob("old", "in")
		old.Input.From, old.Limits.Size = from, 20_000
		if log := mustRun(t, olderFolder(old)); !strings.Contains(log, "are left out") || len(glob(old, "*.parquet")) < 6 {
			t.Fatalf("got %d parts after %s", len(glob(old, "*.parquet")), log)
		}
		compacted := linking(newJob("compacted"))
		compact(t, old, compacted)
		want := undisturbed(t, parseAgain(compacted, ""))

		upgraded := parseAgain(linking(old), "new")
		mustRun(t, shard(upgraded, 0, 2))
		mustRun(t, shard(upgraded, 1, 2))
		wantRows(t, upgraded, want)
		must(0, os.RemoveAll("new"))
		mustRun(t, upgraded)
		wantSame(t, undisturbed(t, parseAgain(upgraded, "")), want)

		rows := tabletest.Read(t, "new")
		if sizes := passageSizes(rows); from == "lines" && len(sizes) != len(rows) || from == "text" && (len(sizes) != 5 || sizes[2] < 260_000) {
			t.Errorf("%s: %d rows are in %d passages", from, len(rows), len(sizes))
		}
		old.Inputs = []string{"in/a.txt"}
		if fresh := undisturbed(t, linking(old)); !slices.Equal(fresh, want[:len(fresh)]) {
			t.Errorf("%s: a document that fits a passage differs from a fresh parse", from)
		}
	}
}

func TestAppendedTextStartsAPassageEvenIfTheFileOutgrowsOne(t *testing.T) {
	words := "# text = A%[1]d\n1\tA%[1]d\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
	words = strings.ReplaceAll(words, "A", strings.Repeat("a", 1000))
	for from, texts := range map[string][2]string{
		"text":   {strings.Repeat("\n", 70<<10) + pipetest.Text("a", 50<<10) + strings.Repeat("\n", 100<<10) + "End.\n\n", pipetest.Text("b", 60<<10)},
		"conllu": {numbered(words, 0, 200), numbered(words, 200, 300)},
	} {
		j := spoolJob(t, from)
		writeFile("in/a", texts[0])
		mustRun(t, j)
		before := len(rowsOf(t, j))
		writeFile("in/a", texts[0]+texts[1])
		mustRun(t, j)
		wantRows(t, j, undisturbed(t, j))
		if rows := tabletest.Read(t, "out"); len(passageSizes(rows[:before])) != 1 || !rows[before].StartsPassage {
			t.Errorf("%s: the passages have the sizes %d", from, passageSizes(rows))
		}
	}
}

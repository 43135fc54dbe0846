package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/sentence"
)

// files lists those of the output with that start and end, in order.
func (e *episode) files(prefix, suffix string) (names []string) {
	if e.onS3 {
		return e.s3.files(prefix, suffix)
	}
	must(0, fs.WalkDir(os.DirFS(e.folder), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix) {
			names = append(names, name)
		}
		return err
	}))
	return names
}

func (e *episode) read(name string) []byte {
	if e.onS3 {
		return must(io.ReadAll(must(e.s3.backend.GetObject(bucket, name, nil)).Contents))
	}
	return must(os.ReadFile(e.path(name)))
}

func (e *episode) remove(name string) {
	if e.note("deleted %s", name); e.onS3 {
		must(e.s3.backend.DeleteObject(bucket, name))
	} else {
		must(0, os.Remove(e.path(name)))
	}
}

// without takes some files of the output away while the work goes on.
func (e *episode) without(names []string, work func()) {
	contents := map[string][]byte{}
	for _, name := range names {
		contents[name] = e.read(name)
		e.remove(name)
	}
	e.harmed = true
	work()
	e.harmed = false
	for name, content := range contents {
		if e.note("restored %s", name); e.onS3 {
			upload := must(http.NewRequestWithContext(e.ctx, http.MethodPut, e.s3.URL+"/"+bucket+"/"+name, bytes.NewReader(content)))
			must(0, must(http.DefaultClient.Do(upload)).Body.Close())
		} else {
			must(0, os.WriteFile(e.path(name), content, 0o666))
		}
	}
}

// describe has all of a row but the place where its document was found.
func describe(row sentence.Sentence) string {
	row.Source, row.KafkaPartition, row.KafkaOffset = "", nil, nil
	return string(must(json.Marshal(row)))
}

// rowsOf reads a part with the Parquet library, and not with arcmill's own reader.
func (e *episode) rowsOf(part string) (rows []string) {
	content := e.read(part)
	for _, row := range must(parquet.Read[sentence.Sentence](bytes.NewReader(content), int64(len(content)))) {
		rows = append(rows, describe(row))
	}
	return rows
}

// undisturbed parses all the input that is owed in one run, without an output folder.
func (e *episode) undisturbed() (rows []string) {
	e.calm(slices.Concat([]string{"sh", "-c", `exec "$@" >whole.jsonl`, "sh", e.binary, "parse", "whole", "--to", "jsonl"}, e.models[e.model])...)
	for line := range bytes.Lines(must(os.ReadFile(e.path("whole.jsonl")))) {
		var row sentence.Sentence
		must(0, json.Unmarshal(line, &row))
		rows = append(rows, describe(row))
	}
	slices.Sort(rows)
	return rows
}

// check compares the present model's partition of each folder with an undisturbed run, and returns that run's rows.
func (e *episode) check(folders ...string) []string {
	want := e.undisturbed()
	for _, out := range folders {
		partition := e.partition(out)
		e.calm(e.binary, "info", e.location(out))
		if len(e.files(partition, "_SUCCESS")) != 1 {
			e.fail("%s is not marked complete", partition)
		}
		got := slices.Clone(e.deleted[partition])
		for _, part := range e.files(partition, ".parquet") {
			got = append(got, e.rowsOf(part)...)
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			e.fail("%s has %d rows, and an undisturbed run %d; %s", partition, len(got), len(want), firstDifference(got, want))
		}
		e.checkRejects(partition)
	}
	return want
}

// checkRoots wants the nightly query to have one match for each of these rows.
func (e *episode) checkRoots(rows []string) {
	type place struct {
		DocID string `json:"doc_id" parquet:"doc_id"`
		Index int64  `json:"sent_index" parquet:"sent_index"`
	}
	var got, want []string
	for _, row := range rows {
		var at place
		must(0, json.Unmarshal([]byte(row), &at))
		want = append(want, fmt.Sprint(at))
	}
	folder := e.partition("roots")
	for _, part := range e.files(folder+"/", ".parquet") {
		content := e.read(part)
		for _, at := range must(parquet.Read[place](bytes.NewReader(content), int64(len(content)))) {
			got = append(got, fmt.Sprint(at))
		}
	}
	slices.Sort(want)
	if slices.Sort(got); !slices.Equal(got, want) {
		e.fail("%s has %d matches for %d sentences; %s", folder, len(got), len(want), firstDifference(got, want))
	}
	e.calm(e.binary, "info", e.location(folder))
}

func firstDifference(got, want []string) string {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	return fmt.Sprintf("the first to differ are\n%q\n%q", got[at:min(at+1, len(got))], want[at:min(at+1, len(want))])
}

// checkRejects wants none twice, and all of them if their number is known.
func (e *episode) checkRejects(partition string) {
	var rejects []string
	for _, file := range e.files(partition+"/_rejects/part-", ".jsonl") {
		rejects = slices.AppendSeq(rejects, strings.Lines(string(e.read(file))))
	}
	slices.Sort(rejects)
	if count, distinct := len(rejects), len(slices.Compact(rejects)); distinct != count || e.rejects >= 0 && count != e.rejects {
		e.fail("%s has %d rejects, %d of them distinct, for %d bad records", partition, count, distinct, e.rejects)
	}
}

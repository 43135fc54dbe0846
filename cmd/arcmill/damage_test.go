package main

import (
	"bytes"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources"
)

// readers are all the commands that read an output. Some write to the folder out.
func readers(in, out string) map[string][]string {
	return map[string][]string{
		"reparse": {"parse", in, "--out", out, "--model=english-fast"},
		"compact": {"compact", in, "--out", out},
		"facts":   {"facts", in, "--out", out},
		"match":   {"match", "{}", in, "--out", out},
		"print":   {"match", "{}", in},
		"diff":    {"diff", in, in},
		"show":    {"show", in, "--limit=100"},
		"info":    {"info", in},
	}
}

func TestEveryReaderRefusesEveryDamage(t *testing.T) {
	if testing.Short() {
		t.Skip("runs hundreds of commands")
	}
	files := func(s *depot) { s.addParts("d", "a", "b", "c") }
	topic := func(s *depot) { s.drainNights("d", 3) }
	// This is how the first two releases wrote it.
	oldSuccess := []byte(`{"version":1,"completed":"2026-01-01T00:00:00Z","parts":3,"sentences":6}`)
	for name, c := range map[string]struct {
		make, harm func(*depot)
		// names is the file that the error must name.
		names string
	}{
		"the first part is deleted": {files, func(s *depot) { s.remove(filesPart("d", 0)) }, filesPart("d", 0)},
		"a middle part is deleted":  {files, func(s *depot) { s.remove(filesPart("d", 1)) }, filesPart("d", 1)},
		"the last part is deleted":  {files, func(s *depot) { s.remove(filesPart("d", 2)) }, filesPart("d", 2)},
		"all parts are deleted":     {files, func(s *depot) { s.remove(filesPart("d", 0), filesPart("d", 1), filesPart("d", 2)) }, filesPart("d", 0)},
		"the last part of a released folder is deleted": {files, func(s *depot) {
			s.replace("d/model=m/_SUCCESS", oldSuccess)
			s.remove(filesPart("d", 2))
		}, filesPart("d", 2)},
		"a middle part from a topic is deleted": {topic, func(s *depot) { s.remove(topicPart("d", 1)) }, topicPart("d", 1)},
		"the last part from a topic is deleted": {topic, func(s *depot) { s.remove(topicPart("d", 2)) }, topicPart("d", 2)},
		"the last part of a topic's reparse is deleted": {func(s *depot) {
			for range 2 {
				s.drainNights("live", 1)
				s.parseFiles(s.at("live"), "d", "m")
			}
		}, func(s *depot) { s.remove(filesPart("d", 1)) }, filesPart("d", 1)},
		"the last parts of a reparse that took up its topic are deleted": {func(s *depot) {
			for range 2 {
				s.drainNights("live", 1)
				s.parseFiles(s.at("live"), "d", "m")
			}
			s.drainNights("d", 1)
		}, func(s *depot) { s.remove(filesPart("d", 1), filesPart("d", 2)) }, filesPart("d", 1)},
		"a part is cut short": {files, func(s *depot) { s.replace(filesPart("d", 1), s.read(filesPart("d", 1))[:900]) }, filesPart("d", 1)},
		"a bit is flipped": {files, func(s *depot) {
			content := s.read(filesPart("d", 2))
			file, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)), parquet.SkipPageIndex(true))
			tabletest.Check(s.T, err)
			text := file.Metadata().RowGroups[0].Columns[5].MetaData
			content[text.DataPageOffset+text.TotalCompressedSize-1] ^= 1
			s.replace(filesPart("d", 2), content)
		}, filesPart("d", 2)},
		"a part is there twice": {files, func(s *depot) { s.replace(filesPart("d", 3), s.read(filesPart("d", 2))) }, filesPart("d", 3)},
		"a part is another model's": {files, func(s *depot) {
			s.parseFiles(s.corpus, "e", "other")
			s.replace(filesPart("d", 0), s.read("e/model=other/"+path.Base(filesPart("e", 0))))
		}, filesPart("d", 0)},
		"a file has strayed in": {files, func(s *depot) { s.replace("d/model=m/copy.parquet", s.read(filesPart("d", 0))) }, "copy.parquet"},
	} {
		t.Run(name, func(t *testing.T) {
			onDiskAndInS3(t, func(s *depot) {
				c.make(s)
				c.harm(s)
				for command := range readers("", "") {
					s.want(exitFailed, readers(s.at("d"), s.at(command))[command], path.Base(c.names), "restore a lost or damaged part")
					if s.isComplete(command) {
						s.Errorf("%s wrote _SUCCESS", command)
					}
				}
				var last error
				for _, last = range sources.Rows(s.Context(), s.at("d")) {
				}
				if last == nil || !strings.Contains(last.Error(), path.Base(c.names)) {
					s.Errorf("sources.Rows ended with %v", last)
				}
			})
		})
	}
}

func TestEveryReaderGoesOnAndSaysWhatASoundFolderLacks(t *testing.T) {
	if testing.Short() {
		t.Skip("runs a hundred commands")
	}
	for name, c := range map[string]struct {
		make func(*depot)
		// says is in the warning. info is what that command says of the folder, and of each that is made from it.
		says, info string
		complete   bool
	}{
		"growing": {func(s *depot) {
			s.addParts("d", "a", "b")
			s.remove("d/model=m/_SUCCESS")
		}, "is not complete: it is still growing, or its run was stopped. So far it has 4 sentences in 2 parts", "not complete", false},
		"expired at its start": {func(s *depot) {
			s.drainNights("d", 3)
			s.remove(topicPart("d", 0), topicPart("d", 1))
		}, "has 2 sentences left, since 2 parts at its start expired", "offsets 0 to 3 of news partition 0", true},
		"behind the partition that it was reparsed from": {func(s *depot) {
			s.addParts("d", "a", "b")
			s.parseFiles(s.at("d"), "d", "new")
			s.addParts("d", "a")
		}, "behind the partition of model m: it has 4 sentences, and lacks 2", "model m has 2 sentences more", true},
		"behind a stream, by way of another reparse": {func(s *depot) {
			s.drainNights("d", 1)
			s.parseFiles(s.at("d"), "d", "new")
			s.parseFiles(s.at("d"), "d", "newer")
			s.drainNights("d", 2)
		}, "behind the partition of model m: it has 2 sentences, and lacks 4", "model m has 4 sentences more", true},
	} {
		t.Run(name, func(t *testing.T) {
			onDiskAndInS3(t, func(s *depot) {
				c.make(s)
				for command := range readers("", "") {
					args := readers(s.at("d"), s.at(command))[command]
					if command == "info" {
						s.want(exitDone, args, c.info)
						continue
					}
					if s.want(exitDone, args, c.says); !slices.Contains(args, "--out") {
						continue
					}
					if s.want(exitDone, []string{"info", s.at(command)}, c.info); s.isComplete(command) != c.complete {
						s.Errorf("after %s, _SUCCESS is there: %v", command, !c.complete)
					}
				}
			})
		})
	}
}

func TestAWholeFolderIsReadWithoutAWord(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.addParts("d", "a", "b")
	s.parseFiles(s.at("d"), "d", "new")
	s.addParts("d", "a")
	s.parseFiles(s.at("d"), "d", "new")
	s.addParts("d", "c")
	s.parseFiles(s.corpus, "d", "new") // takes up the files, and so is not behind
	for _, folder := range []string{s.at("d"), s.at("d/model=m"), "../../.ci/judges/released"} {
		if got := run(t, "", "match", "{}", folder); got.status != exitDone || got.stderr != "" {
			t.Errorf("%s: status %d: %s", folder, got.status, got.stderr)
		}
	}
}

func TestAGlobOfAllPartsIsCheckedAsTheirPartition(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.addParts("d", "a", "b", "c")
	s.remove(filesPart("d", 1))
	s.want(exitFailed, []string{"parse", s.at("d/model=m/*.parquet"), "--model=english-fast"}, path.Base(filesPart("d", 1))+" is missing")
}

func TestACopyNeedsLeaveToGoOnWithoutPartsThatExpiredUnread(t *testing.T) {
	if testing.Short() {
		t.Skip("loads a model many times")
	}
	const lost = "offsets 2 to 3 of news partition 0"
	for name, expire := range map[string]func(*depot){
		"the oldest parts": func(s *depot) { s.drainNights("d", 2); s.remove(topicPart("d", 0), topicPart("d", 1)) },
		"all parts":        func(s *depot) { s.drainNights("d", 1); s.remove(topicPart("d", 0), topicPart("d", 1)) },
		"as a released arcmill left the copies": func(s *depot) {
			s.drainNights("d", 2)
			s.remove(topicPart("d", 0), topicPart("d", 1))
			for _, out := range []string{"reparse", "compact"} {
				state := out + "/" + s.list(out)[0] + "/_arcmill/"
				for _, record := range s.list(state) {
					if strings.HasPrefix(record, "ends-") {
						s.remove(state + record)
					}
				}
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			onDiskAndInS3(t, func(s *depot) {
				command := func(name string) []string { return readers(s.at("d"), s.at(name))[name] }
				s.drainNights("d", 1)
				for _, name := range []string{"reparse", "compact", "match"} {
					s.want(exitDone, command(name))
				}
				expire(s)
				for _, name := range []string{"reparse", "compact"} {
					s.want(exitFailed, command(name), lost, "--skip-expired")
					s.want(exitDone, append(command(name), "--skip-expired"), lost)
				}
				s.want(exitDone, command("match"), "expired unread since its last run: "+lost)
				s.drainNights("d", 1)
				for _, name := range []string{"reparse", "compact", "match"} {
					s.want(exitDone, command(name))
					s.want(exitDone, []string{"info", s.at(name)}, strings.TrimSuffix(lost, " of news partition 0"))
				}
				s.want(exitDone, []string{"facts", s.at("reparse")}, "is missing", lost)
			})
		})
	}
}

func TestPartsThatExpireAfterTheyWereReadAreNoLoss(t *testing.T) {
	s := newDepot(t, t.TempDir())
	for night := range 3 {
		s.drainNights("d", 1)
		s.parseFiles(s.at("d"), "r", "m")
		s.parseFiles(s.at("r"), "again", "m")
		if s.remove(topicPart("d", night)); night > 0 {
			s.remove(filesPart("r", night-1))
		}
	}
	s.want(exitDone, []string{"info", s.at("again")}, "sentences   6", "no gaps")
}

func TestAReparseWithTheSameModelTakesUpTheTopic(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.drainNights("a", 2)
	s.parseFiles(s.at("a"), "b", "m")
	s.drainNights("b", 1)
	s.parseFiles(s.at("b"), "c", "m")
	s.drainNights("c", 1)
	s.want(exitDone, []string{"info", s.at("c")}, "sentences   8", "no gaps")
	if got := mustRun(t, "", "info", s.at("c")); strings.Contains(got, "--reading") {
		t.Errorf("there is no such flag:\n%s", got)
	}
}

func TestAReparseOfAReparseTakesUpTheTopicAfterPartsWereSkipped(t *testing.T) {
	s := newDepot(t, t.TempDir())
	for night := range 3 {
		s.drainNights("a", 1)
		if s.parseFiles(s.at("a"), "b", "m"); night == 0 {
			s.parseFiles(s.at("b"), "c", "m")
		}
	}
	s.remove(filesPart("b", 0), filesPart("b", 1))
	s.parse("c", "m", func(o sources.Options) pipeline.Source {
		o.SkipExpired = true
		return sources.Files([]string{s.at("b")}, o)
	})
	s.drainNights("c", 1)
	s.want(exitDone, []string{"info", s.at("c")}, "sentences   6", "missing     "+path.Base(filesPart("b", 1)))
}

func TestAReparseOfUnfinishedFilesIsNotCompleteButCanTakeThemUp(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.addParts("a", "a", "b")
	s.remove(filesPart("a", 1), "a/model=m/_SUCCESS")
	if s.parseFiles(s.at("a"), "b", "m"); s.isComplete("b") {
		t.Error("the reparse is marked complete")
	}
	s.parseFiles(s.corpus, "b", "m")
	s.want(exitDone, []string{"info", s.at("b")}, "complete since", "sentences   4", "no gaps")
}

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources"
)

// rootsOf is a query with one answer for each sentence.
func (s *depot) rootsOf(in string, flags ...string) []string {
	return append([]string{"match", "{$}=root", s.at(in), "--out", s.at("roots")}, flags...)
}

// wantEachLineOnce checks the folder roots against all sentences so far.
func (s *depot) wantEachLineOnce(complete bool) {
	s.Helper()
	type root struct {
		Text  string `parquet:"text"`
		Model string `parquet:"model,optional"`
	}
	var got, want []string
	for _, name := range s.list("roots") {
		if strings.HasSuffix(name, ".tmp") {
			s.Errorf("%s is left", name)
		} else if strings.HasSuffix(name, ".parquet") {
			content := s.read("roots/" + name)
			roots, err := parquet.Read[root](bytes.NewReader(content), int64(len(content)))
			tabletest.Check(s.T, err)
			for _, r := range roots {
				got = append(got, r.Model+": "+r.Text)
			}
		}
	}
	for line := range s.lines {
		want = append(want, fmt.Sprintf("m: Line %d", line+1))
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) || s.isComplete("roots") != complete {
		s.Fatalf("got %q for %d lines; _SUCCESS is there: %v", got, s.lines, s.isComplete("roots"))
	}
	s.want(exitDone, []string{"info", s.at("roots")}, fmt.Sprintf("matches     %d\n", s.lines))
}

// The three kinds of partition that a nightly job can follow. Each call adds some parts to the folder d.
var growers = map[string]func(*depot){
	"files":   func(s *depot) { s.addParts("d", "log", fmt.Sprint(s.lines), "log") },
	"a topic": func(s *depot) { s.drainNights("d", 2) },
	"a reparse": func(s *depot) {
		s.drainNights("live", 2)
		s.parseFiles(s.at("live"), "d", "m")
	},
}

func TestEachNightAddsWhatIsNewEvenIfTheInputIsCompacted(t *testing.T) {
	for name, grow := range growers {
		t.Run(name, func(t *testing.T) {
			onDiskAndInS3(t, func(s *depot) {
				// The copy's parts hold rows that were read and rows that were not, and then the original's do.
				for _, in := range []string{"d", "d", "small", "d", "small", "small"} {
					before := s.lines
					if grow(s); in == "small" {
						s.want(exitDone, []string{"compact", s.at("d"), "--out", s.at("small")})
					}
					s.want(exitDone, s.rootsOf(in), fmt.Sprintf("Wrote %d matches from %[1]d sentences", s.lines-before))
					s.wantEachLineOnce(true)
					if testing.Short() && in == "small" {
						break
					}
				}
				before := s.list("roots")
				s.want(exitDone, s.rootsOf("small"), "nothing new")
				if s.want(exitDone, s.rootsOf("d"), "nothing new"); !slices.Equal(s.list("roots"), before) {
					s.Errorf("the folder has become %q", s.list("roots"))
				}
			})
		})
	}
}

func TestShardsOfAQueryCompleteTogetherEvenWhenTheirCountChanges(t *testing.T) {
	onDiskAndInS3(t, func(s *depot) {
		s.addParts("d", "a", "b", "c", "d", "e", "f", "g", "h")
		if s.want(exitDone, s.rootsOf("d", "--shard=0/3"), "not complete yet"); s.isComplete("roots") {
			s.Error("one shard wrote _SUCCESS")
		}
		s.want(exitDone, s.rootsOf("d", "--shard=1/2"))
		// What has been read is scattered over the one part of the copy.
		s.want(exitDone, []string{"compact", s.at("d"), "--out", s.at("small")})
		s.want(exitDone, s.rootsOf("small", "--shard=0/2"))
		s.want(exitDone, s.rootsOf("small", "--shard=1/2", "--workers=1"))
		s.wantEachLineOnce(true)
	})
}

func TestAQueryBehindAStreamAddsItsPartsAndIsNeverComplete(t *testing.T) {
	s := newDepot(t, t.TempDir())
	for night := range 3 {
		s.drainNights("d", 1)
		if s.remove("d/model=m/_SUCCESS"); night > 0 {
			s.remove(topicPart("d", night-1))
		}
		s.want(exitDone, s.rootsOf("d"), "Wrote 2 matches")
		s.wantEachLineOnce(false)
	}
}

func TestAQueryGoesOnAfterLastPartsWereDeletedOnEitherSide(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.addParts("d", "a", "b", "c")
	s.want(exitDone, s.rootsOf("d", "--part-size=1"))
	s.remove(filesPart("d", 1), filesPart("d", 2))
	s.addParts("d", "d") // parses b and c again, into the same part as d
	s.want(exitDone, s.rootsOf("d"), "Wrote 2 matches")

	// This is what a kill leaves.
	const last = "matches-g00000-s00000-00000003.parquet"
	s.remove("roots/"+last, "roots/_SUCCESS")
	s.replace("roots/."+last+".KILLED.tmp", []byte("PAR1"))
	s.want(exitDone, s.rootsOf("d"), "Wrote 2 matches")
	s.wantEachLineOnce(true)

	s.remove("roots/matches-g00000-s00000-00000001.parquet")
	s.want(exitFailed, s.rootsOf("d"), "matches-g00000-s00000-00000001.parquet is missing")
}

func TestQueriesThatRaceOnOneFolderDoubleAndMixNothing(t *testing.T) {
	onDiskAndInS3(t, func(s *depot) {
		s.addParts("d", "a", "b", "c", "d")
		race := func(commands ...[]string) {
			var runs sync.WaitGroup
			for _, args := range commands {
				runs.Go(func() {
					if got := run(s.T, "", args...); got.status != exitDone && !strings.Contains(got.stderr, "another run is writing") && !strings.Contains(got.stderr, "mixed") {
						s.Errorf("%q: %s", args, got.stderr)
					}
				})
			}
			runs.Wait()
		}
		race(s.rootsOf("d", "--part-size=1"), s.rootsOf("d", "--part-size=1"), s.rootsOf("d"))
		s.wantEachLineOnce(true)

		race([]string{"facts", s.at("d"), "--out", s.at("either")}, []string{"match", "{}", s.at("d"), "--out", s.at("either")})
		if names := s.list("either"); len(names) != 3 || !s.isComplete("either") {
			s.Errorf("got %q", names)
		}
	})
}

func TestAFolderOfAnswersRefusesAllOthersWithTheCause(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.addParts("d", "a", "b")
	s.want(exitDone, s.rootsOf("d"))
	s.parseFiles(s.corpus, "other", "n")
	s.parseFiles(s.at("d"), "upgraded", "m")
	tabletest.Check(t, os.WriteFile(filepath.Join(s.corpus, "a.txt"), []byte("Changed\n"), 0o666))
	s.parseFiles(s.corpus, "anew", "m")
	s.replace("released/matches-00000.parquet", nil)
	s.replace("notes/todo.txt", nil)
	for says, args := range map[string][]string{
		"model m, but this run is from the output of model n, and answers are never mixed; give each model a folder of its own, as with --out 'matches/{model}'": s.rootsOf("other"),
		"was written as matches, but this run is as facts": {"facts", s.at("d"), "--out", s.at("roots")},
		"{$}=root, but this run is":                        {"match", "{}", s.at("d"), "--out", s.at("roots")},
		"was written without --tree":                       s.rootsOf("d", "--tree"),
		"with --min-confidence 0.5":                        s.rootsOf("d", "--min-confidence=0.5"),
		"this run is from standard input":                  {"match", "{$}=root", "-", "--out", s.at("roots")},
		"it lacks rows of":                                 s.rootsOf("upgraded"),
		"a.txt are not those that were read":               s.rootsOf("anew"),
		"an earlier arcmill, which kept no ledger":         {"match", "{}", s.at("d"), "--out", s.at("released")},
		"already holds todo.txt":                           {"match", "{}", s.at("d"), "--out", s.at("notes")},
		"was written as sentences":                         {"match", "{}", s.at("d"), "--out", s.at("other/model=n")},
		"holds no output of arcmill parse, but matches":    {"facts", s.at("roots")},
	} {
		s.want(exitFailed, args, says)
	}
	s.wantEachLineOnce(true)
	for in, model := range map[string]string{"d": "m", "other": "n"} {
		s.want(exitDone, []string{"facts", s.at(in), "--out", s.at("facts/{model}")}, "to "+s.at("facts/"+model)+".")
	}
}

func TestAReparseOfATopicIsNotAddedToTheAnswersOfItsOriginal(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.drainNights("d", 2)
	s.want(exitDone, s.rootsOf("d"))
	s.parseFiles(s.at("d"), "upgraded", "m")
	s.want(exitFailed, s.rootsOf("upgraded"), "is a reparse of rows that were read before")
}

func TestAnswersEndInTheModelAndTheKeptFields(t *testing.T) {
	s := newDepot(t, t.TempDir())
	s.replace("in.jsonl", []byte(`{"text":"One","url":"u","by":"b"}`+"\n"+`{"text":"Two","by":"=c"}`+"\n"))
	s.parse("d", "m", func(o sources.Options) pipeline.Source {
		o.Keep = "url,by"
		return sources.Files([]string{s.at("in.jsonl")}, o)
	})
	s.want(exitDone, []string{"match", "{$}", s.at("d"), "--to=jsonl"}, `,"model":"m","meta":{"url":"u","by":"b"}}`+"\n", `{"url":null,"by":"=c"}}`)
	s.want(exitDone, []string{"match", "{$}", s.at("d"), "--to=csv"}, ",model,meta_url,meta_by\n", `,"m","u","b"`+"\n", `,"m",,"'=c"`+"\n")

	rows := tabletest.Read(t, s.at("d"))
	lines := jsonLines(t, rows[0]) + jsonLines(t, rows[1])
	s.want(exitDone, s.rootsOf("d"))
	mustRun(t, lines, "match", "{$}", "-", "--out", s.at("piped"))
	type kept struct {
		URL *string `parquet:"url"`
		By  *string `parquet:"by"`
	}
	type answer struct {
		Model *string `parquet:"model"`
		Meta  kept    `parquet:"meta"`
	}
	for folder, model := range map[string]*string{"roots": new("m"), "piped": nil} {
		got, err := parquet.ReadFile[answer](s.at(folder + "/matches-g00000-s00000-00000000.parquet"))
		if want := []answer{{model, kept{new("u"), new("b")}}, {model, kept{nil, new("=c")}}}; err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", folder, got, err)
		}
	}
	rows[1].Meta = nil
	if got := run(t, lines+jsonLines(t, rows[1]), "match", "{$}", "-", "--to=csv"); got.status != exitFailed || !strings.Contains(got.stderr, "same --keep") {
		t.Errorf("rows with other fields: got %+v", got)
	}
}

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// episode is one job, from its first run to the check of its rows.
type episode struct {
	*soak
	tally
	ctx    context.Context
	number int
	random *rand.Rand
	// folder is the working folder of the runs. It has the input in corpus, and all that was ever input in whole.
	folder  string
	s3      *s3Server
	onS3    bool
	topic   *topic
	inGroup bool
	// model is 0 until the job moves to the new one.
	model int

	documents, rejects int
	// deleted are the rows of the parts that were deleted by age, by partition.
	deleted map[string][]string
	history []string
	// harmed says that parts have been taken away, so that a run may rightly call the output damaged.
	harmed bool
}

func newEpisode(s *soak, number int, random *rand.Rand) *episode {
	e := &episode{
		soak: s, tally: tally{faults: map[string]int{}}, number: number, random: random, folder: filepath.Join(s.scratch, fmt.Sprint("episode", number)),
		s3: startS3(), onS3: number%4 == 1 || number%4 == 2, inGroup: number%8 >= 2 && number%8 <= 5, deleted: map[string][]string{},
	}
	must(0, os.MkdirAll(e.path("corpus"), 0o777))
	must(0, os.MkdirAll(e.path("whole"), 0o777))
	return e
}

func (e *episode) String() string {
	if e.topic != nil {
		return "Kafka to " + e.location("parsed")
	}
	return "files to " + e.location("parsed")
}

func (e *episode) path(name string) string { return filepath.Join(e.folder, name) }

func (e *episode) location(name string) string {
	if e.onS3 {
		return "s3://" + bucket + "/" + name
	}
	return name
}

func (e *episode) note(format string, args ...any) {
	e.history = append(e.history, fmt.Sprintf(format, args...))
}

func (e *episode) fail(format string, args ...any) {
	fmt.Fprintln(os.Stderr, strings.Join(e.history, "\n"))
	panic(fmt.Sprintf("%s: %s", e, fmt.Sprintf(format, args...)))
}

// parse is the job's own command. Its parts are small, so that a run commits several.
func (e *episode) parse(out string) []string {
	input := []string{"corpus"}
	if e.topic != nil {
		input = []string{"kafka://" + e.broker.address + "/" + e.topic.name, "--drain", "--from", "jsonl", "--max-message-size", "100KB"}
		if e.inGroup {
			input = append(input, "--group", e.topic.name, "--session-timeout", "2s")
		}
	}
	return slices.Concat([]string{e.binary, "parse", "--out", e.location(out), "--part-size", "20KB"}, input, e.models[e.model])
}

// reparse is the nightly job, which parses the old model's rows with the new one.
func (e *episode) reparse() []string {
	return slices.Concat([]string{e.binary, "parse", e.location("parsed"), "--out", e.location("parsed"), "--part-size", "40KB"}, e.models[1])
}

func (e *episode) compact() []string {
	return []string{e.binary, "compact", e.location(e.partition("parsed")), "--out", e.location("compacted"), "--part-size", "60KB"}
}

// query is the nightly job that extracts, from the original or from its copy. It has one match for each sentence.
func (e *episode) query(in string) []string {
	return []string{e.binary, "match", "{$}", e.location(e.partition(in)), "--out", e.location("roots/model={model}"), "--part-size", "1KB"}
}

// partition is that of the present model in an output folder, which must have it.
func (e *episode) partition(out string) string {
	for _, file := range e.files("parsed", "settings.json") {
		if name := strings.Split(file, "/")[1]; strings.HasPrefix(name, "model=vote-") == (e.model == 1) {
			return out + "/" + name
		}
	}
	e.fail("the model has no partition")
	return ""
}

// busyCommand adds input, and picks a command that then has work to do.
func (e *episode) busyCommand() []string {
	e.addInput()
	pick := e.random.IntN(7)
	if pick > 3 {
		return e.parse("parsed")
	}
	switch e.calm(e.parse("parsed")...); {
	case pick == 0 && e.model == 0:
		return e.reparse()
	case pick == 1:
		return e.query("parsed")
	case pick == 2:
		e.calm(e.compact()...)
		return e.query("compacted")
	}
	return e.compact()
}

func (e *episode) play(count int) {
	var cancel context.CancelFunc
	e.ctx, cancel = context.WithCancel(context.Background())
	defer e.s3.Close()
	defer cancel()
	if e.number%2 == 1 {
		e.brokerUp.RLock()
		defer e.brokerUp.RUnlock()
		e.topic = e.broker.topic(fmt.Sprint("soak", e.number))
	}
	e.addInput()
	e.calm(e.parse("parsed")...)

	goal, change := count, 1+e.random.IntN(max(count-2, 1))
	if e.topic != nil && count > 1 {
		goal-- // the last fault ends the job
	}
	for e.total() < goal {
		if e.total() >= change && e.model == 0 {
			e.changeModel()
			continue
		}
		if e.topic != nil { // an episode that waits to kill the broker gets its turn here
			e.brokerUp.RUnlock()
			e.brokerUp.RLock()
		}
		f := e.pickFault()
		if e.note("-- %s", f.name); f.inject(e) {
			e.faults[f.name]++
		}
	}
	e.calm(e.parse("parsed")...)
	e.calm(e.compact()...)
	e.calm(e.query("parsed")...)
	e.checkRoots(e.check("parsed", "compacted"))

	// The job can also go on from the compacted copy.
	e.addInput()
	e.calm(e.parse("compacted")...)
	e.check("compacted")

	// And from a reparse with the same model in a new folder, which is the way to a new schema.
	e.calm(slices.Concat([]string{e.binary, "parse", e.location(e.partition("compacted")), "--out", e.location("upgraded")}, e.models[e.model])...)
	e.addInput()
	e.calm(e.parse("upgraded")...)
	e.rejects = -1
	e.rows += len(e.check("upgraded"))
	if e.topic != nil {
		e.recreateTopic(count > 1)
	}
	must(0, os.RemoveAll(e.folder))
}

// changeModel reparses what there is, and goes on with the new model. The old job may run once more in between.
func (e *episode) changeModel() {
	e.note("-- the model changes")
	if e.random.IntN(2) == 0 {
		e.calm(e.parse("parsed")...)
		e.check("parsed")
	}
	e.calm(e.reparse()...)
	if e.random.IntN(2) == 0 {
		e.addInput()
		e.calm(e.parse("parsed")...)
	}
	e.model, e.rejects = 1, -1 // a reparse leaves the rejects with the old partition
	e.faults["The model changes"]++
}

func (e *episode) recreateTopic(isFault bool) {
	if isFault {
		e.topic.recreate(e.documents)
		e.refused("created anew", e.parse("compacted")...)
		e.faults["The topic is created anew"]++
	}
	e.topic.client.Close()
	e.topic.aborting.Close()
}

package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// fault is one kind. Its function reports whether it hit, since a run may end before its signal.
type fault struct {
	name   string
	weight int
	inject func(*episode) bool
}

var (
	processFaults = []fault{
		{"SIGKILL", 12, signalled(os.Kill)},
		{"SIGTERM", 3, signalled(syscall.SIGTERM)},
		{"A run freezes, and another overtakes it", 3, freeze},
		{"Two runs race", 3, race},
		{"The disk is full", 2, fillDisk},
		{"A part is lost, and then restored", 2, losePart},
	}
	s3Faults = []fault{
		{"S3 fails a request", 2, passing(s3Fault{answer: unavailable})},
		{"S3 stores an upload, and its answer is lost", 3, passing(s3Fault{onlyUploads: true, answer: loseAnswer})},
		{"An upload is cut off", 2, passing(s3Fault{onlyUploads: true, answer: cutUpload})},
		{"S3 goes down", 3, outage},
	}
	fileFaults = []fault{
		{"A shard of another count is killed", 3, reshard},
		{"A file is caught mid-write", 2, catchMidWrite},
		{"A log is rotated", 2, rotate},
		{"A file is renamed, and later touched", 2, renameAndTouch},
		{"The spool folder is emptied", 1, emptySpool},
		{"A parsed file changes", 1, changeFile},
	}
	kafkaFaults = []fault{
		{"A transaction is aborted", 2, abortTransaction},
		{"A message is broken or too large", 2, sendBadMessage},
		{"Retention deletes parsed messages", 2, expireParsed},
		{"Retention deletes unparsed messages", 2, expireUnparsed},
		{"Old parts are deleted by age", 3, deleteOldParts},
		{"Parts expire before they are reparsed or compacted", 2, expireUnread},
	}
)

func (e *episode) pickFault() fault {
	faults := slices.Concat(processFaults, fileFaults)
	if e.topic != nil {
		// A broker is slow to start, so this one is rare.
		if e.number%14 == 11 && e.total() > 5 && e.faults[brokerKilled] == 0 {
			return fault{name: brokerKilled, inject: killBroker}
		}
		faults = slices.Concat(processFaults, kafkaFaults)
	}
	if e.onS3 {
		faults = append(faults, s3Faults...)
	}
	var urn []fault
	for _, f := range faults {
		urn = append(urn, slices.Repeat([]fault{f}, f.weight)...)
	}
	return urn[e.random.IntN(len(urn))]
}

func (e *episode) interrupt(signal os.Signal, command []string) bool {
	r := e.start(command...)
	sent := e.signalMidway(r, signal)
	_, succeeded := e.finish(r)
	return sent && !succeeded
}

func signalled(signal os.Signal) func(*episode) bool {
	return func(e *episode) bool { return e.interrupt(signal, e.busyCommand()) }
}

func freeze(e *episode) bool {
	command := e.busyCommand()
	frozen := e.start(command...)
	hit := e.signalMidway(frozen, stopSignal)
	e.calm(command...)
	_ = frozen.Process.Signal(continueSignal) // it may have ended
	e.finish(frozen)
	return hit
}

func race(e *episode) bool {
	command := e.busyCommand()
	first, second := e.start(command...), e.start(command...)
	e.finish(first)
	e.finish(second)
	return true
}

// fillDisk limits the size of a file, which also holds for the drafts of uploads.
func fillDisk(e *episode) bool {
	limit := fmt.Sprintf(`ulimit -f %d && exec "$@"`, 1+e.random.IntN(24))
	log, _ := e.finish(e.start(append([]string{"sh", "-c", limit, "sh"}, e.busyCommand()...)...))
	return strings.Contains(log, "file too large")
}

// passing makes a fault of S3 that a run has to outlast.
func passing(f s3Fault) func(*episode) bool {
	return func(e *episode) bool {
		command := e.busyCommand()
		if f.passes = e.random.IntN(40); f.onlyUploads {
			f.passes /= 8
		}
		return e.s3.during(f, func() { e.calm(command...) })
	}
}

func outage(e *episode) bool {
	command := append(e.busyCommand(), "--retry-for", "50ms")
	return e.s3.during(s3Fault{passes: e.random.IntN(80), lasts: true, answer: unavailable}, func() { e.finish(e.start(command...)) })
}

func reshard(e *episode) bool {
	e.addInput()
	count := 2 + e.random.IntN(2)
	return e.interrupt(os.Kill, append(e.parse("parsed"), "--shard", fmt.Sprintf("%d/%d", e.random.IntN(count), count)))
}

func zipped(content []byte) []byte {
	var file bytes.Buffer
	zip := gzip.NewWriter(&file)
	must(zip.Write(content))
	must(0, zip.Close())
	return file.Bytes()
}

func catchMidWrite(e *episode) bool {
	name, content := "corpus/app.jsonl", strings.Join(e.owed(6), "")
	if e.random.IntN(2) == 0 {
		name, content = "corpus/"+e.newID()+".jsonl.gz", string(zipped([]byte(content)))
	}
	cut := 1 + e.random.IntN(len(content)-1)
	e.appendTo(name, content[:cut])
	e.finish(e.start(e.parse("parsed")...))
	e.appendTo(name, content[cut:])
	e.rejects = -1 // the half record may be among them
	return true
}

func rotate(e *episode) bool {
	e.addInput()
	e.calm(e.parse("parsed")...)
	live, rotated := e.path("corpus/app.jsonl"), e.path(fmt.Sprintf("corpus/app-%04d.jsonl", e.documents))
	must(0, os.Rename(live, rotated))
	if e.random.IntN(2) == 0 {
		must(0, os.WriteFile(rotated+".gz", zipped(must(os.ReadFile(rotated))), 0o666))
		must(0, os.Remove(rotated))
	}
	return true
}

func renameAndTouch(e *episode) bool {
	e.addInput()
	e.calm(e.parse("parsed")...)
	renamed := e.path(fmt.Sprintf("corpus/renamed%d.txt", e.documents))
	if must(0, os.Rename(e.path(fmt.Sprintf("corpus/doc%d.txt", e.documents)), renamed)); e.random.IntN(2) == 0 {
		e.calm(e.parse("parsed")...)
	}
	must(0, os.Chtimes(renamed, time.Time{}, time.Now()))
	return true
}

// copies are the commands that copy the job's own partition.
func (e *episode) copies() [][]string {
	if e.model == 0 {
		return [][]string{e.compact(), e.reparse()}
	}
	return [][]string{e.compact()}
}

// losePart takes any part but the first of a stream, which for a topic would have expired. No reader may pass over that.
func losePart(e *episode) bool {
	e.addInput()
	e.calm(e.parse("parsed")...)
	parts := e.files(e.partition("parsed")+"/part-", ".parquet")
	at := e.random.IntN(len(parts))
	stream := parts[at][:strings.LastIndexByte(parts[at], '-')]
	if at == 0 || !strings.HasPrefix(parts[at-1], stream) {
		return false
	}
	e.without(parts[at:at+1], func() {
		for _, command := range append(e.copies(), e.query("parsed"), []string{e.binary, "info", e.location("parsed")}) {
			e.refused(filepath.Base(parts[at])+" is missing", command...)
		}
	})
	return true
}

// expireUnread takes all parts of a Kafka partition, of which the copies have only the older ones.
func expireUnread(e *episode) bool {
	e.catchUp()
	e.calm(e.compact()...)
	e.addInput()
	e.calm(e.parse("parsed")...)
	e.without(e.files(fmt.Sprintf("%s/part-%s-p00000", e.partition("parsed"), e.topic.name), ".parquet"), func() {
		for _, command := range e.copies() {
			e.refused("--skip-expired", command...)
		}
	})
	return true
}

// catchUp leaves no input that any partition has still to read.
func (e *episode) catchUp() {
	if e.calm(e.parse("parsed")...); e.model == 0 {
		e.calm(e.reparse()...)
	}
}

func emptySpool(e *episode) bool {
	e.catchUp()
	for _, file := range must(filepath.Glob(e.path("corpus/doc*"))) {
		must(0, os.Remove(file))
	}
	return true
}

func changeFile(e *episode) bool {
	e.addInput()
	e.calm(e.parse("parsed")...)
	file := e.path(fmt.Sprintf("corpus/doc%d.txt", e.documents))
	content := must(os.ReadFile(file))
	must(0, os.WriteFile(file, append([]byte("Changed. "), content...), 0o666))
	e.refused("has changed", e.parse("parsed")...)
	must(0, os.WriteFile(file, content, 0o666))
	return true
}

func (e *episode) anyPartition() int32 { return e.random.Int32N(partitions) }

func abortTransaction(e *episode) bool {
	e.topic.abort(e.anyPartition(), e.records(2)...)
	return true
}

func sendBadMessage(e *episode) bool {
	send(e.topic.client, e.anyPartition(), []string{`{"text": "cut`, strings.Repeat("x", 150_000)}[e.random.IntN(2)])
	if e.rejects >= 0 {
		e.rejects++
	}
	return true
}

func expireParsed(e *episode) bool {
	partition := e.anyPartition()
	end := send(e.topic.client, partition, e.owed(1)...)
	e.calm(e.parse("parsed")...)
	e.topic.expire(partition, end)
	return true
}

func expireUnparsed(e *episode) bool {
	e.calm(e.parse("parsed")...)
	partition := e.anyPartition()
	e.topic.expire(partition, send(e.topic.client, partition, e.records(2)...))
	e.refused("expired", e.parse("parsed")...)
	e.calm(append(e.parse("parsed"), "--skip-expired")...)
	return true
}

// deleteOldParts takes the oldest parts of each Kafka partition, or all, once the jobs downstream have them.
func deleteOldParts(e *episode) bool {
	e.catchUp()
	e.calm(e.compact()...)
	e.calm(e.query("parsed")...)
	folder, deleted := e.partition("parsed"), false
	for partition := range partitions {
		parts := e.files(fmt.Sprintf("%s/part-%s-p%05d", folder, e.topic.name, partition), ".parquet")
		for _, part := range parts[:min(e.random.IntN(2*len(parts)+1), len(parts))] {
			e.deleted[folder], deleted = append(e.deleted[folder], e.rowsOf(part)...), true
			e.remove(part)
		}
	}
	return deleted
}

const brokerKilled = "The broker is killed"

func killBroker(e *episode) bool {
	e.brokerUp.RUnlock()
	defer e.brokerUp.RLock()
	e.brokerUp.Lock()
	defer e.brokerUp.Unlock()
	e.addInput()
	r := e.start(e.parse("parsed")...)
	e.signalMidway(r, stopSignal)
	e.broker.kill()
	_ = r.Process.Signal(continueSignal) // it may have ended
	e.broker.start()
	e.finish(r)
	for partition := range int32(partitions) {
		e.topic.expire(partition, 0) // which waits until the partition has a leader
	}
	return true
}

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

var (
	subjects = []string{"The mayor", "She", "Our café", "Nobody here", "The two labs"}
	verbs    = []string{"wants to sell", "never found", "was told to paint", "bought", "is said to like"}
	objects  = []string{"the farm", "what we saw", "a naïve plan", "their results", "the man who called"}
)

// text has that many paragraphs of one sentence. Each ends in a long number, so that few words fill a batch.
func (e *episode) text(sentences int) string {
	var text strings.Builder
	for range sentences {
		pick := func(words []string) string { return words[e.random.IntN(len(words))] }
		fmt.Fprintf(&text, "%s %s %s at %s.\n\n", pick(subjects), pick(verbs), pick(objects), strings.Repeat(fmt.Sprint(e.random.Uint64()), 16))
	}
	return text.String()
}

func (e *episode) newID() string {
	e.documents++
	return fmt.Sprint("doc", e.documents)
}

// records are JSON with ids of their own. Now and then one fills several batches.
func (e *episode) records(count int) []string {
	records := make([]string, count)
	for i := range records {
		sentences := 1 + e.random.IntN(8)
		if e.random.IntN(40) == 0 {
			sentences = 150
		}
		records[i] = string(must(json.Marshal(map[string]string{"id": e.newID(), "text": e.text(sentences)}))) + "\n"
	}
	return records
}

// owed are records that the output must have in the end.
func (e *episode) owed(count int) []string {
	records := e.records(count)
	e.appendTo("whole/records.jsonl", strings.Join(records, ""))
	return records
}

func (e *episode) appendTo(name, content string) {
	file := must(os.OpenFile(e.path(name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666))
	must(file.WriteString(content))
	must(0, file.Close())
}

// addInput adds enough for a run to commit a few parts.
func (e *episode) addInput() {
	if e.topic != nil {
		// The last partition is idle for long stretches.
		for partition := range int32(partitions) {
			if partition < partitions-1 || e.random.IntN(6) == 0 {
				send(e.topic.client, partition, e.owed(2+e.random.IntN(4))...)
			}
		}
		return
	}
	e.appendTo("corpus/app.jsonl", strings.Join(e.owed(4), ""))
	for _, sentences := range []int{1 + e.random.IntN(10), 20 + e.random.IntN(100)} {
		name, text := e.newID()+".txt", e.text(sentences)
		e.appendTo("corpus/"+name, text)
		e.appendTo("whole/"+name, text)
	}
}

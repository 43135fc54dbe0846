// Soak runs the arcmill binary through seeded faults, and fails unless it ends with the rows of an undisturbed run.
//
// It plays episodes, each with its own input (files or a Kafka topic) and output (a folder or S3). In an episode the input
// keeps growing, while runs of parse, a nightly reparse, compact and a nightly query meet one fault after another, and halfway the job moves
// to a new model. Input that is really lost must give an error. The seed fixes the text and the order of the faults,
// but not the instruction at which a signal arrives. Run it with .ci/steps/soak.
package main

import (
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
)

// soak is what the episodes share.
type soak struct {
	binary, scratch string
	// models are the flags of the old model and the new. The new is an ensemble that segments as the old one does,
	// so that a reparsed sentence and one parsed from the input give the same row.
	models [2][]string
	broker *broker
	// brokerUp is shared by the episodes that read a topic, and taken whole by one that kills the broker.
	brokerUp sync.RWMutex
}

// tally is what some episodes did.
type tally struct {
	// faults counts those that hit, by kind.
	faults     map[string]int
	runs, rows int
}

func (t *tally) total() (total int) {
	for _, count := range t.faults {
		total += count
	}
	return total
}

func (t *tally) add(other tally) {
	t.runs, t.rows = t.runs+other.runs, t.rows+other.rows
	for kind, count := range other.faults {
		t.faults[kind] += count
	}
}

func main() {
	count := flag.Int("faults", 1000, "how many faults to inject")
	seed := flag.Uint64("seed", 1, "the seed")
	first := flag.Int("episode", 0, "the episode to start with, to repeat one that failed")
	width := flag.Int("parallel", 4, "how many episodes to play at once")
	flag.Parse()
	s := &soak{binary: os.Getenv("ARCMILL"), scratch: os.Getenv("SCRATCH")}
	if s.binary == "" || s.scratch == "" {
		log.Fatal("run this with .ci/steps/soak")
	}
	small, other := s.unzip("model/testdata/v1-dag.model.gz"), s.unzip("model/testdata/v1-threads.model.gz")
	s.models = [2][]string{{"--model", small}, {"--model", small, "--model", other}}
	s.broker = startBroker(filepath.Join(s.scratch, "kafka"))
	all, err := s.playAll(*count, *seed, *first, *width)
	if s.broker.kill(); err != nil {
		log.Fatal(err)
	}
	fmt.Println("| fault | times |\n|---|--:|")
	for _, kind := range slices.Sorted(maps.Keys(all.faults)) {
		fmt.Printf("| %s | %d |\n", kind, all.faults[kind])
	}
	fmt.Printf("\n%d faults of %d kinds in %d runs: none of %d rows was lost, doubled or changed\n", all.total(), len(all.faults), all.runs, all.rows)
}

// playAll plays on after an episode has failed, since the others may show more.
func (s *soak) playAll(count int, seed uint64, first, width int) (tally, error) {
	const longestEpisode = 25
	all, each := tally{faults: map[string]int{}}, min(max(count/4, 1), longestEpisode)
	var adding sync.Mutex
	var episodes errgroup.Group
	episodes.SetLimit(width)
	for number, left := first, count; left > 0; number, left = number+1, left-each {
		episodes.Go(func() (err error) {
			defer func() {
				if fault := recover(); fault != nil {
					err = fmt.Errorf("episode %d of seed %d failed: %v", number, seed, fault)
					log.Print(err)
				}
			}()
			e := newEpisode(s, number, rand.New(rand.NewPCG(seed, uint64(number))))
			e.play(min(each, left))
			adding.Lock()
			defer adding.Unlock()
			all.add(e.tally)
			log.Printf("episode %d, %s: %d faults so far", number, e, all.total())
			return nil
		})
	}
	err := episodes.Wait()
	return all, err
}

func (s *soak) unzip(path string) string {
	unzipped := filepath.Join(s.scratch, filepath.Base(path)+".model")
	must(0, os.WriteFile(unzipped, must(io.ReadAll(must(gzip.NewReader(must(os.Open(path)))))), 0o666))
	return unzipped
}

// must panics, which ends the episode and its runs.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Command parsers measures the family of parsers and rewrites the table in docs/papers.md. Run it from the checkout:
//
//	go run ./bench/parsers [-rows REGEXP]
//
// Models are kept in -work and reused, and the figures of rows that are not run stay as they are.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

const (
	resultsFile = "bench/parsers/results.json"
	page        = "docs/papers.md"
)

func main() {
	var b bench
	pattern := flag.String("rows", "", `run only the rows whose name, such as "Danish: svm dag", matches this regexp`)
	flag.StringVar(&b.work, "work", filepath.Join(os.TempDir(), "arcmill-parsers"), "folder for models and parses; empty it to train again")
	flag.StringVar(&b.corpora, "corpora", cmp.Or(os.Getenv("ARCMILL_CORPORA"), "../shared/data"), "folder of the corpora")
	flag.Parse()
	if err := b.run(*pattern); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(pattern string) error {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	all := slices.Concat(danishRows(), ensembleRows("Turkish", "tr-imst"), ensembleRows("Hungarian", "hu-szeged"), adaptationRows())
	chosen := slices.DeleteFunc(slices.Clone(all), func(r row) bool { return !wanted.MatchString(r.name()) })
	if len(chosen) == 0 {
		return fmt.Errorf("no row matches %q", pattern)
	}
	if err := b.build(); err != nil {
		return err
	}
	for _, r := range chosen {
		result, err := b.measure(r)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name(), err)
		}
		log.Printf("%s: %+v", r.name(), result)
		if err := publish(all, r, result); err != nil {
			return err
		}
	}
	return nil
}

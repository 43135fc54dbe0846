package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
)

const (
	tableStart = "<!-- Written by go run ./bench/parsers -->\n"
	tableEnd   = "<!-- End of the table -->\n"
)

// publish stores one row's figures and rewrites the table.
func publish(all []row, measured row, found result) error {
	results := map[string]result{}
	data, err := os.ReadFile(resultsFile)
	if err == nil {
		err = json.Unmarshal(data, &results)
	}
	if err != nil {
		return fmt.Errorf("reading %s: %w", resultsFile, err)
	}
	results[measured.name()] = found
	if data, err = json.MarshalIndent(results, "", "  "); err != nil {
		return err
	}
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(text), tableStart)
	_, after, marked := strings.Cut(rest, tableEnd)
	if !marked {
		return fmt.Errorf("%s lacks the comments that mark the table", page)
	}
	return errors.Join(
		os.WriteFile(resultsFile, append(data, '\n'), 0o644),
		os.WriteFile(page, []byte(before+tableStart+table(all, results)+tableEnd+after), 0o644),
	)
}

// table leaves out the times, which come from a single run.
func table(all []row, results map[string]result) string {
	text := "\n| data | parser | LAS | unlabelled F | labelled F | `[…]` F | `ref` F |\n|---|---|--:|--:|--:|--:|--:|\n"
	for _, r := range all {
		found, measured := results[r.name()]
		if !measured {
			text += fmt.Sprintf("| %s | %s | not run | | | | |\n", r.data, r.parser)
			continue
		}
		text += fmt.Sprintf("| %s | %s |", r.data, r.parser)
		for _, score := range []float64{found.LAS, found.Unlabelled, found.Labelled, found.Secondary, found.Anaphoric} {
			if score > 0 {
				text += fmt.Sprintf(" %.2f", score)
			}
			text += " |"
		}
		text += "\n"
	}
	return text + "\n"
}

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type bench struct{ work, corpora string }

// result holds a row's figures. Scores are in per cent, and times are processor time on one core.
type result struct {
	LAS        float64 `json:"las"`
	Unlabelled float64 `json:"unlabelled_f"`
	Labelled   float64 `json:"labelled_f"`
	// Secondary and Anaphoric are F on the Danish arcs labelled [...] and ref.
	Secondary       float64 `json:"secondary_f,omitempty"`
	Anaphoric       float64 `json:"anaphoric_f,omitempty"`
	WordsPerSecond  float64 `json:"words_per_second"`
	TrainingSeconds float64 `json:"training_seconds"`
}

func (b *bench) path(name string) string { return filepath.Join(b.work, name) }

func (b *bench) build() error {
	if err := os.MkdirAll(b.work, 0o755); err != nil {
		return err
	}
	if output, err := exec.Command("go", "build", "-o", b.path("arcmill"), "./cmd/arcmill").CombinedOutput(); err != nil {
		return fmt.Errorf("building arcmill: %w\n%s", err, output)
	}
	return nil
}

func (b *bench) expand(arg string) string {
	return strings.NewReplacer("$CORPORA", b.corpora, "$WORK", b.work).Replace(arg)
}

// arcmill runs a command on one core, and returns its output and its processor time in seconds.
func (b *bench) arcmill(line string) ([]byte, float64, error) {
	cmd := exec.Command(b.path("arcmill"))
	for arg := range strings.FieldsSeq(line) {
		cmd.Args = append(cmd.Args, b.expand(arg))
	}
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOMAXPROCS=1"), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, 0, fmt.Errorf("arcmill %s: %w", line, err)
	}
	return output, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), nil
}

// train makes a model unless it is there, and returns the seconds that it took.
func (b *bench) train(m model) (seconds float64, err error) {
	for _, needed := range m.needs {
		if _, err := b.train(needed); err != nil {
			return 0, err
		}
	}
	record := b.path(m.name + ".seconds")
	if text, err := os.ReadFile(record); err == nil {
		err = json.Unmarshal(text, &seconds)
		return seconds, err
	}
	// A run that went on from a checkpoint would report too short a time.
	if err := os.RemoveAll(b.path(m.name + ".model.checkpoint")); err != nil {
		return 0, err
	}
	report, seconds, err := b.arcmill(m.args + " --out $WORK/" + m.name + ".model")
	if err != nil {
		return 0, err
	}
	fmt.Print(string(report))
	return seconds, os.WriteFile(record, fmt.Append(nil, seconds), 0o644)
}

func (b *bench) measure(r row) (result, error) {
	var found result
	parse := "parse --quiet --workers 1 " + r.flags
	for _, m := range r.models {
		seconds, err := b.train(m)
		if err != nil {
			return found, err
		}
		found.TrainingSeconds += math.Round(seconds)
		parse += " --model $WORK/" + m.name + ".model"
	}
	parsed, seconds, err := b.timeParse(parse, r.input)
	if err != nil {
		return found, err
	}
	if err := os.WriteFile(b.path("parsed.conllu"), parsed, 0o644); err != nil {
		return found, err
	}
	output, _, err := b.arcmill("eval --json --parsed $WORK/parsed.conllu " + r.gold)
	if err != nil {
		return found, err
	}
	words, err := found.read(output)
	found.WordsPerSecond = math.Round(words / seconds)
	return found, err
}

// timeParse returns the parse of the input and its time. It takes the difference between one copy of the input and
// several, which leaves out loading the models.
func (b *bench) timeParse(parse, input string) ([]byte, float64, error) {
	parsed, once, err := b.arcmill(parse + " " + input)
	if err != nil {
		return nil, 0, err
	}
	text, err := os.ReadFile(b.expand(input))
	if err != nil {
		return nil, 0, err
	}
	more, repeated := int(math.Ceil(2/max(once, 0.05))), "repeated"+filepath.Ext(input)
	if err := os.WriteFile(b.path(repeated), slices.Repeat(append(text, '\n'), 1+more), 0o644); err != nil {
		return nil, 0, err
	}
	_, all, err := b.arcmill(parse + " $WORK/" + repeated)
	return parsed, (all - once) / float64(more), err
}

type count struct{ F, Right, Gold, System float64 }

// read takes the scores from eval's report, and returns the number of gold words.
func (r *result) read(output []byte) (words float64, err error) {
	var report struct {
		UD    map[string]count
		Graph struct {
			Labelled, Unlabelled count
			ByLabel              map[string]count `json:"by_label"`
		}
	}
	if err := json.Unmarshal(output, &report); err != nil {
		return 0, err
	}
	r.LAS, r.Unlabelled, r.Labelled = report.UD["LAS"].F, report.Graph.Unlabelled.F, report.Graph.Labelled.F
	var right, all float64
	for label, c := range report.Graph.ByLabel {
		if strings.HasPrefix(label, "[") {
			right, all = right+c.Right, all+c.Gold+c.System
		}
	}
	if all > 0 {
		r.Secondary, r.Anaphoric = math.Round(20000*right/all)/100, report.Graph.ByLabel["ref"].F
	}
	return report.UD["LAS"].Gold, nil
}

// Package answers keeps a folder of facts or matches in step with the partition that they come from, its source.
//
// The folder is written by the protocol of package output, as a reparse is: its inputs are the source's parts, and each
// of its own parts says which of those it has read. So a run reads only the parts that are new, and may be killed.
package answers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"regexp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/base/rowsettings"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
)

// Options describe the answers, and say where they go.
type Options struct {
	Location string
	// Kind is "facts" or "matches".
	Kind string
	// Settings are all that shapes the answers, apart from the source.
	Settings map[string]string
	// Empty gives a Parquet file with the answers' columns, and no rows.
	Empty output.Ending
	// The run reads only share Shard, counted from 0, of Shards shares of the source's parts. Zeros mean all of them.
	Shard, Shards int
	Store         store.Options
}

// Folder is open for one run. One goroutine uses it at a time.
type Folder struct {
	// Tasks are the parts that this run has to read, in order.
	Tasks []*Task
	// Lost is what has expired in the source since the last run, unread.
	Lost []ledger.Range
	// IsBare says that no other run will give the folder a part. It needs one even without answers, to be a table.
	IsBare bool

	options Options
	table   *output.Table
	// source is nil for rows on standard input.
	source *reading.Snapshot
	claim  *output.Claim
}

// Open refuses a folder that holds anything but these answers, and finds out what it lacks.
// Without a source the rows cannot be told from earlier ones, so the folder must be new.
func Open(ctx context.Context, source *reading.Snapshot, o Options) (f *Folder, err error) {
	f = &Folder{options: o, source: source}
	settings, model := ledger.Settings{ledger.AnswersSetting: o.Kind, ledger.InputSetting: "standard input"}, ""
	if maps.Copy(settings, o.Settings); source != nil {
		model, settings[ledger.InputSetting] = source.Model, ledger.ReparseInput(source.Model)
		for name, value := range rowsettings.Canonical(source.Terms.Settings()) {
			if slices.Contains(rowsettings.Names, name) {
				settings["parse --"+name] = value
			}
		}
	}
	if f.table, err = output.OpenAnswers(o.Location, model, settings, o.Empty, o.Store); err != nil {
		return nil, err
	}
	if err := f.check(ctx, settings); err != nil {
		return nil, err
	}
	if source == nil {
		f.claim, f.IsBare = f.table.ClaimAt(ledger.PartName{Stream: f.table.ShardStream(0, 0)}), true
		return f, nil
	}
	if err := f.plan(ctx); err != nil {
		// If a run with other settings has just got in first, that is the better thing to say.
		return nil, cmp.Or(f.check(ctx, settings), err)
	}
	return f, nil
}

func (f *Folder) String() string { return f.table.String() }

// check lists the folder before it reads the terms, because another run records them before it writes anything else.
func (f *Folder) check(ctx context.Context, ours ledger.Settings) error {
	t := f.table
	names, err := t.Store.List(ctx)
	if err == nil {
		t.Terms, err = t.ReadTerms(ctx)
	}
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w", t, err)
	}
	if !t.Terms.Exist() {
		return f.checkEmpty(names)
	}
	theirs := t.Terms.First
	for _, name := range slices.Concat([]string{ledger.AnswersSetting, ledger.InputSetting}, slices.Sorted(maps.Keys(theirs)), slices.Sorted(maps.Keys(ours))) {
		if theirs[name] == ours[name] {
			continue
		}
		wayOut := "run it as before, give another --out, or delete that folder"
		if name == ledger.InputSetting && theirs.IsReparse() && ours.IsReparse() {
			wayOut = fmt.Sprintf("give each model a folder of its own, as with --out '%s/%s', where %[2]s becomes the model's id", f.options.Kind, ModelPlaceholder)
		}
		return fmt.Errorf("%s was written %s, but this run is %s, and answers are never mixed; %s",
			t, printable.Line(theirs.Describe(name)), printable.Line(ours.Describe(name)), wayOut)
	}
	if f.source == nil {
		return fmt.Errorf("%s already holds %s, and rows on standard input cannot be told from those; give another --out, or delete that folder", t, f.options.Kind)
	}
	return nil
}

// ModelPlaceholder stands for the source's model in the location that the user gives.
const ModelPlaceholder = "{model}"

var releasedPart = regexp.MustCompile(`^(facts|matches)-\d{5}\.parquet$`)

func (f *Folder) checkEmpty(names []string) error {
	if slices.ContainsFunc(names, releasedPart.MatchString) {
		return fmt.Errorf("%s already holds answers of an earlier arcmill, which kept no ledger of the parts that it had read, "+
			"so nothing can be added to them; give another --out, or delete that folder", f)
	}
	// Readers pass over hidden files, such as the draft of a killed run.
	if at := slices.IndexFunc(names, func(name string) bool { return name[0] != '.' && name != ledger.StateFolder }); at >= 0 {
		return fmt.Errorf("%s already holds %s, and answers are never mixed with other files; give another --out, or delete that folder", f, printable.Line(names[at]))
	}
	return nil
}

// plan finds the Tasks. The claim is made on the same ledger, so it is lost if that ledger is out of date.
func (f *Folder) plan(ctx context.Context) error {
	t, o := f.table, f.options
	for f.claim == nil {
		held, tasks, err := f.remaining(ctx)
		if err != nil {
			return err
		}
		if f.Lost, err = t.Follow(ctx, f.source, held); err != nil {
			return err
		}
		f.IsBare = len(held.Parts)+len(tasks) == 0 && o.Shard == 0
		// The share goes by the name alone, so that a part keeps its shard when others come and go.
		f.Tasks = slices.DeleteFunc(tasks, func(task *Task) bool {
			return xxhash.Sum64String(task.Part.File)%uint64(max(o.Shards, 1)) != uint64(o.Shard)
		})
		if len(f.Tasks) == 0 && !f.IsBare {
			return nil
		}
		sharding, err := f.sharding(ctx)
		if err != nil {
			return err
		}
		if err := t.Probe(ctx); err != nil {
			return err
		}
		// Before the claim, which may write the empty parts that seal earlier shards, with this run's columns.
		if err := t.Bind(ctx); err != nil {
			return err
		}
		if f.claim, err = t.ClaimShard(ctx, held, sharding, o.Shard); err != nil {
			return err
		}
	}
	if f.claim.Lost() {
		return f.overtaken()
	}
	return t.MarkIncomplete(ctx)
}

// sharding includes the source's identity. A compacted copy has the same rows under other names, and so in other shares.
func (f *Folder) sharding(ctx context.Context) (ledger.Sharding, error) {
	if f.options.Shards <= 1 {
		return ledger.Sharding{Count: 1}, nil
	}
	identity, err := store.ReadAll(ctx, f.source.State(), ledger.IdentityFile)
	if errors.Is(err, fs.ErrNotExist) { // it has expired
		err = nil
	}
	return ledger.Sharding{Count: f.options.Shards, Inputs: fmt.Sprintf("%016x", xxhash.Sum64(identity))}, err
}

// remaining reads the ledger, and gives what is left to do for all shards.
func (f *Folder) remaining(ctx context.Context) (*ledger.Ledger, []*Task, error) {
	held, err := f.table.Ledger(ctx)
	if err != nil {
		return nil, nil, err
	}
	// Another run may have read parts that came after this one's snapshot.
	listed, err := f.source.AllPartNames(ctx)
	if err != nil {
		return nil, nil, err
	}
	tasks, err := tasksFor(f.source, listed, held)
	if err != nil {
		err = fmt.Errorf("%s is not what the %s in %s came from: %w; go on from the partition that they came from, or give another --out",
			f.source, f.options.Kind, f, err)
	}
	return held, tasks, err
}

// NextPart starts a part. The parts must be committed in the order in which they were started.
func (f *Folder) NextPart() (*output.Draft, *output.Contents) { return f.claim.NextPart() }

// Commit publishes a part, unless another run has got in first.
func (f *Folder) Commit(ctx context.Context, draft *output.Draft, contents *output.Contents) error {
	if err := draft.Commit(ctx, contents, func(output.Commit) {}); err != nil || !f.claim.Lost() {
		return err
	}
	// The winner may have finished just before this run removed _SUCCESS.
	if f.source != nil {
		if _, err := f.Finish(ctx); err != nil {
			return err
		}
	}
	return f.overtaken()
}

func (f *Folder) overtaken() error {
	return fmt.Errorf("another run is writing to %s, so this one stops and nothing is doubled; "+
		"run it again when the other has ended, and give all shards of a run the same input and count", f)
}

// Finish follows the last commit. It returns the number of parts that other shards have still to read.
// If there are none, and the source is complete, it writes _SUCCESS.
func (f *Folder) Finish(ctx context.Context) (left int, err error) {
	if f.source == nil {
		held, err := f.table.Ledger(ctx)
		if err != nil {
			return 0, err
		}
		return 0, f.table.MarkComplete(ctx, held)
	}
	held, tasks, err := f.remaining(ctx)
	if err != nil || len(tasks) > 0 || len(held.Parts) == 0 {
		f.table.Tidy(ctx)
		return len(tasks), err
	}
	return 0, f.table.CatchUp(ctx, held)
}

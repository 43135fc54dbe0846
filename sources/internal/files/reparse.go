package files

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
)

// earlierOutput returns the partition to parse again if the location is an output folder or a partition, or else nil.
func (s *Source) earlierOutput(ctx context.Context, location string) (*ledger.Partition, error) {
	remote := store.IsS3(location)
	if info, err := os.Stat(location); !remote && (err != nil || !info.IsDir()) {
		return nil, nil
	}
	partitions, err := ledger.Partitions(ctx, location, s.Store)
	if errors.Is(err, ledger.ErrNoOutput) || remote && (errors.Is(err, ledger.ErrForeign) || errors.Is(err, fs.ErrNotExist)) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var recorded ledger.Settings
	if s.Table != nil {
		if recorded, err = s.Table.Recorded(ctx); err != nil {
			return nil, err
		}
	}
	if !sameFolder(partitions[0].String(), location) {
		others := s.besideOutput(ctx, location)
		if recorded[ledger.InputSetting] == inputKind && sameFolder(location, s.Table.Root) && (len(others) > 0 || s.hadInputIn(ctx, location)) {
			return nil, nil // the output lies beside its input
		}
		if len(others) > 0 {
			return nil, fmt.Errorf("%s holds both output and other files, such as %s; name those files, or a partition such as %s",
				location, others[0].Source, partitions[len(partitions)-1])
		}
	}
	// A run that goes on keeps to its partition, even if a newer one has been completed since.
	for _, p := range partitions {
		if recorded[ledger.InputSetting] == ledger.ReparseInput(p.Model) && !s.isTarget(p) {
			return p, nil
		}
	}
	if partitions = slices.DeleteFunc(partitions, s.isTarget); len(partitions) == 0 {
		return nil, fmt.Errorf("%s is the output itself; to parse it again give another --model or --out", s.Table)
	}
	return ledger.Newest(partitions)
}

// besideOutput lists the files of an output folder that are not output. A failure shows when the output is read.
func (s *Source) besideOutput(ctx context.Context, location string) []input.File {
	if !store.IsS3(location) {
		files, _ := input.Expand([]string{location}, location)
		return files
	}
	remote := &objects{options: s.Store}
	_ = remote.add(ctx, location, location)
	return remote.files()
}

// hadInputIn tells a spool that has been emptied, and holds only its output, from an output folder that was named by mistake.
func (s *Source) hadInputIn(ctx context.Context, folder string) bool {
	if !store.IsS3(folder) {
		folder, _ = identifyFile(input.File{Path: folder})
	}
	held, err := s.Table.Ledger(ctx)
	if err != nil {
		return false
	}
	for _, span := range held.Inputs {
		if strings.HasPrefix(filepath.ToSlash(span.Path), strings.TrimSuffix(filepath.ToSlash(folder), "/")+"/") {
			return true
		}
	}
	return false
}

func (s *Source) isTarget(p *ledger.Partition) bool {
	return s.Table != nil && sameFolder(p.String(), s.Table.String())
}

func sameFolder(a, b string) bool {
	if strings.TrimSuffix(a, "/") == strings.TrimSuffix(b, "/") {
		return true
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// earlierParts returns nil unless the files are parts of an output, as a glob gives them.
// Read as plain Parquet records they would lose their ids and offsets.
func (s *Source) earlierParts(ctx context.Context, files []input.File) (*corpus, error) {
	var first *ledger.Partition
	var names []string
	for _, file := range files {
		if isStream(file) || input.FormatOf(file, s.Options) != "parquet" {
			continue
		}
		// To look costs requests in S3, so there it is left to files that lie where parts do.
		if store.IsS3(file.Path) && !strings.Contains(file.Path, "/model=") {
			continue
		}
		// Whatever is wrong with a file that is not ours, reading it will say.
		if found, err := ledger.Partitions(ctx, file.Path, s.Store); err == nil && first == nil {
			first = found[0]
		} else if err != nil {
			continue
		}
		if folderOf(file.Path) == folderOf(first.String()) {
			names = append(names, filepath.Base(file.Path))
		}
	}
	if first == nil {
		return nil, nil
	}
	if len(names) < len(files) {
		return nil, fmt.Errorf("%s is an earlier output, and must be the only input; name it alone, or leave it out", folderOf(first.String()))
	}
	if s.Table != nil && sameFolder(folderOf(first.String()), s.Table.String()) {
		return nil, fmt.Errorf("%s is the output itself; to parse it again give another --model or --out", s.Table)
	}
	picked, err := reading.OpenParts(ctx, first, names, s.Store)
	if err != nil {
		return nil, err
	}
	return s.reparse(ctx, picked)
}

func folderOf(file string) string {
	if store.IsS3(file) {
		return file[:strings.LastIndexByte(file, '/')]
	}
	return filepath.Dir(file)
}

// reparse makes an input of each part.
func (s *Source) reparse(ctx context.Context, earlier *reading.Snapshot) (*corpus, error) {
	if s.Options.Keep != "" && !slices.Equal(s.Options.MetaNames(), earlier.MetaNames()) {
		return nil, fmt.Errorf("%s has the kept fields %q, and a reparse passes on just those; leave --keep out, or parse the original input", earlier, earlier.MetaNames())
	}
	if s.Options.DateField != "" {
		s.Log.Warn("a reparse keeps the dates that the rows have, so nothing comes of --date-field")
	}
	parts, err := output.PlanReparse(ctx, earlier, s.Table, s.SkipExpired)
	if err != nil {
		return nil, err
	}
	for _, note := range earlier.Notes() {
		s.Log.Warn(note)
	}
	all := &corpus{settings: ledger.Settings{ledger.InputSetting: ledger.ReparseInput(earlier.Model)}, names: []string{earlier.Model}}
	stored, places := storedRows{earlier: earlier, parts: parts, byLine: earlier.Terms.Settings().IsByLine()}, map[string]int{}
	for i, part := range parts {
		// Words stand in for bytes in the progress bar.
		all.files = append(all.files, input.File{Path: part.Entry.File, Source: part.Source, Size: part.Size})
		places[part.Entry.File], stored.byLine = i, stored.byLine || part.Entry.IsByLine()
	}
	all.identify = func(file input.File) (string, ledger.Stamp) { return "", parts[places[file.Path]].Stamp }
	all.items = func(ctx context.Context, file input.File) iter.Seq2[input.Item, error] {
		return stored.pieces(ctx, places[file.Path], file.Edition)
	}
	return all, nil
}

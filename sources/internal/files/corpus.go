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
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
)

// inputKind is what an output records of this source, unless it parses an earlier output.
const inputKind = ledger.FilesInput

// corpus is all the inputs of a run, over all its shards: either raw files, or the parts of an earlier output.
type corpus struct {
	files []input.File
	// raw says that they are not parts. Parts bring their own settings.
	raw      bool
	settings ledger.Settings
	// remote has the files that are in S3.
	remote *objects
	// names are what the files' sources were derived from.
	names []string
	// identify gives a file's real path, if it has one, and its stamp.
	identify func(input.File) (string, ledger.Stamp)
	// items are the same whenever the content and settings are.
	items func(context.Context, input.File) iter.Seq2[input.Item, error]
}

func isStream(file input.File) bool { return file.Size < 0 }

func (s *Source) list(ctx context.Context) (*corpus, error) {
	for _, pattern := range s.Patterns {
		earlier, err := s.earlierOutput(ctx, pattern)
		if err != nil {
			return nil, err
		}
		if earlier == nil {
			continue
		}
		if len(s.Patterns) > 1 {
			return nil, fmt.Errorf("%s is an earlier output, and must be the only input", pattern)
		}
		checked, err := reading.Open(ctx, earlier, s.Store)
		if err != nil {
			return nil, err
		}
		return s.reparse(ctx, checked)
	}
	remote := &objects{options: s.Store}
	files, err := s.expand(ctx, remote)
	if err != nil {
		return nil, err
	}
	if parts, err := s.earlierParts(ctx, files); parts != nil || err != nil {
		return parts, err
	}
	return &corpus{
		files: files, raw: true, remote: remote, names: s.Patterns,
		identify: func(file input.File) (string, ledger.Stamp) {
			if store.IsS3(file.Path) {
				return file.Source, remote.stamp(file)
			}
			return identifyFile(file)
		},
		items: func(ctx context.Context, file input.File) iter.Seq2[input.Item, error] {
			if store.IsS3(file.Path) {
				file.Content = remote.open(ctx, file)
				return rejectIfArchived(file, input.Read(file, nil, s.Options))
			}
			return input.Read(file, s.Stdin, s.Options)
		},
	}, nil
}

// expand lists the files on disk and in S3. To find none is an error on the first run alone: later it is a spool that was emptied.
func (s *Source) expand(ctx context.Context, remote *objects) ([]input.File, error) {
	out, outDir := "", ""
	if s.Table != nil {
		out = s.Table.Root
	}
	if !store.IsS3(out) {
		outDir = out
	}
	files, nothing := input.Expand(slices.DeleteFunc(slices.Clone(s.Patterns), store.IsS3), outDir)
	if nothing != nil && !errors.Is(nothing, input.ErrNoMatch) {
		return nil, nothing
	}
	for _, pattern := range slices.Sorted(slices.Values(s.Patterns)) {
		if !store.IsS3(pattern) {
			continue
		}
		if err := remote.add(ctx, pattern, out); errors.Is(err, input.ErrNoMatch) {
			nothing = err
		} else if err != nil {
			return nil, err
		}
	}
	files = append(files, remote.files()...)
	if nothing == nil && len(files) == 0 {
		nothing = fmt.Errorf("%s: no files to parse; hidden files and the output are left out", strings.Join(s.Patterns, ", "))
	}
	if nothing == nil || s.Table == nil {
		return files, nothing
	}
	if recorded, err := s.Table.Recorded(ctx); err != nil || recorded == nil {
		return nil, errors.Join(err, nothing)
	}
	s.Log.Warn("an input has no files now", "detail", nothing.Error())
	return files, nil
}

// isGone reports whether there is surely no file any more at a path that identify once gave.
func (c *corpus) isGone(path string) bool {
	if store.IsS3(path) {
		return c.remote.isGone(path)
	}
	_, err := os.Stat(path)
	return path != "" && errors.Is(err, fs.ErrNotExist)
}

// identifyFile gives zeros for what it cannot find out. Reading the file then reports the cause.
func identifyFile(file input.File) (path string, stamp ledger.Stamp) {
	if isStream(file) {
		return "", ledger.Stamp{Size: -1}
	}
	if absolute, err := filepath.Abs(file.Path); err == nil {
		path, _ = filepath.EvalSymlinks(absolute)
	}
	if !utf8.ValidString(path) { // JSON would change it
		path = ""
	}
	if info, err := os.Stat(file.Path); err == nil {
		stamp = ledger.Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: changeTime(file.Path)}
	}
	return path, stamp
}

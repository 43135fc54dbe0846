package files

import (
	"context"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
)

// corpus is all the inputs of a run, over all its shards: either files, or the parts of an earlier output.
type corpus struct {
	files    []input.File
	settings output.Settings
	// names are what the files' sources were derived from.
	names []string
	// identify gives a file's real path, if it has one, and its stamp.
	identify func(input.File) (string, output.Stamp)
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
		names, err := earlier.PartNames(ctx)
		if err != nil {
			return nil, err
		}
		return s.reparse(ctx, earlier, names)
	}
	outDir := ""
	if s.Table != nil && !store.IsS3(s.Table.Root) {
		outDir = s.Table.Root
	}
	files, err := input.Expand(s.Patterns, outDir)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s: no files to parse; hidden files and the output are left out", strings.Join(s.Patterns, ", "))
	}
	if parts, err := s.earlierParts(ctx, files); parts != nil || err != nil {
		return parts, err
	}
	return &corpus{
		files: files, settings: output.InputSettings("files", s.Options), names: s.Patterns, identify: identifyFile,
		items: func(_ context.Context, file input.File) iter.Seq2[input.Item, error] {
			return input.Read(file, s.Stdin, s.Options)
		},
	}, nil
}

// identifyFile gives zeros for what it cannot find out. Reading the file then reports the cause.
func identifyFile(file input.File) (path string, stamp output.Stamp) {
	if isStream(file) {
		return "", output.Stamp{Size: -1}
	}
	if absolute, err := filepath.Abs(file.Path); err == nil {
		path, _ = filepath.EvalSymlinks(absolute)
	}
	if !utf8.ValidString(path) { // JSON would change it
		path = ""
	}
	if info, err := os.Stat(file.Path); err == nil {
		stamp = output.Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: changeTime(file.Path)}
	}
	return path, stamp
}

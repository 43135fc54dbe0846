package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bmatcuk/doublestar/v4"
)

// File is one file to read, or standard input.
type File struct {
	// Path is "-" for standard input.
	Path string
	// Source is the name that rows carry: the path with forward slashes, as valid UTF-8.
	Source string
	// Size is -1 for a stream.
	Size int64
	// Named says that the user gave this very file, not a folder or a glob that holds it.
	Named bool

	// Name, if set, stands in for Path where its extension tells the format.
	Name string
	// Limit, if set, is how many of the bytes are read. What is appended behind them makes no difference.
	Limit int64
	// LimitsContent makes Limit count the bytes after decompression.
	LimitsContent bool
	// Edition, if set, replaces the option of that name for this file.
	Edition Edition
	// Content, if set, has the Size bytes of a file that is not on disk.
	Content io.ReaderAt
}

// ErrNoMatch is a glob that matches no file.
var ErrNoMatch = errors.New("no file matches; check the pattern, or give the folder")

// litter is what file managers and cluster jobs leave beside the data.
var litter = []string{"__MACOSX", "Thumbs.db", "desktop.ini", "_SUCCESS", "_metadata", "_common_metadata", "_temporary"}

// Expand turns files, folders, globs and "-" into a sorted list that holds no file twice.
// It leaves out hidden files and the run's own output: outDir, and the file that standard output goes to.
// With ErrNoMatch, it still returns the files of the other patterns.
func Expand(patterns []string, outDir string) ([]File, error) {
	f := finder{seen: map[string]int{}}
	if outDir != "" {
		f.outDir = realPath(outDir)
	}
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() {
		f.stdout = info
	}
	var unmatched error
	// Sorted, so that the name under which a file is first met does not depend on the order of the arguments.
	for _, pattern := range slices.Sorted(slices.Values(patterns)) {
		if err := f.addPattern(pattern); errors.Is(err, ErrNoMatch) {
			unmatched = err
		} else if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(f.files, func(a, b File) int { return strings.Compare(a.Source, b.Source) })
	return f.files, unmatched
}

type finder struct {
	outDir string
	stdout fs.FileInfo
	files  []File
	// seen maps a real path to its place in files, or to -1 for a folder. It also breaks loops of links.
	seen map[string]int
}

func (f *finder) addPattern(pattern string) error {
	if pattern == "-" {
		f.addFile(File{Path: "-", Size: -1, Named: true}, "-")
		return nil
	}
	_, err := os.Stat(pattern)
	switch {
	case err == nil:
		return f.add(filepath.Clean(pattern), realPath(pattern), true)
	case strings.ContainsAny(pattern, "*?[{"):
		return f.addGlob(pattern)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: no such file or folder; give a file, a folder, a glob, or - for standard input", pattern)
	}
	return err
}

func (f *finder) addGlob(pattern string) error {
	base, rest := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	matches, err := doublestar.Glob(os.DirFS(base), rest, doublestar.WithNoFollow())
	if err != nil {
		return fmt.Errorf("%s: no such file, and not a glob either: %w", pattern, err)
	}
	if len(matches) == 0 {
		return fmt.Errorf("%s: %w", pattern, ErrNoMatch)
	}
	slices.Sort(matches)
	realBase, wantsHidden := realPath(base), strings.Contains("/"+rest, "/.")
	for _, match := range matches {
		skip, folder := false, realBase
		for name := range strings.SplitSeq(match, "/") {
			folder = filepath.Join(folder, name)
			skip = skip || f.isOutput(folder) || IsHidden(name) && !wantsHidden
		}
		if skip {
			continue
		}
		path := filepath.Join(base, match)
		if err := f.add(path, realPath(path), false); err != nil {
			return err
		}
	}
	return nil
}

func (f *finder) add(path, resolved string, named bool) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		// Such as a dangling link. Reading it reports the cause, and the other files are still parsed.
		f.addFile(File{Path: path, Named: named}, resolved)
	case info.IsDir():
		return f.addFolder(path, resolved)
	case f.stdout != nil && os.SameFile(info, f.stdout):
	case info.Mode().IsRegular():
		f.addFile(File{Path: path, Size: info.Size(), Named: named}, resolved)
	case named:
		f.addFile(File{Path: path, Size: -1, Named: true}, resolved)
	}
	return nil
}

func (f *finder) addFolder(path, resolved string) error {
	if _, ok := f.seen[resolved]; ok {
		return nil
	}
	f.seen[resolved] = -1
	entries, err := os.ReadDir(path)
	if err != nil {
		return fmt.Errorf("cannot list a folder of the input: %w; make it readable, or name the other folders", err)
	}
	for _, entry := range entries {
		child := filepath.Join(resolved, entry.Name())
		if entry.Type()&fs.ModeSymlink != 0 {
			child = realPath(child)
		}
		if IsHidden(entry.Name()) || f.isOutput(child) {
			continue
		}
		if err := f.add(filepath.Join(path, entry.Name()), child, false); err != nil {
			return err
		}
	}
	return nil
}

func (f *finder) addFile(file File, resolved string) {
	if i, ok := f.seen[resolved]; ok {
		if i >= 0 && file.Named {
			f.files[i].Named = true
		}
		return
	}
	f.seen[resolved] = len(f.files)
	file.Source = SourceName(file.Path)
	f.files = append(f.files, file)
}

// isOutput also knows what a run writes into its folder, for when that folder is the input folder too.
func (f *finder) isOutput(resolved string) bool {
	name := filepath.Base(resolved)
	return resolved == f.outDir ||
		filepath.Dir(resolved) == f.outDir && (strings.HasPrefix(name, "model=") || name == "_rejects")
}

// IsHidden reports whether a folder or glob leaves out a file or folder of this name.
func IsHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || slices.Contains(litter, name)
}

// realPath resolves as much of a path as it can.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// SourceName escapes controls and bytes that are not UTF-8, so that different files keep different names.
func SourceName(path string) string {
	var name strings.Builder
	for rest := filepath.ToSlash(path); rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if r == utf8.RuneError && size == 1 || r < utf8.RuneSelf && unicode.IsControl(r) {
			fmt.Fprintf(&name, `\x%02x`, rest[0])
		} else {
			name.WriteRune(r)
		}
		rest = rest[size:]
	}
	return name.String()
}

package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/cespare/xxhash/v2"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
)

// objects are the inputs in S3. A slash in a key is taken to end a folder's name, so the rules are those for folders.
type objects struct {
	options store.Options
	buckets map[string]*store.Bucket
	// chosen are the inputs by their location, s3://bucket/key.
	chosen map[string]object
	// prefixes have been listed, and present has all that was found under them.
	prefixes []string
	present  map[string]bool
}

type object struct {
	store.Object
	bucket *store.Bucket
	named  bool
}

const globSigns = `*?[{\`

// add takes an object, a folder or a glob. It leaves out hidden files and the output at out.
func (o *objects) add(ctx context.Context, pattern, out string) error {
	name, wanted, _ := strings.Cut(strings.TrimPrefix(pattern, "s3://"), "/")
	root, prefix := "s3://"+name+"/", wanted
	if sign := strings.IndexAny(wanted, globSigns); sign >= 0 {
		prefix = wanted[:sign]
	}
	bucket, err := o.bucket(root)
	if err != nil {
		return err
	}
	listed, err := bucket.Objects(ctx, prefix)
	if err != nil {
		return err
	}
	o.prefixes = append(o.prefixes, root+prefix)
	folder := strings.TrimPrefix(strings.TrimSuffix(wanted, "/")+"/", "/")
	// As on disk, what exists under that very name is no glob.
	isGlob := prefix != wanted && !slices.ContainsFunc(listed, func(found store.Object) bool {
		return found.Key == wanted || strings.HasPrefix(found.Key, folder)
	})
	if isGlob {
		if folder = prefix[:strings.LastIndexByte(prefix, '/')+1]; !doublestar.ValidatePattern(wanted) {
			return fmt.Errorf("%s: no such object, and not a glob either: %w", pattern, doublestar.ErrBadPattern)
		}
	}
	wantsHidden, matched := isGlob && strings.Contains("/"+wanted[len(folder):], "/."), false
	for _, found := range listed {
		location, named := root+found.Key, found.Key == wanted
		o.present[input.SourceName(location)] = true
		inside, isInside := strings.CutPrefix(found.Key, folder)
		if isGlob {
			isInside = matchesKey(strings.TrimSuffix(wanted, "/"), found.Key)
		}
		hidden := !wantsHidden && slices.ContainsFunc(strings.Split(inside, "/"), input.IsHidden) || strings.HasSuffix(found.Key, "_$folder$")
		if named || isInside && !hidden && !isOutputKey(location, root+folder, out) {
			o.chosen[location], matched = object{found, bucket, named || o.chosen[location].named}, true
		}
	}
	if !matched {
		return fmt.Errorf("%s: %w", pattern, input.ErrNoMatch)
	}
	return nil
}

func (o *objects) bucket(root string) (_ *store.Bucket, err error) {
	if o.buckets == nil {
		o.buckets, o.chosen, o.present = map[string]*store.Bucket{}, map[string]object{}, map[string]bool{}
	}
	if o.buckets[root] == nil {
		o.buckets[root], err = store.OpenBucket(root, o.options)
	}
	return o.buckets[root], err
}

// matchesKey reports whether a glob matches a key, or one of the folders that it lies in.
func matchesKey(glob, key string) bool {
	for end := len(key); end > 0; end = strings.LastIndexByte(key[:end], '/') {
		if doublestar.MatchUnvalidated(glob, key[:end]) {
			return true
		}
	}
	return false
}

// isOutputKey is all under the output if that lies within the input's folder, and only its partitions if the two are the same.
func isOutputKey(location, folder, out string) bool {
	out = strings.TrimSuffix(out, "/") + "/"
	rest, isUnder := strings.CutPrefix(location, out)
	return isUnder && (len(out) > len(folder) || out == folder && strings.HasPrefix(rest, "model="))
}

// files lists the chosen objects in the order of their names.
func (o *objects) files() []input.File {
	files := make([]input.File, 0, len(o.chosen))
	for location, found := range o.chosen {
		files = append(files, input.File{Path: location, Source: input.SourceName(location), Size: found.Size, Named: found.named})
	}
	slices.SortFunc(files, func(a, b input.File) int { return strings.Compare(a.Source, b.Source) })
	return files
}

// stamp lets the ETag stand in for the time, since it is the ETag that an object keeps when it is moved or uploaded again.
func (o *objects) stamp(file input.File) ledger.Stamp {
	found := o.chosen[file.Path]
	if found.ETag == "" {
		return ledger.Stamp{Size: found.Size, Modified: found.Modified.UnixNano()}
	}
	return ledger.Stamp{Size: found.Size, Modified: int64(xxhash.Sum64String(found.ETag) >> 1)}
}

func (o *objects) isGone(source string) bool {
	return !o.present[source] && slices.ContainsFunc(o.prefixes, func(prefix string) bool { return strings.HasPrefix(source, prefix) })
}

func (o *objects) open(ctx context.Context, file input.File) io.ReaderAt {
	found := o.chosen[file.Path]
	return &ranges{object: found.bucket.Open(ctx, found.Object), size: found.Size}
}

// rejectIfArchived makes one reject of an object that S3 will not hand out until it is restored, so that the run goes on.
func rejectIfArchived(file input.File, items iter.Seq2[input.Item, error]) iter.Seq2[input.Item, error] {
	return func(yield func(input.Item, error) bool) {
		first := true
		for item, err := range items {
			if first && errors.Is(err, store.ErrArchived) {
				reject := pipeline.Reject{Source: file.Source, Place: "whole file", Reason: store.ErrArchived.Error()}
				item, err = input.Item{Kind: input.Rejected, Reject: reject}, nil
			}
			if first = false; !yield(item, err) {
				return
			}
		}
	}
}

func isArchived(item *input.Item) bool { return item.Reject.Reason == store.ErrArchived.Error() }

const (
	// rangeSize is large enough to hide the latency of S3.
	rangeSize = 4 << 20
	// keptRanges allows for the index and two columns of a Parquet file, which are read in turn.
	keptRanges = 3
)

// ranges turns many small reads of an object into few requests.
type ranges struct {
	object io.ReaderAt
	size   int64
	// kept has the range that was used last at its end.
	kept []keptRange
}

type keptRange struct {
	start int64
	data  []byte
}

func (r *ranges) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if at >= r.size {
			return n, io.EOF
		}
		data, err := r.rangeFrom(at - at%rangeSize)
		if err != nil {
			return n, err
		}
		n += copy(p[n:], data[at%rangeSize:])
	}
	return n, nil
}

func (r *ranges) rangeFrom(start int64) ([]byte, error) {
	wanted := keptRange{start: start}
	if i := slices.IndexFunc(r.kept, func(kept keptRange) bool { return kept.start == start }); i >= 0 {
		wanted = r.kept[i]
		r.kept = slices.Delete(r.kept, i, i+1)
	} else {
		wanted.data = make([]byte, min(rangeSize, r.size-start))
		if n, err := r.object.ReadAt(wanted.data, start); n < len(wanted.data) {
			return nil, err
		}
		r.kept = slices.Delete(r.kept, 0, max(len(r.kept)+1-keptRanges, 0))
	}
	r.kept = append(r.kept, wanted)
	return wanted.data, nil
}

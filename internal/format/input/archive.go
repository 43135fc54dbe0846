package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// maxDepth allows for corpora that are archives of archives.
const maxDepth = 3

const tarBlock = 512

func isTar(head []byte) bool {
	const magicAt = 257
	magic := head[min(magicAt, len(head)):]
	return bytes.HasPrefix(magic, []byte("ustar\x00")) || bytes.HasPrefix(magic, []byte("ustar  \x00"))
}

func isZip(head []byte) bool { return bytes.HasPrefix(head, []byte("PK\x03\x04")) }

// archive reads the files within a tar or zip file, in the order in which they are stored.
// Together they give the items of the archive, so a run resumes inside it as inside any other file.
type archive struct {
	*reading
	names idSet
	count int
}

func (r *reading) readArchive(head []byte) error {
	if r.depth == maxDepth {
		return fmt.Errorf("archives are nested more than %d deep here; unpack the outer ones first", maxDepth)
	}
	a := &archive{reading: r}
	if isTar(head) {
		return a.readTar()
	}
	return a.readZip()
}

// readTar also reads archives that were joined, and goes on to the very end, where a compressed one has its checksum.
func (a *archive) readTar() error {
	for {
		if err := a.readTarEntries(); err != nil {
			return err
		}
		block := a.content.peek(tarBlock)
		for ; len(block) > 0 && len(bytes.Trim(block, "\x00")) == 0; block = a.content.peek(tarBlock) {
			a.content.skip(len(block))
		}
		if !isTar(block) {
			return a.content.fault()
		}
	}
}

func (a *archive) readTarEntries() error {
	counted := &storedReader{Reader: a.content}
	entries := tar.NewReader(counted)
	for {
		end := (counted.count + tarBlock - 1) / tarBlock * tarBlock
		header, err := entries.Next()
		switch {
		case errors.Is(err, io.EOF) && counted.count > end: // the blocks of zeros that mark the end were there
			return nil
		case err != nil && a.content.fault() != nil:
			return a.content.fault()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return explainDamage("tar", err)
		}
		name, wanted := a.enter(header.Name)
		// To pass over a file is to unpack it, so one that is too large ends the archive.
		if err := a.budget.admit(header.Size); err != nil {
			return err
		}
		member := &decompressor{name: "tar", from: entries, under: a.content}
		isContiguous := header.Typeflag == tar.TypeCont && !a.options.Edition.Before(ThirdEdition)
		if wanted && (header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeGNUSparse || isContiguous) {
			if err := a.readMember(name, header.Size, member); err != nil {
				return err
			}
		}
		if _, err := io.Copy(io.Discard, member); err != nil {
			return err
		}
	}
}

// The files by which a zip file shows that it is really a document of Office, LibreOffice or an e-book.
var documentParts = []string{"[Content_Types].xml", "mimetype"}

func (a *archive) readZip() error {
	data, size, err := a.randomAccess()
	if err != nil {
		return err
	}
	files, err := zip.NewReader(data, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return fmt.Errorf("the zip data is cut off or damaged (%w); copy or download the file again", err)
	}
	if slices.ContainsFunc(files.File, func(f *zip.File) bool { return slices.Contains(documentParts, f.Name) }) {
		return errors.New("this is an Office file or an e-book, not text; save it as plain text or CSV")
	}
	const methodBzip2 = 12
	files.RegisterDecompressor(methodBzip2, func(packed io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(packed)) })
	total := a.stored.count
	if a.depth == 0 {
		a.budget.size = total // even a stream has been read to its end by now
	}
	for i, file := range files.File {
		// What zip has read from a pipe or a device keeps that kind of mode, and yet has content.
		name, hasContent := zipName(file), file.Mode()&(fs.ModeDir|fs.ModeSymlink) == 0
		if a.options.Edition.Before(ThirdEdition) {
			if name = file.Name; hasContent && !file.Mode().IsRegular() {
				hasContent = false
				a.doubt("what was zipped from a pipe is left out, %s", asBegun)
			}
		}
		name, wanted := a.enter(strings.ReplaceAll(name, `\`, "/"))
		if !wanted || !hasContent {
			continue
		}
		if a.depth == 0 {
			a.stored.count = total * int64(i+1) / int64(len(files.File)) // for progress
		}
		if err := a.readZipped(name, file); err != nil {
			return err
		}
	}
	return nil
}

// readZipped rejects a file that cannot be opened. The others are stored apart, and can still be read.
func (a *archive) readZipped(name string, file *zip.File) error {
	const encrypted = 1
	size := int64(min(file.UncompressedSize64, 1<<62))
	err := a.budget.admit(size)
	if file.Flags&encrypted != 0 {
		err = errors.New("it is encrypted; unpack the archive first")
	}
	if err != nil {
		return a.readMember(name, 0, &window{err: err})
	}
	content, err := file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return a.readMember(name, 0, &window{err: fmt.Errorf("zip's method %d is not supported; unpack the archive first", file.Method)})
	} else if err != nil {
		return a.readMember(name, 0, &window{err: explainDamage("zip", err)})
	}
	defer func() { _ = content.Close() }() // it was only read
	return a.readMember(name, size, &decompressor{name: "zip", from: content})
}

// enter cleans the name of the next entry, and reports whether a folder's file of that name would be read.
// Names only label rows: nothing is ever written under them.
func (a *archive) enter(name string) (clean string, wanted bool) {
	a.count++
	a.budget.used += tarBlock // so that empty files cannot go on for ever
	clean = SourceName(path.Clean("/" + name)[1:])
	a.place = func() string { return fmt.Sprintf("entry %d (%.200s)", a.count, clean) }
	return clean, !slices.ContainsFunc(strings.Split(clean, "/"), IsHidden)
}

// readMember reads one file as if it lay in a folder with the archive's name.
func (a *archive) readMember(name string, size int64, content io.Reader) error {
	unique := name
	for !a.names.add(unique) { // tar appends a new version of a file behind the old one
		unique += "#" + strconv.Itoa(a.count)
	}
	member := &reading{
		source: a.source + "/" + unique, id: path.Base(name), name: name, options: a.options,
		stored: a.stored, raw: a.budget.meter(content), size: size, budget: a.budget, depth: a.depth + 1,
		yield: a.yield,
	}
	a.emitted = true
	return member.run()
}

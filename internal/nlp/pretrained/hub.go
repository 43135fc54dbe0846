package pretrained

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

const mainBranch = "main"

// hub is the source that looks in the cache, and downloads into it what is missing or damaged.
// With a sound cache it uses no network.
type hub struct {
	// ref's Revision is filled in on the way, if it pins nothing yet.
	ref     *Reference
	options Options
	cache   cache
}

func (h hub) open(ctx context.Context, name, want string) (*checkedFile, error) {
	var paths []string
	if want != "" {
		paths = h.cache.places(name, want)
	} else if commit := h.cache.mainCommit(); h.cache.hasAll(commit) { // or we might mix two versions
		paths, h.ref.Revision = []string{h.cache.snapshot(commit, name)}, commit
	}
	file, err := firstSound(ctx, paths, want)
	switch {
	case err == nil:
		return file, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case h.options.Offline:
		return nil, fmt.Errorf("%s is %w at %s", name, err, h.cache.folder)
	case offlineSwitch() != "":
		return nil, fmt.Errorf("%s is %w at %s, and %s forbids a download: unset it, or %s",
			name, err, h.cache.folder, offlineSwitch(), folderAdvice)
	}

	client, err := newClient(h.ref.Name)
	if err != nil {
		return nil, err
	}
	// Main comes first because some mirrors serve nothing else.
	file, err = h.fetch(ctx, client, mainBranch, name, want)
	if errors.Is(err, errOtherVersion) && isGitID(h.ref.Revision) {
		var oldErr error
		if file, oldErr = h.fetch(ctx, client, h.ref.Revision, name, want); oldErr == nil {
			return file, nil
		}
		err = fmt.Errorf("%w, and for the commit %s: %w", err, h.ref.Revision, oldErr)
	}
	_, onPath := errors.AsType[*fs.PathError](err)
	_, onRename := errors.AsType[*os.LinkError](err)
	switch {
	case err == nil:
		return file, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case onPath || onRename:
		return nil, fmt.Errorf("cannot store %s in the cache: %w. Make room there, set HF_HOME to a folder that can be written, or %s",
			name, err, folderAdvice)
	}
	return nil, fmt.Errorf("cannot download %s: %w. Try again, or %s", client.address(mainBranch, name).Redacted(), err, folderAdvice)
}

// fetch brings a file of a revision into the cache, and opens it there.
func (h hub) fetch(ctx context.Context, client *client, revision, name, want string) (*checkedFile, error) {
	var remote remoteFile
	err := persist(ctx, func() (_ int64, err error) {
		remote, err = client.describe(ctx, revision, name)
		return 0, err
	})
	if err != nil {
		return nil, err
	}
	if want != "" && remote.sum != "" && remote.sum != want {
		return nil, errOtherVersion
	}
	if err := os.MkdirAll(h.cache.blobs(), 0o777); err != nil {
		return nil, err
	}

	started := false
	progress := func(done, total int64) {
		if h.options.Progress == nil {
			return
		}
		if !started {
			h.options.Progress(name, 0, total)
		}
		started = true
		h.options.Progress(name, done, total)
	}
	key := cmp.Or(remote.blob, want, name)
	unlock, err := h.cache.lock(ctx, key, mostTries*client.patience, func(done int64) {
		if done != remote.size {
			progress(done, remote.size)
		}
	})
	if err != nil {
		return nil, err
	}
	defer unlock()

	path, err := h.store(ctx, &download{client: client, remote: remote, want: want, progress: progress}, key, name)
	if err == nil && revision == mainBranch && remote.commit != "" {
		err = h.cache.setMain(remote.commit)
	}
	if err != nil {
		return nil, err
	}
	if want == "" {
		h.ref.Revision = remote.commit
	}
	file, err := openChecked(ctx, path, want)
	if err == nil && started {
		progress(file.size, file.size)
	}
	return file, err
}

// store makes sure that the cache has a file under its blob's name and in its snapshot, and returns its path.
func (h hub) store(ctx context.Context, d *download, blob, name string) (string, error) {
	has := func(path string) bool {
		file, err := firstSound(ctx, []string{path}, d.want)
		if err == nil {
			file.close()
		}
		return err == nil
	}
	// Another process may have fetched it while we waited, or another commit may have the same content.
	commit := d.remote.commit
	if path := h.cache.snapshot(commit, name); commit != "" && has(path) {
		return path, nil
	}
	if !has(h.cache.blob(blob)) {
		temporary := h.cache.temporary(blob)
		var err error
		if blob, err = d.into(ctx, temporary); err != nil {
			_ = os.Remove(temporary)
			return "", err
		}
		if err := renameOrRemove(temporary, h.cache.blob(blob)); err != nil {
			return "", err
		}
	}
	if commit == "" {
		return h.cache.blob(blob), nil
	}
	return h.cache.link(blob, commit, name)
}

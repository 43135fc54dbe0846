package train

import (
	"bytes"
	"crypto/sha256"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// checkpointVersion is part of every name, so that a build never resumes from a format it does not know.
const checkpointVersion = 3

// checkpoint returns the path of a piece of finished work. Its name digests all that the work depends on,
// so a changed recipe or corpus never picks up stale work, and recipes can share a folder.
func (r *run) checkpoint(kind string, dependsOn ...any) string {
	text, _ := json.Marshal(append(dependsOn, checkpointVersion)) // plain values, which always encode
	digest := sha256.Sum256(text)
	return filepath.Join(r.Checkpoints, fmt.Sprintf("%s-%x", kind, digest[:8]))
}

func save(path string, data []byte) error {
	sum := sha256.Sum256(data)
	return WriteFile(path, append(data, sum[:]...))
}

// load returns nil if nothing was saved.
func load(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	body := data[:max(0, len(data)-sha256.Size)]
	if sum := sha256.Sum256(body); !bytes.HasSuffix(data, sum[:]) {
		return nil, damaged(path, errors.New("its checksum does not match"))
	}
	return body, nil
}

func damaged(path string, cause error) error {
	return fmt.Errorf("the checkpoint %s is damaged: %w; delete it to redo that step", path, cause)
}

// remembered returns the work saved at path, or does and saves it.
func remembered[T encoding.BinaryMarshaler](path string, read func([]byte) (T, error), work func() (T, error)) (result T, err error) {
	data, err := load(path)
	if err != nil {
		return result, err
	}
	if data != nil {
		if result, err = read(data); err != nil {
			err = damaged(path, err)
		}
		return result, err
	}
	if result, err = work(); err != nil {
		return result, err
	}
	if data, err = result.MarshalBinary(); err != nil {
		return result, err
	}
	return result, save(path, data)
}

// WriteFile replaces a file whole or not at all.
func WriteFile(path string, data []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Chmod(0o644), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, errors.Join(err, os.Remove(file.Name())))
	}
	return nil
}

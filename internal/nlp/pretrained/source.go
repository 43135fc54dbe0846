package pretrained

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A source has an encoder's files.
type source interface {
	// open returns the named file, which has the sum want unless that is empty.
	open(ctx context.Context, name, want string) (*checkedFile, error)
}

// folderAdvice is the way out of most failures.
const folderAdvice = "give --encoder-dir (ARCMILL_ENCODER_DIR) a folder with the encoder's " +
	configFile + ", " + tokenizerFile + " and " + weightsFile

// locate chooses the source, and returns the name under which the encoder can be found again.
func locate(name string, options Options) (source, string, error) {
	if options.Folder != "" {
		return folder(options.Folder), name, nil
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		path, err := filepath.Abs(name)
		return folder(path), path, err
	}
	return nil, "", errors.New("there is no such folder: " + folderAdvice)
}

// folder is a source that the user has filled.
type folder string

func (f folder) open(ctx context.Context, name, want string) (*checkedFile, error) {
	file, err := openChecked(ctx, filepath.Join(string(f), name), want)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = fmt.Errorf("%w: %s", err, folderAdvice)
	case errors.Is(err, errWrongSum):
		err = fmt.Errorf("%w: it is damaged, or not the file that the model was trained with; copy it again", err)
	}
	return file, err
}

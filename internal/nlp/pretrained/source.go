package pretrained

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// A source has an encoder's files.
type source interface {
	// open returns the named file, which has the sum want unless that is empty.
	open(ctx context.Context, name, want string) (*checkedFile, error)
}

// folderAdvice is the way out of most failures.
const folderAdvice = "give --encoder-dir (ARCMILL_ENCODER_DIR) a folder with the encoder's " +
	configFile + ", " + tokenizerFile + " and " + weightsFile

// isRepository accepts NAME and OWNER/NAME, and nothing that could lead out of the cache's folder.
var isRepository = regexp.MustCompile(`^(\w[\w.-]*/)?\w[\w.-]*$`).MatchString

// locate chooses the source. It makes ref say where the encoder can be found again.
func locate(ref *Reference, options Options) (source, error) {
	if options.Folder != "" {
		return folder(options.Folder), nil
	}
	if info, err := os.Stat(ref.Name); err == nil && info.IsDir() {
		ref.Name, err = filepath.Abs(ref.Name)
		return folder(ref.Name), err
	}
	if !isRepository(ref.Name) {
		return nil, errors.New("it is neither a folder nor a name like FacebookAI/roberta-base: " + folderAdvice)
	}
	cache, err := newCache(ref.Name)
	return hub{ref, options, cache}, err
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

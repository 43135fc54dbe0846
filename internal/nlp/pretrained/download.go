package pretrained

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/arcmill/arcmill/internal/base/retry"
)

// mostTries is how often in a row a request may fail without getting further.
const mostTries = 3

// firstPause comes after the first failure, and twice as long after the second. Tests shorten it.
var firstPause = 500 * time.Millisecond

// persist calls try until it succeeds or fails for good. Try also says how far it got.
func persist(ctx context.Context, try func() (reached int64, err error)) error {
	for failures, furthest := 0, int64(0); ; {
		reached, err := try()
		if _, again := errors.AsType[passing](err); !again {
			return err
		}
		if reached > furthest {
			failures, furthest = 0, reached
		}
		if failures++; failures == mostTries {
			return err
		}
		pause := firstPause * time.Duration(failures)
		if asked, ok := errors.AsType[throttled](err); ok && asked.wait > pause {
			pause = asked.wait
			slog.Warn("the hub asks for a pause before the encoder's download goes on", "pause", pause.String())
		}
		if err := retry.Sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// errOtherVersion means that the hub's file is sound, but not the one wanted.
var errOtherVersion = errors.New("the hub has another version than the one that the model was trained with")

// download is the fetching of one file into a temporary one.
type download struct {
	client   *client
	remote   remoteFile
	want     string // the SHA-256, or ""
	progress func(done, total int64)

	file *os.File
	size int64 // of what has arrived
}

// into writes the file to a new path, durably, and checks it. It returns the name that it should have as a blob.
func (d *download) into(ctx context.Context, path string) (blob string, err error) {
	if d.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return "", err
	}
	err = persist(ctx, func() (int64, error) {
		if d.size == d.remote.size {
			d.size = 0 // there is no range left to ask for
		}
		err := d.client.exchange(ctx, http.MethodGet, d.remote.address, d.size, d.receive)
		reached := d.size
		if err == nil {
			blob, err = d.check(ctx)
		}
		return reached, err
	})
	if err == nil {
		err = d.file.Sync()
	}
	return blob, cmp.Or(err, d.file.Close())
}

// receive writes a response's body: after what has arrived if the server resumes there, and in its place if not.
func (d *download) receive(response *http.Response) error {
	if !strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", d.size)) {
		d.size = 0
	}
	if err := d.file.Truncate(d.size); err != nil {
		return err
	}
	if d.remote.size < 0 && response.StatusCode == http.StatusOK {
		d.remote.size = response.ContentLength
	}
	body := io.Reader(response.Body)
	if d.remote.size >= 0 {
		body = io.LimitReader(body, d.remote.size-d.size) // a faulty server must not fill the disk
	}
	if _, err := io.CopyBuffer(d, body, make([]byte, copyBuffer)); err != nil {
		return err
	}
	if d.size < d.remote.size {
		return passing{fmt.Errorf("the download was cut off after %d of %d bytes", d.size, d.remote.size)}
	}
	return nil
}

// Write adds to the file. It does not report the end, which comes only after the check.
func (d *download) Write(p []byte) (int, error) {
	n, err := d.file.WriteAt(p, d.size)
	if d.size += int64(n); d.size != d.remote.size {
		d.progress(d.size, d.remote.size)
	}
	return n, err
}

// check reads back what has arrived, and drops it if it is damaged.
func (d *download) check(ctx context.Context) (blob string, err error) {
	file, err := openChecked(ctx, d.file.Name(), "")
	if err != nil {
		return "", err
	}
	defer file.close()
	asAnnounced := file.isBlob(d.remote.blob)
	switch {
	case asAnnounced && (d.want == "" || d.want == file.sum):
		return d.remote.blob, nil
	case asAnnounced:
		return "", errOtherVersion
	case d.want == file.sum, d.want == "" && d.remote.blob == "":
		return file.sum, nil // the server has no usable name for it
	}
	d.size = 0
	return "", passing{fmt.Errorf("the download is damaged: it does not have the hash %s", cmp.Or(d.want, d.remote.blob))}
}

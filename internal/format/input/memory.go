package input

import (
	"fmt"
	"sync"
)

// freeWindow is the largest window that a decompressor gets without asking. No level of zstd up to 19 needs more.
const freeWindow = 8 << 20

// windows is the memory that the decompressors of all files being read have been promised.
var windows struct {
	sync.Mutex
	promised int64
}

// canTake reports whether the process could take so much more memory. Go cannot recover once it has asked for too much.
var canTake = systemCanGive

// reserve asks for a window that lasts until the file has been read.
func (r *reading) reserve(size int64) bool {
	if size <= freeWindow {
		return true
	}
	windows.Lock()
	defer windows.Unlock()
	if !canTake(withHeadroom(windows.promised + size)) {
		return false
	}
	windows.promised += size
	r.cleanups = append(r.cleanups, func() {
		windows.Lock()
		defer windows.Unlock()
		windows.promised -= size
	})
	return true
}

// withHeadroom adds the garbage that the collector lets pile up beside so much live memory.
func withHeadroom(size int64) int64 { return size + size/2 + 64<<20 }

// lackMemory stops the run, as a failing device does. The file is sound, and a reject would pass over it for good.
func (r *reading) lackMemory(packing string, window int64) error {
	err := fmt.Errorf("the %s data has a window of %d MiB, and reading it takes about %d MiB more memory than a plain file, "+
		"which this process may not have; raise its memory limit, or unpack the file first", packing, window>>20, withHeadroom(window)>>20)
	if r.stored.err == nil && !r.isMessage { // one message must not stop a topic
		r.stored.err = err
	}
	return err
}

//go:build linux || darwin

package pretrained

import (
	"syscall"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
)

// A limit on the size of files makes a write fail midway, as a full disk does.
func TestFullDisk(t *testing.T) {
	hub := tinyencoder.Serve(t)
	var usual syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(len(tiny[weightsFile]) - 1000), Max: usual.Max}))
	func() {
		defer func() { check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)) }()
		_ = mustFail(t, pinned(), Options{}, "cannot store model.safetensors", hub.Cache, "Make room")
	}()
	if got := downloadsOfWeights(hub); got != 1 {
		t.Errorf("%d tries, where a second cannot help", got)
	}
	onlyWholeFiles(t, hub.Cache)
	mustOpen(t, pinned(), Options{})
}

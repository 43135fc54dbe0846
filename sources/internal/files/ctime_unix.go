//go:build unix

package files

import "golang.org/x/sys/unix"

// changeTime moves even when a tool puts the modification time back.
func changeTime(path string) int64 {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return 0
	}
	return stat.Ctim.Nano()
}

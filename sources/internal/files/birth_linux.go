package files

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// birthOf names a file in a way that outlasts renaming, touching and writing, or gives "" if the file system cannot.
// The inode alone would not do, since the next new file often gets that of a deleted one.
func birthOf(path string) string {
	var stat unix.Statx_t
	if unix.Statx(unix.AT_FDCWD, path, 0, unix.STATX_INO|unix.STATX_BTIME, &stat) != nil || stat.Mask&unix.STATX_BTIME == 0 {
		return ""
	}
	return fmt.Sprintf("%d@%d.%09d", stat.Ino, stat.Btime.Sec, stat.Btime.Nsec)
}

package input

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// systemCanGive knows the limit of a container, and tries out those of ulimit and the kernel with a mapping that it never touches.
func systemCanGive(size int64) bool {
	const residentField = 1
	used := numberIn("/proc/self/statm", residentField, 0) * int64(os.Getpagesize())
	if size > cgroupLimit()-used || size > math.MaxInt {
		return false
	}
	trial, err := unix.Mmap(-1, 0, int(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	return err == nil && unix.Munmap(trial) == nil
}

// cgroupLimit is the lowest limit on memory among the process's control groups and those above them.
func cgroupLimit() int64 {
	limit := int64(math.MaxInt64)
	groups, _ := os.ReadFile("/proc/self/cgroup") // without it there is no limit to know of
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		file := "memory.max"
		if fields[1] == "memory" { // version 1
			file = "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			limit = min(limit, numberIn(path.Join("/sys/fs/cgroup", fields[1], group, file), 0, limit))
			if group == "/" {
				break
			}
		}
	}
	return limit
}

func numberIn(file string, field int, otherwise int64) int64 {
	content, _ := os.ReadFile(file) // a missing file has no fields
	if fields := strings.Fields(string(content)); field < len(fields) {
		if number, err := strconv.ParseInt(fields[field], 10, 64); err == nil {
			return number
		}
	}
	return otherwise
}

//go:build !linux

package input

// systemCanGive has no limits to go by here.
func systemCanGive(int64) bool { return true }

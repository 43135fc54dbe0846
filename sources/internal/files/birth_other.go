//go:build !linux

package files

func birthOf(string) string { return "" }

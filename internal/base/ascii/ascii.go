// Package ascii skips over the ordinary characters that most English text consists of, eight bytes at a time.
package ascii

import "math/bits"

const ones, highs = 0x0101010101010101, 0x8080808080808080

// Run returns the number of bytes at the start of a text that lie from ' ' to '~', and are neither of two exceptions.
func Run(text string, except1, except2 byte) int {
	at := 0
	for ; at+8 <= len(text); at += 8 {
		eight := load(text[at:])
		if marks := unprintable(eight) | below(eight^ones*uint64(except1), 1) | below(eight^ones*uint64(except2), 1); marks != 0 {
			return at + bits.TrailingZeros64(marks)/8
		}
	}
	for at < len(text) && text[at]-' ' <= '~'-' ' && text[at] != except1 && text[at] != except2 {
		at++
	}
	return at
}

// IsLine reports whether a text has only bytes from ' ' to '~', and no two spaces in a row.
func IsLine(text string) bool {
	at := 0
	for ; at+8 <= len(text); at += 7 { // the steps overlap, so that each pair of bytes lies within one
		eight := load(text[at:])
		if spaces := eight ^ ones*' '; unprintable(eight)|below(spaces|spaces>>8|1<<56, 1) != 0 {
			return false
		}
	}
	for ; at < len(text); at++ {
		if text[at]-' ' > '~'-' ' || text[at] == ' ' && at > 0 && text[at-1] == ' ' {
			return false
		}
	}
	return true
}

func load(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 | uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// below and unprintable set the high bit of the first byte that is so. A borrow or carry may set those of later bytes too.
func below(eight, limit uint64) uint64 { return (eight - ones*limit) &^ eight & highs }
func unprintable(eight uint64) uint64  { return below(eight, ' ') | (eight|(eight+ones))&highs }

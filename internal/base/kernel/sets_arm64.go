package kernel

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// accelerated has NEON for the matrix products, which are nearly all of the portable path's time.
func accelerated() []set {
	if !cpu.ARM64.HasASIMDDP && runtime.GOOS != "darwin" { // every Apple silicon Mac has dot products
		return nil
	}
	s := portable
	s.name = "neon"
	s.floatTiles = []tile{{4, tileFloat4NEON}, {1, tileFloat1NEON}}
	s.byteTiles = []tile{{4, tileByte4NEON}, {1, tileByte1NEON}}
	s.sparseTiles = []sparseTile{{4, tileSparse4NEON}, {1, tileSparse1NEON}}
	return []set{s}
}

//go:noescape
func tileFloat4NEON(c *float32, cRow int, a *byte, aRow, aStep int, panel *byte, steps int)

//go:noescape
func tileFloat1NEON(c *float32, cRow int, a *byte, aRow, aStep int, panel *byte, steps int)

//go:noescape
func tileByte4NEON(c *float32, cRow int, a *byte, aRow, aStep int, panel *byte, steps int)

//go:noescape
func tileByte1NEON(c *float32, cRow int, a *byte, aRow, aStep int, panel *byte, steps int)

//go:noescape
func tileSparse4NEON(c *float32, cRow int, a *byte, aRow int, lines *byte, program *uint16, strips int)

//go:noescape
func tileSparse1NEON(c *float32, cRow int, a *byte, aRow int, lines *byte, program *uint16, strips int)

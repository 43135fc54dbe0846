package input

import (
	"io"
	"math/bits"

	"github.com/klauspost/compress/zstd"
)

// maxZstdWindow is what `zstd --long=31` needs, as in the Reddit dumps. Other files take only what they ask for.
const maxZstdWindow = 2 << 30

const zstdMark = "\x28\xb5\x2f\xfd"

// isZstd also accepts a skippable frame, with which pzstd starts.
func isZstd(head []byte) bool {
	return len(head) >= 4 && (string(head[:4]) == zstdMark || head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18")
}

func (r *reading) openZstd(packed *window) (io.Reader, error) {
	frames := &zstdFrames{reading: r, packed: packed}
	var err error
	frames.decoder, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	if err != nil {
		return nil, err
	}
	r.cleanups = append(r.cleanups, frames.decoder.Close)
	return frames, frames.decoder.Reset(readerFunc(frames.readPacked))
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// zstdFrames keeps a decoder within the memory that there is. The decoder takes the whole window that a frame asks
// for at once, yet a frame that was made from a pipe asks for the largest however little it holds. So where the
// window does not fit, the frame's header is given a smaller one, and only data that really refers further back fails.
type zstdFrames struct {
	*reading
	packed  *window
	decoder *zstd.Decoder
	// header waits to be passed on, then left bytes of packed, and then comes a block if inFrame is set.
	header  []byte
	left    int
	inFrame bool
	// checksum is the size of what follows the frame's last block.
	checksum int
	// granted is the largest window so far. lacking is the one that the current frame wanted, if it got less.
	granted, lacking int64
}

func (z *zstdFrames) Read(p []byte) (int, error) {
	n, err := z.decoder.Read(p)
	if err != nil && !isEnd(err) && z.lacking > 0 {
		_ = z.lackMemory("zstd", z.lacking) // it is recorded, and reported in place of err
	}
	return n, err
}

// readPacked passes the frames on a block at a time, so as to meet each frame's header.
func (z *zstdFrames) readPacked(p []byte) (int, error) {
	switch {
	case len(z.header) > 0 || z.left > 0:
	case z.inFrame:
		z.startBlock()
	default:
		z.startFrame()
	}
	if len(z.header) > 0 {
		n := copy(p, z.header)
		z.header = z.header[n:]
		return n, nil
	}
	n, err := z.packed.Read(p[:min(len(p), z.left)])
	z.left -= n
	return n, err
}

func (z *zstdFrames) startBlock() {
	const headerSize, runLength = 3, 1
	var header [headerSize]byte
	copy(header[:], z.packed.peek(headerSize))
	fields := int(header[0]) | int(header[1])<<8 | int(header[2])<<16
	isLast, kind, size := fields&1 == 1, fields>>1&3, fields>>3
	if kind == runLength {
		size = 1
	}
	if z.left, z.inFrame = headerSize+size, !isLast; isLast {
		z.left += z.checksum
	}
}

func (z *zstdFrames) startFrame() {
	// Zeros behind a frame are padding, as they are behind the streams of gzip.
	for !z.options.Edition.Before(ThirdEdition) && string(z.packed.peek(1)) == "\x00" {
		z.packed.skip(1)
	}
	var frame zstd.Header
	if frame.Decode(z.packed.peek(zstd.HeaderMaxSize)) != nil {
		z.left = zstd.HeaderMaxSize // the decoder finds the same fault, or the end
		return
	}
	z.left, z.inFrame, z.checksum, z.lacking = frame.HeaderSize+int(frame.SkippableSize), !frame.Skippable, 0, 0
	flags := byte(0)
	if frame.HasCheckSum {
		z.checksum, flags = 4, 1<<2
	}
	wanted := frame.WindowSize
	if frame.SingleSegment {
		wanted = frame.FrameContentSize
	}
	if wanted > maxZstdWindow || int64(wanted) <= z.granted || frame.DictionaryID != 0 {
		return
	}
	if z.reserve(int64(wanted)) {
		z.granted = int64(wanted)
		return
	}
	if z.granted <= freeWindow {
		size := int64(1) << (bits.Len64(wanted-1) - 1)
		// Small files are read side by side, so each takes no more than it could plausibly fill.
		for size > freeWindow && (z.size >= 0 && size > 2*maxRatio*z.size || !z.reserve(size)) {
			size /= 2
		}
		z.granted = size
	}
	const leastWindowLog = 10
	z.packed.skip(frame.HeaderSize)
	z.header = append([]byte(zstdMark), flags, byte(bits.Len64(uint64(z.granted))-1-leastWindowLog)<<3)
	z.left, z.lacking = 0, int64(wanted)
}

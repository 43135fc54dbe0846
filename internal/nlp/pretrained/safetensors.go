package pretrained

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"unsafe"
)

// tensorFile is an open safetensors file: the length of a header, the header in JSON, and the tensors'
// little-endian values. The Go libraries for this format load a whole tensor or file at once, and the word
// embeddings alone can take 770 MB.
type tensorFile struct {
	file    *checkedFile
	tensors map[string]tensor
}

type tensor struct {
	shape
	format string
	start  int64 // in the file
}

// valueSizes gives the bytes of a value in each format that can be read.
var valueSizes = map[string]int{"F32": 4, "F16": 2, "BF16": 2}

// headerEntry describes a tensor. Its offsets count from the end of the header.
type headerEntry struct {
	Format  string   `json:"dtype"`
	Shape   []int    `json:"shape"`
	Offsets [2]int64 `json:"data_offsets"`
}

// openTensors finds the tensors that config calls for, and checks their shapes and places.
func openTensors(file *checkedFile, config Config) (*tensorFile, error) {
	header, dataStart, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	f := &tensorFile{file, map[string]tensor{}}
	for name, want := range config.tensors() {
		entry, ok := header[name]
		if !ok {
			return nil, fmt.Errorf("it lacks the tensor %s", name)
		}
		var got shape
		switch len(entry.Shape) {
		case 1:
			got = shape{1, entry.Shape[0]}
		case 2:
			got = shape{entry.Shape[0], entry.Shape[1]}
		}
		if got.rows < 1 || got.width != want.width || got.rows != want.rows && want.rows != anyRows {
			return nil, fmt.Errorf("the tensor %s has the shape %v, which does not fit %s", name, entry.Shape, configFile)
		}
		valueSize, ok := valueSizes[entry.Format]
		if !ok {
			return nil, fmt.Errorf("the tensor %s is in %q: only F32, F16 and BF16 are supported", name, entry.Format)
		}
		start, end := entry.Offsets[0], entry.Offsets[1]
		size := float64(got.rows) * float64(got.width) * float64(valueSize) // cannot overflow
		if start < 0 || end < start || end > file.size-dataStart || float64(end-start) != size {
			return nil, fmt.Errorf("the tensor %s is not all there: the file is cut off or damaged, so get it again", name)
		}
		f.tensors[name] = tensor{got, entry.Format, dataStart + start}
	}
	return f, nil
}

// readHeader returns the entries by their short names, and the place where the values start.
func readHeader(file *checkedFile) (map[string]headerEntry, int64, error) {
	const longestHeader = 1 << 24
	var prefix [8]byte
	_, err := file.ReadAt(prefix[:], 0)
	length := binary.LittleEndian.Uint64(prefix[:])
	if err != nil || length > longestHeader {
		return nil, 0, errors.New("it is not a safetensors file (if it comes from a Git clone, run git lfs pull)")
	}
	data := make([]byte, length)
	var entries map[string]headerEntry
	if _, err = file.ReadAt(data, int64(len(prefix))); err == nil {
		err = json.Unmarshal(data, &entries)
	}
	if err != nil {
		return nil, 0, fmt.Errorf("its header is cut off or damaged, so get the file again: %w", err)
	}
	header := make(map[string]headerEntry, len(entries))
	for name, entry := range entries {
		header[strings.TrimPrefix(name, "roberta.")] = entry
	}
	return header, int64(len(prefix) + len(data)), nil
}

func (f *tensorFile) read(dst []float32, name string, firstRow int) error {
	t, ok := f.tensors[name]
	switch {
	case !ok:
		return errors.New("the encoder has no such tensor")
	case len(dst)%t.width != 0:
		return fmt.Errorf("%d values are not whole rows of %d", len(dst), t.width)
	case firstRow < 0 || len(dst)/t.width > t.rows-firstRow:
		return fmt.Errorf("%d rows from row %d do not lie within its %d", len(dst)/t.width, firstRow, t.rows)
	}
	// Short values land in the second half of dst, so widening them from the front overwrites none too early.
	valueSize := valueSizes[t.format]
	raw := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), 4*len(dst))[(4-valueSize)*len(dst):]
	if _, err := f.file.ReadAt(raw, t.start+int64(firstRow)*int64(t.width)*int64(valueSize)); err != nil {
		return fmt.Errorf("reading %s: %w", f.file.Name(), err)
	}
	switch {
	case t.format == "F16":
		for i := range dst {
			dst[i] = fromHalf(binary.LittleEndian.Uint16(raw[2*i:]))
		}
	case t.format == "BF16":
		for i := range dst {
			dst[i] = math.Float32frombits(uint32(binary.LittleEndian.Uint16(raw[2*i:])) << 16)
		}
	case binary.NativeEndian.Uint16([]byte{1, 0}) != 1: // a big-endian machine
		for i := range dst {
			dst[i] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:]))
		}
	}
	return nil
}

// fromHalf widens an IEEE 754 half: a sign, 5 bits of exponent and 10 of fraction.
func fromHalf(half uint16) float32 {
	const (
		halfExponent  = 0x7C00
		floatExponent = 0x7F800000
		biasGap       = 0x1p112 // the exponents' biases are 15 and 127
	)
	bits := uint32(half&0x8000)<<16 | uint32(half&0x7FFF)<<13
	if half&halfExponent == halfExponent { // infinite, or not a number
		return math.Float32frombits(bits | floatExponent)
	}
	return math.Float32frombits(bits) * biasGap
}

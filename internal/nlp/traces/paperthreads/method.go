package paperthreads

import (
	"fmt"
	"math"

	"github.com/arcmill/arcmill/internal/base/wire"
)

const (
	formatVersion = 1

	byTagger = "tagger"
	byParser = "parser"
)

// Method is what a model has to record about its threads.
type Method struct {
	// Folded says that the parser finds the traces. Otherwise the tagger does, and the parser sees them as words.
	Folded bool
}

// MarshalBinary writes the method for Unmarshal.
func (m *Method) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(formatVersion)
	w.Text(map[bool]string{false: byTagger, true: byParser}[m.Folded])
	return w.Bytes(), nil
}

// Unmarshal reads a method.
func Unmarshal(data []byte) (*Method, error) {
	r := wire.NewReader(data)
	version, finder := r.Int(1, math.MaxInt32), r.Text()
	if version > formatVersion || finder != byTagger && finder != byParser {
		r.Failf("this build does not know format %d with traces found by the %.20q; use a newer arcmill", version, finder)
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("gap threading: %w", err)
	}
	return &Method{Folded: finder == byParser}, nil
}

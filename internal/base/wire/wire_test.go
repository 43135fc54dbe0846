package wire

import (
	"slices"
	"testing"
)

func TestValuesComeBackAndShortDataFails(t *testing.T) {
	var w Writer
	w.Int(-7)
	w.Texts([]string{"é", ""})
	PutList(&w, []float32{1.5, -2})
	for length := range len(w.Bytes()) + 1 {
		r := NewReader(w.Bytes()[:length])
		same := r.Int(-7, 0) == -7 && slices.Equal(r.Texts(), []string{"é", ""}) && slices.Equal(List[float32](r), []float32{1.5, -2})
		if whole, err := length == len(w.Bytes()), r.Close(); same != whole || (err == nil) != whole {
			t.Errorf("%d bytes: same %v, error %v", length, same, err)
		}
	}
}

func TestImpossibleValuesFail(t *testing.T) {
	var w Writer
	w.Int(1 << 30)
	for name, read := range map[string]func(*Reader){
		"a length beyond the data": func(r *Reader) { List[uint64](r) },
		"a value out of range":     func(r *Reader) { r.Int(0, 9) },
		"data left over":           func(*Reader) {},
	} {
		r := NewReader(w.Bytes())
		if read(r); r.Close() == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

package lemma

import (
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
)

// newestFormat is stored negated, since format 1 starts with its number of edits instead.
const newestFormat = 3

func (c *Context) fields() []*string {
	return []*string{&c.Form, &c.Lemma, &c.UPOS, &c.Deprel, &c.Verb, &c.With, &c.Then}
}

func putFlag(w *wire.Writer, set bool) {
	if set {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// MarshalBinary gives the rules' section of a model file.
func (r *Rules) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	if r.secondFormat {
		w.Int(-2)
	} else if !r.firstFormat {
		w.Int(-newestFormat)
	}
	w.Int(len(r.Edits))
	for _, e := range r.Edits {
		w.Text(e.Strip)
		w.Text(e.Add)
	}
	keys := slices.Sorted(maps.Keys(r.Choices))
	choices := make([]uint16, len(keys))
	for i, k := range keys {
		choices[i] = r.Choices[k]
	}
	wire.PutList(&w, keys)
	wire.PutList(&w, choices)
	if !r.firstFormat {
		r.writeSecondFormat(&w)
	}
	return w.Bytes(), nil
}

func (r *Rules) writeSecondFormat(w *wire.Writer) {
	for _, e := range r.Edits {
		putFlag(w, e.Undouble)
	}
	tags := slices.Sorted(maps.Keys(r.Regular))
	wire.PutList(w, tags)
	for _, tag := range tags {
		wire.PutList(w, r.Regular[tag])
	}
	wire.PutList(w, r.Vocabulary)
	putFlag(w, r.Respell)
	putFlag(w, r.Ungroup)
	w.Int(len(r.Contexts))
	for _, c := range r.Contexts {
		for _, field := range c.fields() {
			w.Text(*field)
		}
	}
}

// Unmarshal reads what MarshalBinary wrote. Whatever the data, rules that it returns are safe to run.
func Unmarshal(data []byte) (*Rules, error) {
	in, r := wire.NewReader(data), &Rules{}
	if format := -in.Int(-1<<30, 1<<30); format <= 0 {
		in, r.firstFormat = wire.NewReader(data), true
	} else if r.secondFormat = format == 2; format != newestFormat && !r.secondFormat {
		in.Failf("it has format %d, and this arcmill reads formats 1 to %d", format, newestFormat)
	}
	r.Edits = make([]Edit, in.Count(2))
	for i := range r.Edits {
		r.Edits[i] = Edit{Strip: in.Text(), Add: in.Text()}
	}
	keys, choices := wire.List[hashing.Hash](in), wire.List[uint16](in)
	if len(keys) != len(choices) {
		in.Failf("%d keys have %d choices", len(keys), len(choices))
		return nil, in.Close()
	}
	r.Choices = make(map[hashing.Hash]uint16, len(keys))
	for i, k := range keys {
		r.Choices[k] = choices[i]
	}
	if !r.firstFormat {
		r.readSecondFormat(in)
	}
	return r, in.Close()
}

func (r *Rules) readSecondFormat(in *wire.Reader) {
	for i := range r.Edits {
		r.Edits[i].Undouble = in.Int(0, 1) == 1
	}
	r.Regular = map[hashing.Hash][]uint16{}
	for _, tag := range wire.List[hashing.Hash](in) {
		r.Regular[tag] = wire.List[uint16](in)
		if slices.ContainsFunc(r.Regular[tag], func(edit uint16) bool { return int(edit) >= len(r.Edits) }) {
			in.Failf("a tag has an edit that does not exist")
		}
	}
	r.Vocabulary, r.Respell, r.Ungroup = wire.List[uint32](in), in.Int(0, 1) == 1, in.Int(0, 1) == 1
	r.Contexts = make([]Context, in.Count(len(new(Context).fields())))
	for i := range r.Contexts {
		for _, field := range r.Contexts[i].fields() {
			*field = in.Text()
		}
	}
}

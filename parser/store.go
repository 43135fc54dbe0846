package parser

import (
	"fmt"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
)

const schemeVersion = 1

// MarshalBinary writes the scheme for [UnmarshalScheme]. Later versions of this package will read it.
func (sc *Scheme) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(schemeVersion)
	w.Text(sc.system.name)
	putFlags(&w, sc.backward, sc.direct, sc.connected)
	w.Texts(sc.names)
	w.Int(len(sc.moves))
	for _, m := range sc.moves {
		w.Int(int(m.class))
		putFlags(&w, m.label.reversed, m.label.top, m.label.viaTree)
		for _, n := range m.label.parts() {
			w.Int(int(*n))
		}
	}
	for _, rule := range sc.markers.rules {
		if putFlags(&w, rule != nil); rule != nil {
			wire.PutList(&w, rule.lends)
			wire.PutList(&w, rule.source[:])
		}
	}
	signatures := slices.Sorted(maps.Keys(sc.markers.labels))
	wire.PutList(&w, signatures)
	for _, signature := range signatures {
		w.Text(sc.markers.labels[signature])
	}
	return w.Bytes(), nil
}

// UnmarshalScheme reads a scheme and checks that parsing with it is safe.
func UnmarshalScheme(data []byte) (*Scheme, error) {
	r, sc := wire.NewReader(data), new(Scheme)
	if version := r.Int(1, 1<<20); version > schemeVersion {
		return nil, fmt.Errorf("the parser's scheme has version %d and this arcmill reads up to %d: install a newer one", version, schemeVersion)
	}
	var err error
	if sc.system, err = systemNamed(r.Text()); err != nil {
		r.Failf("%w", err)
	}
	readFlags(r, &sc.backward, &sc.direct, &sc.connected)
	sc.names = r.Texts()
	if len(sc.names) > maxNames || !slices.IsSorted(sc.names) || slices.Index(sc.names, "") != 0 || slices.Contains(sc.names[1:], "") ||
		!slices.Contains(sc.names, rootRelation) || !slices.Contains(sc.names, unknownRelation) {
		r.Failf("the list of relations is malformed")
	}
	if !r.Failed() {
		sc.readMoves(r)
		sc.readMarkers(r)
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("the parser's scheme is damaged: %w", err)
	}
	sc.indexNames()
	sc.indexMoves()
	return sc, nil
}

func (sc *Scheme) readMoves(r *wire.Reader) {
	sc.moves = make([]move, r.Count(4+len(new(label).parts())))
	last, present := class(0), Legal(0)
	for i := range sc.moves {
		m := &sc.moves[i]
		m.class = class(r.Int(int(last), int(classes)-1))
		last, present = m.class, present|m.class.bit()
		readFlags(r, &m.label.reversed, &m.label.top, &m.label.viaTree)
		for _, n := range m.label.parts() {
			*n = name(r.Int(0, len(sc.names)-1))
		}
		if givesHead := m.class.action().buildsEdge() && m.class.role() != graphOnly; givesHead != (m.label.tree != 0) {
			r.Failf("move %d does not fit its label", i)
		}
	}
	if sc.system.needs&^present != 0 || len(sc.moves) > maxMoves {
		r.Failf("the moves do not fit the system %s", sc.system.name)
	}
}

func (sc *Scheme) readMarkers(r *wire.Reader) {
	sc.markers = markers{rules: make([]*markerRule, len(sc.names)), labels: map[hashing.Hash]string{}}
	for i := range sc.markers.rules {
		var marked bool
		if readFlags(r, &marked); !marked {
			continue
		}
		rule := &markerRule{lends: wire.List[lending](r)}
		from := wire.List[source](r)
		if len(rule.lends) != len(sc.names) || len(from) != arcKinds || slices.Max(rule.lends) > always || slices.Max(from) >= sources {
			r.Failf("the markers of %q are malformed", sc.names[i])
		}
		copy(rule.source[:], from)
		sc.markers.rules[i] = rule
	}
	for _, signature := range wire.List[hashing.Hash](r) {
		sc.markers.labels[signature] = r.Text()
	}
}

// parts lists the relations in a label, in the order in which they are stored.
func (l *label) parts() []*name {
	parts := []*name{&l.tree, &l.graph}
	for i := range l.down {
		parts = append(parts, &l.down[i], &l.via[i])
	}
	return parts
}

func putFlags(w *wire.Writer, flags ...bool) {
	for _, set := range flags {
		w.Int(bit(set))
	}
}

func readFlags(r *wire.Reader, flags ...*bool) {
	for _, flag := range flags {
		*flag = r.Int(0, 1) == 1
	}
}

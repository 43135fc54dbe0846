package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/parser"
)

const (
	neighbours = 9
	// falloff is how fast a vote weakens with distance.
	falloff = 3
)

// Sketch is a state's fixed atoms, cut to 16 bits.
type Sketch [FixedAtoms]uint16

// SketchOf cuts the atoms that Describe gave.
func SketchOf(atoms []hashing.Hash) (s Sketch) {
	for i := range s {
		s[i] = uint16(atoms[i])
	}
	return s
}

// Instance is a state of the training data, with the right move there.
type Instance struct {
	Sketch
	Move uint16
}

// Memory keeps every example, and lets the nearest ones vote, as in Nivre and Scholz (2004). Distance is the sum of
// the relevance of the atoms that differ. Only examples with the same two tags in focus are compared, unless there
// are too few.
type Memory struct {
	// all is sorted by the tags of s0 and s1.
	all       []Instance
	relevance [FixedAtoms]float32
	// order lists the atoms by falling relevance, so that a far instance is given up early.
	order [FixedAtoms]uint8
}

func compareTags(a, b Instance) int {
	return cmp.Or(cmp.Compare(a.Sketch[s0Tag], b.Sketch[s0Tag]), cmp.Compare(a.Sketch[s1Tag], b.Sketch[s1Tag]))
}

// NewMemory returns a classifier that keeps all. relevance says how much a difference in each atom adds to a distance.
func NewMemory(all []Instance, relevance [FixedAtoms]float32) *Memory {
	m := &Memory{all: all, relevance: relevance}
	m.index()
	return m
}

func (m *Memory) index() {
	slices.SortStableFunc(m.all, compareTags)
	for i := range m.order {
		m.order[i] = uint8(i)
	}
	slices.SortStableFunc(m.order[:], func(a, b uint8) int { return cmp.Compare(m.relevance[b], m.relevance[a]) })
}

// candidates returns the instances with the same tags on s0 and s1, or else on s0, or else all.
func (m *Memory) candidates(s *Sketch) []Instance {
	found := m.all
	for _, atom := range [...]int{s0Tag, s1Tag} {
		compare := func(x Instance, value int) int { return int(x.Sketch[atom]) - value }
		start, _ := slices.BinarySearchFunc(found, int(s[atom]), compare)
		end, _ := slices.BinarySearchFunc(found, int(s[atom])+1, compare)
		if end-start < neighbours {
			break
		}
		found = found[start:end]
	}
	return found
}

type neighbour struct {
	distance float32
	move     uint16
}

func (m *Memory) nearest(s *Sketch, found []neighbour) []neighbour {
	candidates, limit := m.candidates(s), float32(math.MaxFloat32)
	for i := range candidates {
		x, distance := &candidates[i], float32(0)
		for _, atom := range &m.order {
			if x.Sketch[atom] != s[atom] {
				if distance += m.relevance[atom]; distance >= limit {
					break
				}
			}
		}
		if distance < limit {
			at, _ := slices.BinarySearchFunc(found, distance, func(n neighbour, d float32) int { return cmp.Compare(n.distance, d) })
			if found = slices.Insert(found, at, neighbour{distance, x.Move}); len(found) >= neighbours {
				found, limit = found[:neighbours], found[neighbours-1].distance
			}
		}
	}
	return found
}

// Score gives the logarithm of each move's votes.
func (m *Memory) Score(atoms []hashing.Hash, scores []float32, _ *Scratch) {
	const unseen = 0.01
	s := SketchOf(atoms)
	found := m.nearest(&s, make([]neighbour, 0, neighbours+1))
	clear(scores)
	for _, n := range found {
		scores[n.move] += float32(math.Exp(falloff * float64(found[0].distance-n.distance)))
	}
	for move, votes := range scores {
		if votes > 0 {
			scores[move] = float32(math.Log1p(float64(votes) / unseen))
		}
	}
}

func (m *Memory) write(w *wire.Writer) {
	flat := make([]uint16, 0, len(m.all)*(FixedAtoms+1))
	for _, x := range m.all {
		flat = append(append(flat, x.Sketch[:]...), x.Move)
	}
	wire.PutList(w, m.relevance[:])
	wire.PutList(w, flat)
}

func readMemory(r *wire.Reader, scheme *parser.Scheme) Classifier {
	m := new(Memory)
	relevance, flat := wire.List[float32](r), wire.List[uint16](r)
	if copy(m.relevance[:], relevance); len(relevance) != FixedAtoms || len(flat)%(FixedAtoms+1) != 0 {
		r.Failf("the stored examples are malformed")
		return nil
	}
	for row := range slices.Chunk(flat, FixedAtoms+1) {
		if m.all = append(m.all, Instance{Sketch(row), row[FixedAtoms]}); int(row[FixedAtoms]) >= scheme.Moves() {
			r.Failf("a stored example has a move that the scheme lacks")
		}
	}
	m.index()
	return m
}

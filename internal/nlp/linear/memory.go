package linear

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/parser"
)

// memory keeps every example, and lets the nearest ones vote, as in Nivre and Scholz (2004). Distance is the sum of
// the gain ratios of the atoms that differ. Only examples with the same two tags in focus are compared, unless there
// are too few.
var memory = learner{name: "memory", epochs: 1, start: startMemory, read: readMemory}

const (
	neighbours = 9
	// falloff is how fast a vote weakens with distance.
	falloff = 3
)

// sketch is a state's fixed atoms, cut to 16 bits.
type sketch [fixedAtoms]uint16

func sketchOf(atoms []hashing.Hash) (s sketch) {
	for i := range s {
		s[i] = uint16(atoms[i])
	}
	return s
}

type instance struct {
	sketch
	move uint16
}

type instances struct {
	// all is sorted by the tags of s0 and s1.
	all       []instance
	relevance [fixedAtoms]float32
	// order lists the atoms by falling relevance, so that a far instance is given up early.
	order [fixedAtoms]uint8
}

func compareTags(a, b instance) int {
	return cmp.Or(cmp.Compare(a.sketch[s0Tag], b.sketch[s0Tag]), cmp.Compare(a.sketch[s1Tag], b.sketch[s1Tag]))
}

func startMemory(_ *parser.Scheme, examples []example) trainer {
	m := new(instances)
	for _, e := range examples {
		m.all = append(m.all, instance{sketchOf(e.atoms), uint16(e.move)})
	}
	moves := m.entropy(func(x *instance) uint32 { return uint32(x.move) })
	for atom := range fixedAtoms {
		values := m.entropy(func(x *instance) uint32 { return uint32(x.sketch[atom]) })
		joint := m.entropy(func(x *instance) uint32 { return uint32(x.sketch[atom])<<16 | uint32(x.move) })
		m.relevance[atom] = float32(max(0, moves+values-joint) / (values + 1))
	}
	m.index()
	return m
}

func (m *instances) entropy(value func(*instance) uint32) (bits float64) {
	counts := map[uint32]int{}
	for i := range m.all {
		counts[value(&m.all[i])]++
	}
	for _, count := range slices.Sorted(maps.Values(counts)) {
		p := float64(count) / float64(len(m.all))
		bits -= p * math.Log2(p)
	}
	return bits
}

func (m *instances) index() {
	slices.SortStableFunc(m.all, compareTags)
	for i := range m.order {
		m.order[i] = uint8(i)
	}
	slices.SortStableFunc(m.order[:], func(a, b uint8) int { return cmp.Compare(m.relevance[b], m.relevance[a]) })
}

func (m *instances) learn(int)            {}
func (m *instances) snapshot() classifier { return m }

// candidates returns the instances with the same tags on s0 and s1, or else on s0, or else all.
func (m *instances) candidates(s *sketch) []instance {
	found := m.all
	for _, atom := range [...]int{s0Tag, s1Tag} {
		compare := func(x instance, value int) int { return int(x.sketch[atom]) - value }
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

func (m *instances) nearest(s *sketch, found []neighbour) []neighbour {
	candidates, limit := m.candidates(s), float32(math.MaxFloat32)
	for i := range candidates {
		x, distance := &candidates[i], float32(0)
		for _, atom := range &m.order {
			if x.sketch[atom] != s[atom] {
				if distance += m.relevance[atom]; distance >= limit {
					break
				}
			}
		}
		if distance < limit {
			at, _ := slices.BinarySearchFunc(found, distance, func(n neighbour, d float32) int { return cmp.Compare(n.distance, d) })
			if found = slices.Insert(found, at, neighbour{distance, x.move}); len(found) >= neighbours {
				found, limit = found[:neighbours], found[neighbours-1].distance
			}
		}
	}
	return found
}

// score gives the logarithm of each move's votes.
func (m *instances) score(atoms []hashing.Hash, scores []float32, _ *scratch) {
	const unseen = 0.01
	s := sketchOf(atoms)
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

func (m *instances) write(w *wire.Writer) {
	flat := make([]uint16, 0, len(m.all)*(fixedAtoms+1))
	for _, x := range m.all {
		flat = append(append(flat, x.sketch[:]...), x.move)
	}
	wire.PutList(w, m.relevance[:])
	wire.PutList(w, flat)
}

func readMemory(r *wire.Reader, scheme *parser.Scheme) classifier {
	m := new(instances)
	relevance, flat := wire.List[float32](r), wire.List[uint16](r)
	if copy(m.relevance[:], relevance); len(relevance) != fixedAtoms || len(flat)%(fixedAtoms+1) != 0 {
		r.Failf("the stored examples are malformed")
		return nil
	}
	for row := range slices.Chunk(flat, fixedAtoms+1) {
		if m.all = append(m.all, instance{sketch(row), row[fixedAtoms]}); int(row[fixedAtoms]) >= scheme.Moves() {
			r.Failf("a stored example has a move that the scheme lacks")
		}
	}
	m.index()
	return m
}

package coref

import "github.com/arcmill/arcmill/internal/base/kernel"

// scorer runs the network.
type scorer struct {
	// roles has a row of Weights.Roles' outputs for each mention, of which the first prepared are filled.
	roles    kernel.Floats
	prepared int32

	sums, slopes kernel.Floats
	vectors      kernel.Bytes
	scores       [mostOptions]float32
}

// blockRows is how many mentions go through a product together.
const blockRows = 24

func (l *Linker) startScoring() {
	if l.prepared = 0; l.model != nil {
		l.roles.Resize(len(l.mentions), l.model.roles.Columns())
	}
}

// prepare fills the roles of the mentions before end. It goes only a little further, so that they are still in cache when used.
func (l *Linker) prepare(heads []Heads, end int32) {
	for l.model != nil && l.prepared < end {
		width := l.model.Width()
		block := l.mentions[l.prepared:min(int(l.prepared)+blockRows, len(l.mentions))]
		l.sums.Resize(len(block), width)
		for k := range block {
			m := &block[k]
			var starts [MentionFeatures]int32
			for f, row := range m.Features {
				starts[f] = int32(row) * int32(width)
			}
			copy(l.sums.Row(k), heads[m.Sentence].Vectors[int(m.Vector)*width:])
			kernel.AddRows(l.sums.Row(k), l.model.mentionTable.Data, starts[:])
		}
		l.vectors.Resize(len(block), width)
		kernel.Quantize(l.vectors.Data, l.sums.Data, 0, Ceiling)
		l.model.roles.Product(l.roles.SliceRows(int(l.prepared), len(block)), l.vectors)
		l.prepared += int32(len(block))
	}
}

// impossible is the score of an option that is not there.
const impossible = -1e30

// score returns the scores of a mention's options.
func (l *Linker) score(i int32) []float32 {
	width := l.model.Width()
	anaphor, antecedent, query, key, end := Parts(width)
	own := l.roles.Row(int(i))
	l.sums.Resize(len(l.options), width)
	l.slopes.Resize(len(l.options), width)
	for k := range l.options {
		o, sum := &l.options[k], l.sums.Row(k)
		var starts [PairFeatures]int32
		for f, row := range o.Features {
			starts[f] = int32(row) * int32(width)
		}
		copy(sum, own[anaphor:antecedent])
		if k == 0 {
			kernel.AddRows(sum, l.model.pairTable.Data, starts[:1])
			continue
		}
		kernel.AddRows(sum, l.model.pairTable.Data, starts[:])
		kernel.AddScaled(sum, l.roles.Row(int(o.Antecedent))[antecedent:query], 1)
	}
	kernel.Rectify(l.sums.Data, l.slopes.Data, Ceiling)
	for k := range l.scores {
		l.scores[k] = impossible
	}
	for k := range l.options {
		if l.scores[k] = kernel.Dot(l.sums.Row(k), l.model.Output); k > 0 {
			l.scores[k] += kernel.Dot(own[query:key], l.roles.Row(int(l.options[k].Antecedent))[key:end])
		}
	}
	return l.scores[:]
}

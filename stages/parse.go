package stages

// parse searches for each sentence's derivation.
func (w *worker) parse() {
	for _, m := range w.members {
		if m.parse(); m == w.reader {
			m.readHeads(m.sentences)
		}
	}
}

func (m *member) parse() {
	if m.model.Linear != nil {
		m.linear.Reset(m.model.Linear, m.sentences)
		m.parser.Parse(&m.linear, m.sentences)
		return
	}
	if m.model.Scheme.ScoresArcs() {
		m.parser.ParseArcs(m.network, m.sentences)
	} else {
		m.parser.Parse(m.network, m.sentences)
	}
}

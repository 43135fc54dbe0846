package ledger

import "cmp"

// Progress is what a partition that is made from another, its source, remembers beside its parts. It lets the next run
// tell parts that expired after they were read from parts that expired unread, and it keeps the source's lacks in sight.
type Progress struct {
	// Reached has, for each stream of the source, the place before which all was either read or is among the Missing.
	Reached map[string]int64 `json:"reached,omitempty"`
	// Missing is what expired before it got here, in the source or further back.
	Missing []Range `json:"missing,omitempty"`

	// The rest is as it was when a run last caught up with the source.

	Behind []Lag `json:"behind,omitempty"`
	// Growing says that the source was not complete. Sentences is then the number that this partition had.
	Growing   bool  `json:"growing,omitempty"`
	Sentences int64 `json:"sentences,omitempty"`
}

// Lag says that the partition of another model has rows which this one lacks.
type Lag struct {
	Model     string `json:"model"`
	Sentences int64  `json:"sentences"`
}

// Then gives the progress after a later one. What was reached or missing stays so. The earlier one may be nil.
func (p *Progress) Then(later Progress) *Progress {
	earlier := cmp.Or(p, &Progress{})
	var reached map[string]int64
	for _, places := range []map[string]int64{earlier.Reached, later.Reached} {
		for stream, place := range places {
			if reached == nil {
				reached = map[string]int64{}
			}
			reached[stream] = max(reached[stream], place)
		}
	}
	later.Reached, later.Missing = reached, Union(earlier.Missing, later.Missing)
	later.Behind = append([]Lag(nil), later.Behind...) // nil if empty, as when it is read back
	return &later
}

package input

import "cmp"

// Edition numbers a way of turning bytes into items. A run resumes by counting items, and rows carry ids and offsets,
// so a change to any of those opens a new edition, and an output goes on in the one that it was begun with.
// The zero value stands for NewestEdition.
type Edition int

const (
	// FirstEdition takes the format from the name alone, and refuses xz and archives.
	FirstEdition Edition = iota + 1
	// SecondEdition recognises records by their content, unpacks archives, and holds back what a cut-off file ends with.
	SecondEdition
	// ThirdEdition reads pages as browsers do, cuts documents into passages, and decodes the keys of Kafka messages.
	ThirdEdition

	// NewestEdition is that of a new output.
	NewestEdition = ThirdEdition
)

// Before reports whether e is older than the edition that brought a change, and so must do without it.
func (e Edition) Before(change Edition) bool { return cmp.Or(e, NewestEdition) < change }

// asBegun explains a reading that is kept for the sake of an old output.
const asBegun = "as when an earlier release began this output; parse it into another --out to have it read properly"

package stages

import (
	"cmp"
	"strconv"

	"github.com/arcmill/arcmill/internal/base/rowsettings"
)

// unstatedBeam is the width of a beam or best-first search for which none is given.
const unstatedBeam = 8

// settings are the options that change the rows but not the id of their partition.
func (o Options) settings() map[string]string {
	if o.Search == "beam" || o.Search == "best-first" {
		o.Beam = cmp.Or(o.Beam, unstatedBeam)
	}
	return map[string]string{
		rowsettings.Search: o.Search, rowsettings.Beam: strconv.Itoa(o.Beam),
		rowsettings.KeepTags: strconv.FormatBool(o.KeepTags), rowsettings.KeepTraces: strconv.FormatBool(o.KeepTraces),
	}
}

// RowSettings implements rowsettings.Stage.
func (s stage) RowSettings() map[string]string { return s.settings }

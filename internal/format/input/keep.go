package input

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// KeptFields lists those that Keep names.
func (o Options) KeptFields() []string {
	if o.Keep == "" {
		return nil
	}
	fields := strings.Split(o.Keep, ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	return fields
}

// MetaNames gives the kept fields as Meta names them. A query would take a dot for a step into a struct.
func (o Options) MetaNames() []string {
	names := o.KeptFields()
	for i := range names {
		names[i] = strings.ReplaceAll(names[i], ".", "_")
	}
	return names
}

// validateKeep refuses names that would be one to Spark and DuckDB, which ignore case.
func (o Options) validateKeep() error {
	fields, names := o.KeptFields(), o.MetaNames()
	for i, name := range names {
		if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return fmt.Errorf("--keep %q has a name that is empty or not text; give names with commas between them, as in url,author.name", o.Keep)
		}
		if same := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) }); same < i {
			return fmt.Errorf("--keep names %q and %q, which would both be meta.%s; keep one of them", fields[same], fields[i], name)
		}
	}
	return nil
}

// Wanted lists the fields that are read beside text and id: the kept ones, and then that of the date.
func (o Options) Wanted() []string {
	if o.DateField == "" {
		return o.KeptFields()
	}
	return append(o.KeptFields(), o.DateField)
}

// Presence says what a record has of the Wanted fields, so that a run can tell of a name that fits no record.
type Presence struct {
	Has []bool
	// Names are all of the record's fields. They are given for the first few records that lack one.
	Names []string
}

// fields is a record of any format, as keeping sees it.
type fields interface {
	// field gives the value of Wanted()[i], which is nil for a null.
	field(i int, name string) (value *string, present bool)
	names() []string
}

// keeper gives the documents of one file their Meta and Date.
type keeper struct {
	wanted, metaNames []string
	listed            int
	// The rest is of the current record. In a format without fields, all is null.
	meta     sentence.Meta
	date     *string
	presence *Presence
}

// keep takes the wanted fields of the record whose document comes next. It may be nil.
func (r *reading) keep(record fields) {
	const enoughListed = 10
	k := &r.keeper
	if r.options.Keep == "" && r.options.DateField == "" {
		return
	}
	if k.wanted == nil {
		k.wanted, k.metaNames = r.options.Wanted(), r.options.MetaNames()
	}
	k.meta, k.date, k.presence = nil, nil, &Presence{Has: make([]bool, len(k.wanted))}
	for i, name := range k.wanted {
		var value *string
		if record != nil {
			value, k.presence.Has[i] = record.field(i, name)
		}
		if i < len(k.metaNames) {
			k.meta = append(k.meta, sentence.Field{Name: k.metaNames[i], Value: value})
		} else if value != nil && strings.TrimSpace(*value) != "" {
			if k.date = dayOf(*value); k.date == nil {
				r.doubt("the date %.40q on %s names no one day, so such records have none; write dates as 2024-03-05", *value, r.place())
			}
		}
	}
	if record != nil && k.listed < enoughListed && slices.Contains(k.presence.Has, false) {
		k.presence.Names, k.listed = record.names(), k.listed+1
	}
}

// namedValues is a record of headers or attributes.
type namedValues map[string]string

func (n namedValues) names() []string { return slices.Sorted(maps.Keys(n)) }

func (n namedValues) field(_ int, name string) (*string, bool) {
	names := n.names()
	if i := findField(names, name); i >= 0 {
		return new(strings.Clone(n[names[i]])), true
	}
	return nil, false
}

// Search follows a run's records, to find the Wanted fields that none of them has.
type Search struct {
	Wanted []string
	// Records counts those so far.
	Records int
	found   []bool
	names   []string
}

// Add takes the next item.
func (s *Search) Add(item *Item) {
	if item.Presence == nil {
		return
	}
	if s.Records++; s.found == nil {
		s.found = make([]bool, len(item.Presence.Has))
	}
	for i, has := range item.Presence.Has {
		s.found[i] = s.found[i] || has
	}
	for _, name := range item.Presence.Names {
		if len(s.names) <= mostListed && !slices.Contains(s.names, name) {
			s.names = append(s.names, strings.Clone(name))
		}
	}
}

// Missing words what was not found and what was there instead, or returns "".
func (s *Search) Missing() string {
	var missing []string
	for i, found := range s.found {
		if !found && !slices.Contains(missing, s.Wanted[i]) {
			missing = append(missing, s.Wanted[i])
		}
	}
	if missing == nil {
		return ""
	}
	return fmt.Sprintf("none of the %d records so far has %s; the fields found are %s; check --keep, --date-field and --from",
		s.Records, listFields(missing), listFields(s.names))
}

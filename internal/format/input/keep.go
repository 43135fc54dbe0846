package input

import "strings"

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

package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/format/input/markup"
	"github.com/arcmill/arcmill/pipeline"
)

const (
	// maxRecord bounds one record, which has to be held whole. It is twenty times the size of a long novel.
	maxRecord = 64 << 20
	// maxID bounds an id, which every row of its document repeats.
	maxID = 4 << 10
	// sampleSize is how many records at the start of a file are taken to show what all are like.
	sampleSize = 1000
)

var tooLarge = fmt.Sprintf("the record is larger than %d MiB; save its text as a plain file, which has no limit", maxRecord>>20)

var errTooLarge = errors.New(tooLarge)

// records turns the records of one file into documents whose ids are unique within it.
type records struct {
	*reading
	// number counts the records so far, good and bad.
	number int64
	taken  idSet
}

// add emits one record. Its id is empty if it has none.
func (r *records) add(id string, text []byte, record fields) error {
	r.number++
	if len(id) > maxID {
		return r.reject(r.place(), fmt.Sprintf("the id is longer than %d bytes; name another field with --id-field", maxID), string(text))
	}
	if r.number <= sampleSize && markup.HasTags(text) {
		r.doubt("the text on %s has HTML or XML tags, which are read as prose; take them out of the records first", r.place())
	}
	r.keep(record)
	return r.emitDocument(r.uniqueID(id), pipeline.RunningText, &window{data: text, err: io.EOF})
}

// refuse emits a record as rejected.
func (r *records) refuse(reason, content string) error {
	r.number++
	return r.reject(r.place(), reason, content)
}

func (r *records) uniqueID(id string) string {
	number := "#" + strconv.FormatInt(r.number, 10)
	switch {
	case id != "":
	case !r.isMessage:
		if r.options.needsID() {
			r.warn("%s has no id, so such records are named by their number, as %q", r.place(), number)
		}
		id = number
	case r.number == 1:
		id = r.id
	default:
		id = r.id + number
	}
	unique := id
	for !r.taken.add(unique) {
		unique += number
	}
	if unique != id {
		r.warn("%s repeats the id %q, so such records get their number too, as %q", r.place(), id, unique)
	}
	return unique
}

// findField returns the place of a name among names, or -1. Case and padding count only if that settles a tie.
func findField(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(strings.TrimSpace(other), name) })
}

// findFields returns the places of the text and of the id, which is -1 if it may be absent and is.
func (o Options) findFields(names []string) (text, id int, err error) {
	text, id = findField(names, o.textField()), findField(names, o.idField())
	switch {
	case text < 0:
		err = missingField(o.textField(), "--text-field", names)
	case id < 0 && o.needsID():
		err = missingField(o.idField(), "--id-field", names)
	}
	return text, id, err
}

func missingField(name, flag string, found []string) error {
	return mismatch{fmt.Errorf("there is no field %q; the fields found are %s; name one with %s", name, listFields(found), flag)}
}

// mostListed bounds the names in a message.
const mostListed = 50

func listFields(names []string) string {
	quoted := make([]string, 0, mostListed+1)
	for _, name := range names[:min(len(names), mostListed)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > mostListed {
		quoted = append(quoted, "and more")
	}
	return cmp.Or(strings.Join(quoted, ", "), "none")
}

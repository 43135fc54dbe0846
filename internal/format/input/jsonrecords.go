package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// jsonRecords takes text and ids out of JSON objects.
type jsonRecords struct {
	records
	text, id jsonField
	object   jsonObject
	// unit and position locate the current record, as in "line 12".
	unit              string
	position, offered int64

	// held are the records that came before the first one with the fields.
	held      []heldRecord
	heldBytes int
	settled   bool
}

type heldRecord struct {
	raw      string
	position int64
}

func newJSONRecords(r *reading) *jsonRecords {
	j := &jsonRecords{records: records{reading: r}}
	j.text, j.id = newJSONField(r.options.textField()), newJSONField(r.options.idField())
	r.place = j.where
	return j
}

// offer takes the next record. The first ones wait until it is clear that the field names are right,
// so that a wrong name gives one error and not a reject for every line.
func (j *jsonRecords) offer(raw string) error {
	j.offered++
	if !j.options.Edition.Before(ThirdEdition) {
		raw = withoutNaN(raw)
	}
	if j.settled {
		return j.take(raw)
	}
	j.held, j.heldBytes = append(j.held, heldRecord{raw, j.position}), j.heldBytes+len(raw)
	if checkObject(raw) == nil && j.text.search(raw).Exists() && (!j.options.needsID() || j.id.search(raw).Exists()) {
		return j.release()
	}
	if len(j.held) == sampleSize || j.heldBytes > 2*maxRecord {
		return j.settle()
	}
	return nil
}

// settle ends the wait for a record that has the fields.
func (j *jsonRecords) settle() error {
	var names []string
	objects, hasText := false, false
	for _, record := range j.held {
		if checkObject(record.raw) == nil {
			objects, hasText = true, hasText || j.text.search(record.raw).Exists()
			names = appendFieldNames(names, "", gjson.Parse(record.raw))
		}
	}
	if !objects || len(names) == 0 {
		return j.release()
	}
	j.place = nil
	if hasText {
		return missingField(j.id.name, "--id-field", names)
	}
	return missingField(j.text.name, "--text-field", names)
}

func (j *jsonRecords) release() error {
	held, position := j.held, j.position
	j.held, j.settled = nil, true
	for _, record := range held {
		j.position = record.position
		if err := j.take(record.raw); err != nil {
			return err
		}
	}
	j.position = position
	return nil
}

func (j *jsonRecords) take(raw string) error {
	if err := checkObject(raw); err != nil {
		return j.refuse(err.Error(), raw)
	}
	if isEscapedArticle(raw) && !j.options.Edition.Before(ThirdEdition) {
		raw = unescapeArticleJSON.Replace(raw)
	}
	text, id := j.text.search(raw), gjson.Get(raw, j.id.path)
	if !id.Exists() && j.number < sampleSize { // later, a file without ids would pay for a search in every record
		id = j.id.search(raw)
	}
	switch {
	case !text.Exists():
		names := appendFieldNames(nil, "", gjson.Parse(raw))
		if len(names) == 0 {
			return j.add("", nil, nil)
		}
		return j.refuse(missingField(j.text.name, "--text-field", names).Error(), raw)
	case text.Type == gjson.JSON:
		return j.refuse(fmt.Sprintf("the field %q is an object or a list, not text; name a field inside it, as in --text-field a.b or a.0", j.text.name), raw)
	}
	j.object.raw = raw
	return j.add(asWritten(id), []byte(asWritten(text)), &j.object)
}

var stringOrNaN = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN`)

// withoutNaN mends a record that is JSON but for NaN, which Python writes for a value that pandas lacks.
func withoutNaN(raw string) string {
	if len(raw) > maxRecord || !strings.Contains(raw, "NaN") || checkObject(raw) == nil {
		return raw
	}
	mended := stringOrNaN.ReplaceAllStringFunc(raw, func(found string) string {
		if found == "NaN" {
			return "null"
		}
		return found
	})
	if checkObject(mended) != nil {
		return raw
	}
	return mended
}

// asWritten keeps all the digits of a number. It gives "" for null.
func asWritten(value gjson.Result) string {
	if value.Type == gjson.String || value.Type == gjson.Null {
		return value.Str
	}
	return value.Raw
}

func checkObject(raw string) error {
	// The fast check recurses without a bound, so it sees only records that cannot nest deeper than the other allows.
	const deepest = 10000
	if len(raw) > maxRecord {
		return errTooLarge
	}
	if len(raw) > deepest && strings.Count(raw, "[")+strings.Count(raw, "{") > deepest || !gjson.Valid(raw) {
		if err := json.Unmarshal([]byte(raw), new(json.RawMessage)); err != nil {
			return fmt.Errorf("not valid JSON: %w", err)
		}
	}
	if raw[0] != '{' {
		return errors.New(`not a JSON object; a record looks like {"text": "..."}`)
	}
	return nil
}

// jsonObject is the fields of a record. It is used for one record after another, and remembers where it found each field.
type jsonObject struct {
	raw    string
	wanted []jsonField
}

func (o *jsonObject) names() []string { return appendFieldNames(nil, "", gjson.Parse(o.raw)) }

func (o *jsonObject) field(i int, name string) (*string, bool) {
	if i == len(o.wanted) {
		o.wanted = append(o.wanted, newJSONField(name))
	}
	value := o.wanted[i].search(o.raw)
	if value.Type == gjson.Null {
		return nil, value.Exists()
	}
	return new(strings.Clone(asWritten(value))), true // or the rows would keep all of the record in memory
}

// jsonField finds a field whose name may be a path, as in "meta.id", and may be written in another case.
type jsonField struct {
	name string
	// path is where it was last found, in the syntax of gjson.
	path string
}

func newJSONField(name string) jsonField { return jsonField{name, gjson.Escape(name)} }

func (f *jsonField) search(raw string) gjson.Result {
	value := gjson.Get(raw, f.path)
	if !value.Exists() {
		if path := pathTo(gjson.Parse(raw), f.name); path != "" {
			f.path, value = path, gjson.Get(raw, path)
		}
	}
	return value
}

// pathTo returns "" if there is no such field. A dot may be part of a key, or lead into an object or a list.
func pathTo(parent gjson.Result, name string) string {
	var keys []string
	var values []gjson.Result
	if parent.Type == gjson.JSON {
		parent.ForEach(func(key, value gjson.Result) bool {
			keys, values = append(keys, key.String()), append(values, value)
			return true
		})
	}
	if i := findField(keys, name); i >= 0 {
		return gjson.Escape(keys[i])
	}
	for dot := range name {
		if name[dot] != '.' {
			continue
		}
		if i := findField(keys, name[:dot]); i >= 0 {
			if rest := pathTo(values[i], name[dot+1:]); rest != "" {
				return gjson.Escape(keys[i]) + "." + rest
			}
		}
	}
	return ""
}

// appendFieldNames lists the first fields of an object, a few levels deep, as --text-field would name them.
func appendFieldNames(names []string, prefix string, object gjson.Result) []string {
	const most, deepest = 64, 4
	object.ForEach(func(key, value gjson.Result) bool {
		name := prefix + key.Str
		for value.IsArray() && strings.Count(name, ".") < deepest { // a list itself would be refused
			name, value = name+".0", value.Get("0")
		}
		if value.IsObject() && strings.Count(name, ".") < deepest {
			names = appendFieldNames(names, name+".", value)
		} else if !slices.Contains(names, name) {
			names = append(names, name)
		}
		return len(names) < most
	})
	return names
}

// Package envelope reads and writes the container of a model: a description and named sections, under a checksum.
package envelope

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/wire"
)

// Version is the format that this build writes, and the newest that it reads.
const Version = 3

const magic = "arcmill model\n"

// Credit names a corpus that a model learned from.
type Credit struct {
	Data    string `json:"data"`
	By      string `json:"by"`
	Licence string `json:"licence"`
}

// Corpus records one training corpus.
type Corpus struct {
	Path          string `json:"path"`
	Words         int    `json:"words"`
	ModelLabelled bool   `json:"model_labelled,omitempty"`
}

// Description says where a model comes from. It does not affect parsing.
type Description struct {
	Name    string          `json:"name,omitempty"`
	Licence string          `json:"licence,omitempty"`
	Credits []Credit        `json:"credits,omitempty"`
	Corpora []Corpus        `json:"corpora,omitempty"`
	Recipe  json.RawMessage `json:"recipe,omitempty"`
	// Scores has an entry for each development set.
	Scores map[string]Scores `json:"scores,omitempty"`
}

// Scores holds per cent on gold words, by measure.
type Scores map[string]float64

func (s Scores) String() string {
	var parts []string
	for _, measure := range slices.Sorted(maps.Keys(s)) {
		parts = append(parts, fmt.Sprintf("%s %.2f", measure, s[measure]))
	}
	return strings.Join(parts, " ")
}

// File is a model file.
type File struct {
	// ID is a digest of the sections, so models that parse alike share it. Encode and Decode set it.
	ID string
	Description
	Sections map[string][]byte
}

// Encode returns the bytes of the file: the magic line, the version, the description, the sections and the checksum.
func (f *File) Encode() ([]byte, error) {
	description, err := json.Marshal(f.Description)
	if err != nil {
		return nil, err
	}
	var sections, body wire.Writer
	for _, name := range slices.Sorted(maps.Keys(f.Sections)) {
		sections.Text(name)
		wire.PutList(&sections, f.Sections[name])
	}
	wire.PutList(&body, description)
	wire.PutList(&body, sections.Bytes())
	var sum []byte
	f.ID, sum = digests(Version, description, sections.Bytes())
	return slices.Concat(binary.LittleEndian.AppendUint32([]byte(magic), Version), body.Bytes(), sum), nil
}

// digests gives the id and the checksum, which are all that versions 1 and 2 differ in. Version 3 may hold a linker.
func digests(version uint32, description, sections []byte) (id string, checksum []byte) {
	inner := sha256.Sum256(sections)
	id, covered := hex.EncodeToString(inner[:6]), append(inner[:], description...)
	if version > 1 {
		// The id names a partition, and query engines take one such as 123456e78901 for a number.
		// No number or date starts with "a" and goes on in hexadecimal digits.
		id = "a" + id[1:]
		covered = binary.LittleEndian.AppendUint32(covered, version)
	}
	outer := sha256.Sum256(covered)
	return id, outer[:]
}

var errDamaged = errors.New("the model is damaged or cut short (its checksum does not match); copy or train it again")

// Decode checks a file and splits it into sections, which refer to data.
func Decode(data []byte) (*File, error) {
	rest, isModel := bytes.CutPrefix(data, []byte(magic))
	if !isModel {
		return nil, errors.New("this is not an arcmill model; give a file that `arcmill train` wrote")
	}
	if len(rest) < 4+sha256.Size {
		return nil, errDamaged
	}
	version := binary.LittleEndian.Uint32(rest)
	if version > Version {
		return nil, fmt.Errorf("the model has format version %d, but this arcmill reads only up to %d; upgrade arcmill", version, Version)
	} else if version == 0 {
		return nil, errDamaged
	}
	body := wire.NewReader(rest[4 : len(rest)-sha256.Size])
	description, sections := body.Raw(), body.Raw()
	id, sum := digests(version, description, sections)
	if body.Close() != nil || !bytes.HasSuffix(rest, sum) {
		return nil, errDamaged
	}
	f := &File{ID: id, Sections: map[string][]byte{}}
	if err := json.Unmarshal(description, &f.Description); err != nil {
		return nil, fmt.Errorf("the model's description is damaged: %w", err)
	}
	r := wire.NewReader(sections)
	for r.More() {
		name := r.Text()
		f.Sections[name] = r.Raw()
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("the model's list of sections is damaged: %w", err)
	}
	return f, nil
}

package envelope

import (
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func encoded(t *testing.T, f *File) []byte {
	t.Helper()
	data, err := f.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func sample() *File {
	return &File{
		Description: Description{Name: "toy", Credits: []Credit{{"words", "us", "MIT"}}, Scores: map[string]Scores{"dev": {"las": 50}}},
		Sections:    map[string][]byte{"one": {1, 2, 3}, "two": {}},
	}
}

func TestAFileComesBackAsItWasWritten(t *testing.T) {
	want := sample()
	got, err := Decode(encoded(t, want))
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestTheIDFollowsTheSectionsAlone(t *testing.T) {
	plain, renamed, retrained := sample(), sample(), sample()
	renamed.Name, retrained.Sections["one"] = "other", []byte{1, 2, 4}
	for _, f := range []*File{plain, renamed, retrained} {
		encoded(t, f)
	}
	if plain.ID != renamed.ID || plain.ID == retrained.ID {
		t.Errorf("ids: plain %s, renamed %s, retrained %s", plain.ID, renamed.ID, retrained.ID)
	}
}

func TestEveryChangedOrMissingByteIsNoticed(t *testing.T) {
	data := encoded(t, sample())
	for i := range data {
		want := "damaged"
		if i < len(magic) {
			want = "not an arcmill model"
		}
		if _, err := Decode(data[:i]); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("cut at %d: %v", i, err)
		}
		if i >= len(magic) && i < len(magic)+4 {
			want = "upgrade arcmill"
		}
		changed := slices.Clone(data)
		changed[i] ^= 0x40
		if _, err := Decode(changed); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("changed at %d: %v", i, err)
		}
	}
}

// Each fixture holds sample in one version of the format.
func TestAStoredFileKeepsItsID(t *testing.T) {
	for version, id := range map[int]string{1: "c784b22410ef", 2: "a784b22410ef", 3: "a784b22410ef"} {
		data, err := os.ReadFile("testdata/v" + strconv.Itoa(version) + ".model")
		if err != nil {
			t.Fatal(err)
		}
		want := sample()
		want.ID = id
		if got, err := Decode(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("version %d: got %+v, %v; want %+v", version, got, err, want)
		}
		data[len(magic)] ^= 1 ^ 2
		if _, err := Decode(data); err == nil {
			t.Errorf("version %d passes for another", version)
		}
	}
}

func TestANewIDNeverLooksLikeANumber(t *testing.T) {
	// Java, and so Spark, also allows a suffix d or f.
	number, hexadecimal := regexp.MustCompile(`^\d+(e\d+)?[df]?$`), regexp.MustCompile(`^[a-f][0-9a-f]{11}$`)
	numbersBefore := 0
	for i := range 2000 {
		sections := []byte(strconv.Itoa(i))
		if before, _ := digests(1, nil, sections); number.MatchString(before) {
			numbersBefore++
		}
		if id, _ := digests(Version, nil, sections); !hexadecimal.MatchString(id) {
			t.Fatalf("the id %s does not start with a letter", id)
		}
	}
	if numbersBefore == 0 {
		t.Error("none of these would have been a number in version 1")
	}
}

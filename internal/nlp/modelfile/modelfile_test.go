package modelfile

import (
	"reflect"
	"slices"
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
		changed[i] ^= 2
		if _, err := Decode(changed); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("changed at %d: %v", i, err)
		}
	}
}

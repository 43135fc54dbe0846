package parser

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"
)

func marshal(t testing.TB, sc *Scheme) []byte {
	t.Helper()
	data, err := sc.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestSchemesAreRepeatableAndSurviveStorage(t *testing.T) {
	for _, system := range Systems() {
		o := Options{System: system, Backward: true}
		sc := learn(t, treebank(examples), o)
		data := marshal(t, sc)
		if !bytes.Equal(data, marshal(t, learn(t, treebank(examples), o))) {
			t.Errorf("%s: learning twice gave two schemes", system)
		}
		if loaded, err := UnmarshalScheme(data); err != nil || !reflect.DeepEqual(loaded, sc) {
			t.Errorf("%s: the scheme changed in storage: %v", system, err)
		}
	}
}

// Weights are trained against the numbers of moves and label values, so those must never change for a stored scheme.
func TestVersion1KeepsItsMeaning(t *testing.T) {
	data, err := os.ReadFile("testdata/scheme-v1")
	if err != nil {
		t.Fatal(err)
	}
	sc, err := UnmarshalScheme(data)
	if err != nil {
		t.Fatal(err)
	}
	digest := uint32(0)
	for _, text := range examples {
		if got := sc.RoundTrip(annotated(text)); written(&got) != text {
			t.Errorf("got  %s\nwant %s", written(&got), text)
		}
		sc.Derive(annotated(text), func(s *State, move int) {
			var f Features
			s.Features(&f)
			for _, v := range append(append(f.Words[:], f.Labels[:]...), int32(move)) {
				digest = digest*31 + uint32(v)
			}
		})
	}
	if want := uint32(3434923916); digest != want {
		t.Errorf("the digest of features and moves is %d, want %d", digest, want)
	}
	data[0] = 4 // version 2, as a varint
	if _, err := UnmarshalScheme(data); err == nil || !strings.Contains(err.Error(), "install a newer one") {
		t.Errorf("a later version gave %v", err)
	}
}

// checkDamaged requires that whatever loads also parses.
func checkDamaged(t *testing.T, data []byte) {
	if sc, err := UnmarshalScheme(data); err == nil {
		checkValid(t, parse(t, sc, Search{}, &noise{}, 7)[0], sc.connected)
	}
}

func TestDamageIsRefusedOrHarmless(t *testing.T) {
	data := marshal(t, learn(t, treebank(examples), Options{}))
	for i := range data {
		if _, err := UnmarshalScheme(data[:i]); err == nil {
			t.Fatalf("the first %d bytes were accepted", i)
		}
		for _, flip := range []byte{2, 4, 0x80} {
			damaged := bytes.Clone(data)
			damaged[i] ^= flip
			checkDamaged(t, damaged)
		}
	}
}

func FuzzUnmarshalScheme(f *testing.F) {
	for _, system := range Systems() {
		f.Add(marshal(f, learn(f, treebank(examples), Options{System: system})))
	}
	f.Fuzz(checkDamaged)
}

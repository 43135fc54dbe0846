package model

import (
	_ "embed"
	"fmt"
	"strings"
	"sync"
)

// The files stay on disk until they are decoded, so a model that is not used costs nothing.
var (
	//go:embed english-fast.model
	fastFile []byte
	//go:embed english.model
	englishFile []byte
	//go:embed english-best.model
	bestFile []byte
)

// builtIn lists the models from the fastest to the most accurate.
var builtIn = []struct {
	name string
	open func() (*Model, error)
}{
	{"english-fast", decodedOnce(fastFile)},
	{"english", decodedOnce(englishFile)},
	{"english-best", decodedOnce(bestFile)},
}

func decodedOnce(file []byte) func() (*Model, error) {
	return sync.OnceValues(func() (*Model, error) { return decode(file) })
}

// Names lists the built-in models, from the fastest to the most accurate.
func Names() (names []string) {
	for _, b := range builtIn {
		names = append(names, b.name)
	}
	return names
}

// Named returns the built-in model that has one of Names.
func Named(name string) (*Model, error) {
	for _, b := range builtIn {
		if b.name == name {
			return b.open()
		}
	}
	return nil, fmt.Errorf("there is no built-in model %q; choose one of %s", name, strings.Join(Names(), ", "))
}

// English returns the default model, whose name is "english".
func English() (*Model, error) { return Named("english") }

// Package rowsettings carries the options that shape a run's rows from its stages to its output, which must not mix
// rows of different options. They travel in the run's context, which no wrapper of a stage or a sink can hide.
package rowsettings

import (
	"context"
	"maps"
	"sync/atomic"
)

// The names of the stages' settings, which are those of their flags.
const (
	Beam       = "beam"
	Search     = "search"
	KeepTags   = "keep-tags"
	KeepTraces = "keep-traces"
)

// Names lists them all.
var Names = []string{Beam, Search, KeepTags, KeepTraces}

// Canonical spells alike all settings that give the same rows: it leaves out what is a default, or follows from the rest.
// It keeps the names that it does not know.
func Canonical(settings map[string]string) map[string]string {
	canonical := map[string]string{}
	maps.Copy(canonical, settings)
	maps.DeleteFunc(canonical, func(name, value string) bool {
		return value == "" || name == Beam && (value == "0" || value == "1") || (name == KeepTags || name == KeepTraces) && value == "false"
	})
	// Greedy and edmonds are each the default of the models that have them.
	if search := canonical[Search]; search == "greedy" || search == "edmonds" || search == "beam" && canonical[Beam] != "" {
		delete(canonical, Search)
	}
	return canonical
}

// Stage is a stage that can tell its settings before the run starts.
type Stage interface {
	RowSettings() map[string]string
}

type key struct{}

type holder = atomic.Pointer[map[string]string]

// NewContext returns the context of a run, in which no stage has reported yet.
func NewContext(ctx context.Context) context.Context {
	return context.WithValue(ctx, key{}, new(holder))
}

// Report notes a stage's settings, which must not change afterwards. Outside a run, or for nil, it does nothing.
func Report(ctx context.Context, settings map[string]string) {
	if held, inRun := ctx.Value(key{}).(*holder); inRun && settings != nil && held.Load() == nil {
		held.CompareAndSwap(nil, new(Canonical(settings)))
	}
}

// Of returns the canonical settings of the run's stages, or nil if none has reported so far.
func Of(ctx context.Context) map[string]string {
	if held, inRun := ctx.Value(key{}).(*holder); inRun && held.Load() != nil {
		return *held.Load()
	}
	return nil
}

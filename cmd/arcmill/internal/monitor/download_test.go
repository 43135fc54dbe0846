package monitor

import (
	"strings"
	"testing"
)

func TestDownloadsInAPlainLog(t *testing.T) {
	var out strings.Builder
	report := Downloads(&out)
	report("config.json", 0, 481)
	report("config.json", 481, 481)
	for done := int64(0); done <= 250e6; done += 1e6 {
		report("model.safetensors", done, 250e6)
	}
	want := `downloading config.json: 0 B of 481 B
downloading model.safetensors: 0 B of 250 MB
downloading model.safetensors: 100 MB of 250 MB
downloading model.safetensors: 200 MB of 250 MB
downloading model.safetensors: 250 MB of 250 MB
`
	if out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}

func TestDownloadsOnATerminal(t *testing.T) {
	var out strings.Builder
	d := &downloads{out: &out, terminal: true}
	d.report("a", 0, -1)
	d.report("a", 20e6, 40e6)
	d.report("a", 20e6+1, 40e6) // looks the same
	want := "downloading a: 0 B\n" + lineUp + eraseLine + "██████████░░░░░░░░░░ downloading a: 20 MB of 40 MB\n"
	if out.String() != want {
		t.Errorf("got %q", &out)
	}
}

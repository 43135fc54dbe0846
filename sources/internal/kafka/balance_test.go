package kafka

import (
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// During an upgrade the group also has members of the first release, whose messages these are.
func TestTheFirstReleasesMembersAreUnderstood(t *testing.T) {
	got, err := teamOf(kmsg.JoinGroupResponseMember{ProtocolMetadata: []byte("\x00\x01\x00\x00\x00\x01\x00\x04news\x00\x00\x00\x03out")})
	if err != nil || got != (team{"news", "out"}) {
		t.Errorf("got %v and %v", got, err)
	}
	// Its leader refuses a subscription with anything after the destination.
	if said := string(subscription("news", "out")); !strings.HasSuffix(said, "\x00\x00\x00\x01\x00\x04news\x00\x00\x00\x03out") {
		t.Errorf("the subscription is %q", said)
	}
	a, err := readShare([]byte("\x00\x01\x00\x00\x00\x01\x00\x04news\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x00\x03\xff\xff\xff\xff"), 4)
	if err != nil || !slices.Equal(a.partitions, []int32{1, 3}) || a.outOf != 4 {
		t.Errorf("got %+v and %v", a, err)
	}
}

package job

import (
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// count counts the requests of a kind from now on.
func (c cluster) count(kind kmsg.Key) *atomic.Int64 {
	var count atomic.Int64
	c.ControlKey(int16(kind), func(kmsg.Request) (kmsg.Response, error, bool) {
		count.Add(1)
		return nil, nil, false
	})
	return &count
}

func TestAMemberThatIsSlowToCommitKeepsItsPlaceThroughARebalance(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newCluster(t, 2)
	j, sentences := stream(inGroup(c.job())), c.fill(2, 10)
	j.Kafka.SessionTimeout = 4 * time.Second // with a heartbeat each second
	slow, g := withGate(t, j, 0)
	slowLog, stopSlow, _ := start(t, slow)
	<-g.reached
	joins := c.count(kmsg.JoinGroup)
	log, stop, _ := start(t, j)
	eventually(t, "the second to join", func() bool { return joins.Load() >= 2 })
	beats := c.count(kmsg.Heartbeat)
	eventually(t, "more than a session of heartbeats", func() bool { return beats.Load() >= 6 || log.has("reading")() })
	if log.has("reading")() {
		t.Fatal("the partitions were taken from a member that was still committing")
	}
	close(g.open)
	eventually(t, "both to have all", func() bool { return log.has("reading")() && sentencesOf(t, j) >= sentences })
	must(0, errors.Join(stopSlow(), stop()))
	if logs := slowLog.String() + log.String(); strings.Contains(logs, "another writer") {
		t.Errorf("a commit was wasted:\n%s", logs)
	}
	wantSame(t, rowsOf(t, j), undisturbed(t, c.job()))
}

// A broker ends a SASL session by hanging up on the next request.
func TestAMemberOutlastsClosedConnectionsAndAMovedCoordinatorWithoutRejoining(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newCluster(t, 1, kfake.NumBrokers(3))
	j := stream(inGroup(c.job()))
	j.Kafka.SessionTimeout = time.Minute
	log, stop, _ := start(t, j)
	eventually(t, "the assignment", log.has("reading"))
	joins := c.count(kmsg.JoinGroup)
	var closed atomic.Int64
	for _, kind := range []kmsg.Key{kmsg.Heartbeat, kmsg.Fetch} {
		c.ControlKey(int16(kind), func(kmsg.Request) (kmsg.Response, error, bool) {
			closed.Add(1)
			return nil, errors.New("the session has expired"), true
		})
	}
	eventually(t, "both to be closed", func() bool { return closed.Load() == 2 })
	for before := c.CoordinatorFor("readers"); c.CoordinatorFor("readers") == before; {
		c.RehashCoordinators()
	}
	beats := c.count(kmsg.Heartbeat)
	eventually(t, "heartbeats", func() bool { return beats.Load() >= 3 })
	c.sayTo(0, "after")
	eventually(t, "the message", func() bool { return sentencesOf(t, j) == 1 })
	if must(0, stop()); joins.Load() > 0 || log.has("WARN")() || log.has("trying again")() || len(c.GroupInfo("readers").Members) > 0 {
		t.Errorf("after %d joins:\n%s", joins.Load(), log)
	}
}

func TestAGroupDoesNotCreateADeletedTopic(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 2)
	j := stream(inGroup(c.job()))
	log, stop, _ := start(t, j)
	eventually(t, "the assignment", log.has("reading"))
	var creating atomic.Bool
	c.ControlKey(int16(kmsg.Metadata), func(request kmsg.Request) (kmsg.Response, error, bool) {
		if request.(*kmsg.MetadataRequest).AllowAutoTopicCreation || request.GetVersion() < 4 { // before that version it is implied
			creating.Store(true)
		}
		return nil, nil, false
	})
	// A second member makes the leader look at the topic too.
	otherLog, _, _ := start(t, j)
	eventually(t, "the rebalance", otherLog.has("reading"))
	must(0, c.DeleteTopic("news"))
	eventually(t, "the complaint", log.has("the topic does not exist"))
	if must(0, stop()); creating.Load() || c.TopicInfo("news") != nil {
		t.Error("a request would have created the topic")
	}
}

func TestNewPartitionsAreTakenUpAloneAndInAGroupThatReadsTwoTopics(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newCluster(t, 1, kfake.SeedTopics(1, "other"))
	// The first to join leads the group, and it does not watch the topic that grows.
	leader := stream(inGroup(c.job()))
	leader.Inputs = []string{strings.Replace(leader.Inputs[0], "/news", "/other", 1)}
	jobs := []Job{leader, stream(inGroup(c.job())), stream(c.job())}
	for _, j := range jobs {
		log, _, _ := start(t, j)
		eventually(t, "the assignment", log.has("reading"))
	}
	c.growTo(2)
	c.sayTo(1, "new")
	c.send(c.producer(), &kgo.Record{Topic: "other", Value: []byte("other")})
	for _, j := range jobs {
		eventually(t, "the message", func() bool { return sentencesOf(t, j) == 1 })
	}
}

package job

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcmill/arcmill/internal/testkit/pipetest"
)

func (c cluster) sayTo(partition int32, texts ...string) {
	client := c.producer()
	for _, text := range texts {
		c.send(client, &kgo.Record{Partition: partition, Value: []byte(text)})
	}
}

func (c cluster) growTo(partitions int32) {
	request := kmsg.NewPtrCreatePartitionsRequest()
	request.Topics = []kmsg.CreatePartitionsRequestTopic{{Topic: "news", Count: partitions}}
	if code := must(request.RequestWith(c.t.Context(), c.producer())).Topics[0].ErrorCode; code != 0 {
		c.t.Fatalf("the topic did not grow: error %d", code)
	}
}

func (c cluster) replaceTopic(partitions int32) {
	must(0, c.DeleteTopic("news"))
	must(0, c.CreateTopic("news", partitions, nil))
}

func TestMessagesThatExpireInAPartitionWithoutPartsAreMissed(t *testing.T) {
	for _, c := range []struct {
		name    string
		prepare func(cluster)
		// later runs after the first drain. The lost message then gets this offset in partition 1.
		later  func(cluster)
		offset int64
	}{
		{"empty", func(c cluster) { c.growTo(2) }, func(cluster) {}, 0},
		{"emptied before the first run", func(c cluster) {
			c.growTo(2)
			c.sayTo(1, "never owed")
			must(0, c.DeleteRecords("news", 1, 1))
		}, func(cluster) {}, 1},
		{"added later", func(cluster) {}, func(c cluster) { c.growTo(2) }, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			broker := newCluster(t, 1)
			j := inGroup(broker.job())
			c.prepare(broker)
			broker.sayTo(0, "parsed")
			mustRun(t, j)
			c.later(broker)
			broker.sayTo(1, "lost")
			must(0, broker.DeleteRecords("news", 1, c.offset+1))
			mustFail(t, j, fmt.Sprintf("partition 1: offsets %[1]d to %[1]d expired", c.offset), "--skip-expired")

			skipping := j
			skipping.Kafka.SkipExpired = true
			mustRun(t, skipping)
			broker.sayTo(1, "later")
			mustRun(t, j)
			wantTexts(t, j, "parsed", "later")
		})
	}
}

func TestMessagesThatExpireBeforeTheFirstCommitAreMissed(t *testing.T) {
	c := newCluster(t, 1)
	c.sayTo(0, "lost", "kept")
	j := c.job()
	c.ControlKey(int16(kmsg.Fetch), func(kmsg.Request) (kmsg.Response, error, bool) {
		c.DropControl()
		c.SleepControl(func() { must(0, c.DeleteRecords("news", 0, 1)) })
		return nil, nil, false
	})
	mustFail(t, j, "partition 0: offsets 0 to 0 expired")
}

func TestWithoutAnOutputFolderTheGroupRemembersAnEmptyPartition(t *testing.T) {
	c := newCluster(t, 2)
	c.sayTo(0, "parsed")
	j := inGroup(c.job())
	undisturbed(t, j)
	c.sayTo(1, "lost")
	must(0, c.DeleteRecords("news", 1, 1))
	j.Out, j.Stdout = "", &logBuffer{}
	mustFail(t, j, "partition 1: offsets 0 to 0 expired")
}

func TestATopicThatIsReplacedBetweenTwoFetchesIsNotReadOn(t *testing.T) {
	for _, mode := range []string{"drain", "stream in a group", "standard output"} {
		t.Run(mode, func(t *testing.T) {
			c := newCluster(t, 1)
			// Each of these fills a fetch, so the backlog takes several.
			fill := func(word string) {
				client := c.producer(kgo.ProducerBatchCompression(kgo.NoCompression()))
				for range 3 {
					c.say(client, word+" "+pipetest.Text(word, 1000)+strings.Repeat(" ", 600<<10))
				}
			}
			fill("old")
			var fetches atomic.Int64
			held, refilled := make(chan struct{}), make(chan struct{})
			c.ControlKey(int16(kmsg.Fetch), func(kmsg.Request) (kmsg.Response, error, bool) {
				if fetches.Add(1) == 2 {
					c.SleepControl(func() { close(held); <-refilled })
				}
				return nil, nil, false
			})
			j, out := c.job(), &logBuffer{}
			switch mode {
			case "stream in a group":
				j = stream(inGroup(j))
			case "standard output":
				j = inGroup(j)
				j.Out, j.Stdout = "", out
			}
			_, _, wait := start(t, j)
			<-held
			c.replaceTopic(1)
			fill("new")
			commits := c.count(kmsg.OffsetCommit)
			close(refilled)
			wantError(t, wait(), "created anew")
			if commits.Load() > 0 {
				t.Error("the group was given the old topic's offsets for the new one")
			}
			rows := out.String()
			if j.Out != "" {
				rows = strings.Join(rowsOf(t, j), "\n")
			}
			if !strings.Contains(rows, "old 0 ") || strings.Contains(rows, "new 0 ") {
				t.Errorf("got the rows %.300s", rows)
			}
		})
	}
}

func TestATopicThatIsReplacedWhileEmptyIsRefused(t *testing.T) {
	c := newCluster(t, 1)
	j := c.job()
	mustRun(t, j)
	c.sayTo(0, "lost")
	c.replaceTopic(1)
	mustFail(t, j, "created anew")
}

package job

import (
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/sources"
)

// cluster has the topic "news", on loopback.
type cluster struct {
	*kfake.Cluster
	t *testing.T
}

func newCluster(t *testing.T, partitions int32, options ...kfake.Opt) cluster {
	options = append([]kfake.Opt{
		kfake.NumBrokers(1), kfake.SeedTopics(partitions, "news"), kfake.GroupMinSessionTimeout(time.Millisecond), kfake.AllowAutoTopicCreation(),
	}, options...)
	c := cluster{must(kfake.NewCluster(options...)), t}
	t.Cleanup(c.Close)
	return c
}

func (c cluster) job() Job {
	j := newJob(c.t.TempDir(), "kafka://"+c.ListenAddrs()[0]+"/news")
	j.Kafka.Drain = true
	return j
}

func inGroup(j Job) Job {
	j.Kafka.Group, j.Kafka.SessionTimeout = "readers", 2*time.Second
	return j
}

func (c cluster) producer(options ...kgo.Opt) *kgo.Client {
	client := must(kgo.NewClient(append(options,
		kgo.SeedBrokers(c.ListenAddrs()...), kgo.DefaultProduceTopic("news"), kgo.RecordPartitioner(kgo.ManualPartitioner()))...))
	c.t.Cleanup(client.Close)
	return client
}

func (c cluster) send(client *kgo.Client, records ...*kgo.Record) {
	must(0, client.ProduceSync(c.t.Context(), records...).FirstErr())
}

// say sends each text to partition 0, with its first word as the key.
func (c cluster) say(client *kgo.Client, texts ...string) {
	var records []*kgo.Record
	for _, text := range texts {
		records = append(records, kgo.KeyStringRecord(strings.Fields(text)[0], text))
	}
	c.send(client, records...)
}

// fill sends messages of which every 25th fills several batches. Keys repeat. It returns the number of sentences.
func (c cluster) fill(partitions, count int) (sentences int) {
	var records []*kgo.Record
	for i := range count {
		text := pipetest.Text(fmt.Sprint("message", i), 2000)
		if i%25 == 24 {
			text = pipetest.Text(fmt.Sprint("message", i), 260<<10)
		}
		sentences += strings.Count(text, "\n\n")
		records = append(records, &kgo.Record{Partition: int32(i % partitions), Key: fmt.Append(nil, "key", i%7), Value: []byte(text)})
	}
	c.send(c.producer(), records...)
	return sentences
}

func wantTexts(t *testing.T, j Job, want ...string) {
	t.Helper()
	var got []string
	for row, err := range must(reading.Find(t.Context(), j.Out, j.Store)).Rows(t.Context()) {
		got = append(got, must(row, err).Text)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestATopicIsDrainedOnceAndAgainForANewModel(t *testing.T) {
	c := newCluster(t, 3, kfake.NumBrokers(3))
	sentences, j := c.fill(3, 60), inGroup(c.job())
	want := undisturbed(t, c.job())
	if len(want) != sentences || !slices.ContainsFunc(want, regexp.MustCompile(`^kafka:news:1:3\|key3\|2\|.*\|message10 2 .*\|1:3$`).MatchString) {
		t.Fatalf("got %d rows for %d sentences, such as %.80s", len(want), sentences, want[0])
	}
	mustRun(t, j)
	wantRows(t, j, want)
	before := snapshot(j.Out)
	if mustRun(t, j); snapshot(j.Out) != before {
		t.Error("a second drain changed the output")
	}
	if got := c.groupOffsets(); !slices.Equal(got, []int64{20, 20, 20}) {
		t.Errorf("the group's offsets are %v", got)
	}
	mustRun(t, withModel(j, "new"))
	wantRows(t, withModel(j, "new"), want)
	nightly := withModel(newJob(j.Out, j.Out), "nightly")
	mustRun(t, nightly)
	wantRows(t, nightly, want)
}

func (c cluster) groupOffsets() (offsets []int64) {
	request := kmsg.NewPtrOffsetFetchRequest()
	request.Group = "readers"
	for _, topic := range must(request.RequestWith(c.t.Context(), c.producer())).Topics {
		for _, partition := range topic.Partitions {
			offsets = append(offsets, partition.Offset)
		}
	}
	return offsets
}

func TestWithoutAnOutputFolderTheGroupKeepsThePosition(t *testing.T) {
	c := newCluster(t, 1)
	for _, text := range []string{"first", "second"} {
		c.say(c.producer(), text)
		if got := undisturbed(t, inGroup(c.job())); len(got) != 1 || !strings.Contains(got[0], text) {
			t.Errorf("got %q, want only %s", got, text)
		}
	}
}

func TestEveryCodecTombstonesAndOddKeys(t *testing.T) {
	c := newCluster(t, 1)
	var want []string
	for i, codec := range []kgo.CompressionCodec{kgo.NoCompression(), kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(), kgo.ZstdCompression()} {
		text := strings.Repeat(fmt.Sprint("codec", i), 100)
		c.send(c.producer(kgo.ProducerBatchCompression(codec)),
			&kgo.Record{Value: []byte(text)}, &kgo.Record{Key: []byte("gone")}, &kgo.Record{Key: []byte{0xff, byte(i)}, Value: []byte("x")})
		want = append(want,
			fmt.Sprintf("kafka:news:0:%[1]d|0:%[1]d|0|0-600|ok|1|1|%s|0:%[1]d", 3*i, text),
			fmt.Sprintf("kafka:news:0:%[1]d|0xff0%d|0|0-1|ok|1|1|x|0:%[1]d", 3*i+2, i))
	}
	j := c.job()
	mustRun(t, j)
	wantRows(t, j, want)
	wantRejects(t, j, 0)
}

func TestOnlyCommittedTransactionsAreParsedAndAnOpenOneDoesNotHoldUpADrain(t *testing.T) {
	c := newCluster(t, 1)
	a, b, j := c.producer(kgo.TransactionalID("a")), c.producer(kgo.TransactionalID("b")), c.job()
	transact := func(client *kgo.Client, text string) {
		must(0, client.BeginTransaction())
		c.say(client, text)
	}
	transact(a, "aborted")
	transact(b, "kept")
	must(0, a.EndTransaction(t.Context(), kgo.TryAbort))
	transact(a, "retried")
	must(0, a.EndTransaction(t.Context(), kgo.TryCommit))
	must(0, b.EndTransaction(t.Context(), kgo.TryCommit))
	mustRun(t, j) // the topic ends in a commit marker
	wantTexts(t, j, "kept", "retried")

	transact(a, "undecided")
	c.say(c.producer(), "behind")
	mustRun(t, j)
	wantTexts(t, j, "kept", "retried")
	must(0, a.EndTransaction(t.Context(), kgo.TryAbort))
	mustRun(t, j)
	wantTexts(t, j, "kept", "retried", "behind")
}

func TestADrainEndsOnAnEmptyTopicAndOnACompactedOne(t *testing.T) {
	c := newCluster(t, 2)
	must(0, c.DeleteTopic("news"))
	must(0, c.CreateTopic("news", 2, map[string]string{"cleanup.policy": "compact", "delete.retention.ms": "0"}))
	j := c.job()
	if mustRun(t, j); !reportOf(t, j).Complete {
		t.Error("an empty topic is not complete")
	}
	client := c.producer()
	c.say(client, "a old", "b only", "c old")
	c.say(client, "a new", "c new")
	c.send(client, &kgo.Record{Key: []byte("c")})
	c.say(client, "d last")
	time.Sleep(5 * time.Millisecond)
	c.Compact()
	mustRun(t, j)
	wantTexts(t, j, "b only", "a new", "d last")
}

// emptyFetches makes the broker answer as if the last offsets of partition 0 held nothing.
func (c cluster) emptyFetches(from, end int64) {
	c.ControlKey(int16(kmsg.Fetch), func(request kmsg.Request) (kmsg.Response, error, bool) {
		c.KeepControl()
		if request.(*kmsg.FetchRequest).Topics[0].Partitions[0].FetchOffset < from {
			return nil, nil, false
		}
		response, partition := request.ResponseKind().(*kmsg.FetchResponse), kmsg.NewFetchResponseTopicPartition()
		partition.HighWatermark, partition.LastStableOffset = end, end
		response.Topics = []kmsg.FetchResponseTopic{{Topic: "news", Partitions: []kmsg.FetchResponseTopicPartition{partition}}}
		return response, nil, true
	})
}

func TestAnEmptyTailIsCrossedOnlyOnACompactedTopic(t *testing.T) {
	for _, policy := range []string{"compact", "delete"} {
		c := newCluster(t, 1)
		must(0, c.DeleteTopic("news"))
		must(0, c.CreateTopic("news", 1, map[string]string{"cleanup.policy": policy}))
		j := c.job()
		j.Store.Patience = 100 * time.Millisecond
		c.say(c.producer(), "there")
		mustRun(t, j)
		c.say(c.producer(), "gone")
		if c.emptyFetches(1, 2); policy == "compact" {
			mustRun(t, j)
		} else {
			mustFail(t, j, "sends no records from offset 1")
		}
		wantTexts(t, j, "there")
	}
}

func TestBadMessagesAreRejectedOnceAndTheRunGoesOn(t *testing.T) {
	c := newCluster(t, 1)
	c.say(c.producer(), `{"text": "before"}`, `{"text": cut`, `{"text": "`+strings.Repeat("long ", 1000)+`"}`, `{"text": "after"}`)
	j := c.job()
	j.Input.From, j.Kafka.MaxMessage = "jsonl", 2000
	mustRun(t, j)
	must(0, os.RemoveAll(partitionOf(j)+"/_rejects")) // as if it had crashed just after the commit
	mustRun(t, j)
	wantTexts(t, j, "before", "after")
	rejects := wantRejects(t, j, 2)
	if r := rejects[0]; r.Place != "partition 0, offset 1" || r.Content != `{"text": cut` || r.Reason == "" {
		t.Errorf("got %+v", r)
	}
	if r := rejects[1]; r.Place != "partition 0, offset 2" || !strings.Contains(r.Reason, "--max-message-size is 2000") {
		t.Errorf("got %+v", r)
	}
}

func TestLostMessagesAreNeverPassedOverInSilence(t *testing.T) {
	c := newCluster(t, 1)
	j := c.job()
	c.say(c.producer(), "expired-early", "parsed")
	must(0, c.DeleteRecords("news", 0, 1))
	mustRun(t, j)
	c.say(c.producer(), "expired", "later")
	must(0, c.DeleteRecords("news", 0, 3))
	mustFail(t, j, "partition 0: offsets 2 to 2 expired by retention", "--skip-expired")
	skipping := j
	skipping.Kafka.SkipExpired = true
	mustRun(t, skipping)
	mustRun(t, j)
	wantTexts(t, j, "parsed", "later")
	if report := reportOf(t, j); len(report.Faults) > 0 || !slices.Equal(report.Skipped, []ledger.Offsets{{Topic: "news", From: 2, To: 3}}) {
		t.Errorf("got %+v", report)
	}

	must(0, c.DeleteTopic("news"))
	mustFail(t, j, "the topic does not exist")
	if c.TopicInfo("news") != nil {
		t.Fatal("asking for the topic created it")
	}
	must(0, c.CreateTopic("news", 1, nil))
	c.say(c.producer(), "a", "b", "c", "d", "e")
	mustFail(t, j, "created anew")
}

func TestAnUnreachableBrokerIsNamed(t *testing.T) {
	// The listener keeps the port ours, and hangs up as a broker with other security settings does.
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	go func() {
		for connection, err := listener.Accept(); err == nil; connection, err = listener.Accept() {
			_ = connection.Close()
		}
	}()
	j := newJob(t.TempDir(), "kafka://"+listener.Addr().String()+"/news")
	j.Store.Patience = 100 * time.Millisecond
	mustFail(t, j, listener.Addr().String(), "check --tls")
	must(0, listener.Close())
	mustFail(t, j, listener.Addr().String(), "unreachable")
}

func TestTLSAndEachLogin(t *testing.T) {
	web := httptest.NewTLSServer(nil) // only for its certificate, which is good for 127.0.0.1
	web.Close()
	authority, passwordFile := filepath.Join(t.TempDir(), "ca.pem"), filepath.Join(t.TempDir(), "password")
	writeFile(authority, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: web.Certificate().Raw})))
	writeFile(passwordFile, "m²-secret\n")
	t.Setenv(sources.PasswordVariable, "wrong-secret")
	// The right password has a character that the RFC of SCRAM would normalise, and Kafka does not.
	for _, mechanism := range []string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"} {
		c := newCluster(t, 1, kfake.TLS(&tls.Config{Certificates: web.TLS.Certificates}), kfake.EnableSASL(), kfake.Superuser(mechanism, "me", "m²-secret"))
		j := inGroup(c.job())
		j.Store.Patience = time.Millisecond
		j.Kafka.Security = sources.KafkaSecurity{TLS: true, Mechanism: mechanism, User: "me"}
		mustFail(t, j, "--tls-ca")
		j.Kafka.Security.CAFile = authority
		var log logBuffer
		err := runLogged(t.Context(), j, &log)
		wantError(t, err, "password")
		j.Kafka.Security.PasswordFile, j.Store.Patience = passwordFile, 0
		if said := err.Error() + log.String() + mustRun(t, j); strings.Contains(said, "-secret") {
			t.Errorf("a password is in the log:\n%s", said)
		}
	}
}

func stream(j Job) Job {
	j.Kafka.Drain, j.Limits.Age = false, 50*time.Millisecond
	return j
}

func sentencesOf(t *testing.T, j Job) int {
	report, err := reading.Check(t.Context(), j.Out, true, j.Store)
	if err != nil {
		return 0 // nothing is committed yet
	}
	return int(report.Partitions[0].Sentences)
}

func TestAStreamOutlastsARestartOfTheBroker(t *testing.T) {
	data := kfake.DataDir(t.TempDir())
	c := newCluster(t, 2, data)
	j, sentences := inGroup(c.job()), c.fill(2, 10)
	log, stop, _ := start(t, stream(j))
	eventually(t, "the first messages", func() bool { return sentencesOf(t, j) == sentences })
	port := netip.MustParseAddrPort(c.ListenAddrs()[0]).Port()
	c.Close()
	eventually(t, "a retry", log.has("trying again"))
	c = newCluster(t, 2, data, kfake.Ports(int(port)))
	sentences += c.fill(2, 10)
	eventually(t, "the later messages", func() bool { return sentencesOf(t, j) >= sentences })
	must(0, stop())
	wantSame(t, rowsOf(t, j), undisturbed(t, c.job()))
}

func TestAStreamFollowsItsLeadersAndCommitsAndLeavesWhenStopped(t *testing.T) {
	c := newCluster(t, 4, kfake.NumBrokers(3))
	j := stream(inGroup(c.job()))
	j.Limits = output.Limits{}
	log := &logBuffer{}
	watch := monitor.New(log, monitor.Options{})
	defer must(watch.Listen(t.Context(), "127.0.0.1:0"))()
	stop, _ := startWatched(t, j, watch, log)
	get := func(path string) string {
		response := must(http.Get("http://" + regexp.MustCompile(`address=(\S+)`).FindStringSubmatch(log.String())[1] + path))
		defer func() { must(0, response.Body.Close()) }()
		return response.Status + "\n" + string(must(io.ReadAll(response.Body)))
	}
	sentences := 0
	for range 3 {
		sentences += c.fill(4, 8)
		eventually(t, "the count of sentences", func() bool {
			return strings.Contains(get("/metrics"), fmt.Sprintf("arcmill_sentences_total %d\n", sentences))
		})
		c.ShufflePartitionLeaders()
	}
	for path, wanted := range map[string][]string{
		"/healthz": {"200 OK"},
		"/readyz":  {"200 OK"},
		"/metrics": {`arcmill_kafka_lag{partition="3"}`, `arcmill_stage_seconds_total{stage="lines"}`, `arcmill_commits_total{result="lost"} 0`, "arcmill_rejects_total 0"},
	} {
		for _, want := range wanted {
			if got := get(path); !strings.Contains(got, want) {
				t.Errorf("%s lacks %s:\n%s", path, want, got)
			}
		}
	}
	must(0, stop())
	wantSame(t, rowsOf(t, j), undisturbed(t, c.job()))
	if members := c.GroupInfo("readers").Members; len(members) > 0 || !slices.Equal(c.groupOffsets(), []int64{6, 6, 6, 6}) {
		t.Errorf("the group has the members %v and the offsets %v", members, c.groupOffsets())
	}
}

func TestAWriterThatIsOvertakenReadsItsPositionAgain(t *testing.T) {
	c := newCluster(t, 2)
	j, sentences := c.job(), c.fill(2, 30)
	slow, g := withGate(t, stream(j), 0)
	log, stop, _ := start(t, slow)
	<-g.reached
	mustRun(t, j)
	close(g.open)
	sentences += c.fill(2, 30)
	eventually(t, "all messages", func() bool { return sentencesOf(t, j) >= sentences })
	must(0, stop())
	if !log.has("another writer committed this part first")() || reportOf(t, j).Complete {
		t.Errorf("no commit was lost, or _SUCCESS outlived new parts:\n%s", log)
	}
	wantSame(t, rowsOf(t, j), undisturbed(t, c.job()))
}

func TestTwoOutputsInOneGroupEachGetTheWholeTopic(t *testing.T) {
	c := newCluster(t, 4)
	c.fill(4, 8)
	old := inGroup(c.job())
	log, _, _ := start(t, stream(old))
	eventually(t, "the first to read", log.has("committed"))
	fresh := withModel(old, "new")
	mustRun(t, fresh)
	wantRows(t, fresh, undisturbed(t, c.job()))
}

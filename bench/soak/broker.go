package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const partitions = 3

// broker is Apache Kafka on loopback.
type broker struct {
	folder, address string
	port            int
	process         *exec.Cmd
}

func startBroker(folder string) *broker {
	b := &broker{folder: folder}
	// The broker needs two ports in a row, below those that the system hands out.
	for b.port == 0 || !isFree(b.port) || !isFree(b.port+1) {
		b.port = 20000 + rand.IntN(10000)
	}
	b.address = fmt.Sprint("127.0.0.1:", b.port)
	b.start()
	return b
}

func isFree(port int) bool {
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	return err == nil && listener.Close() == nil
}

func (b *broker) start() {
	b.process = exec.Command(".ci/kafka/broker", b.folder, strconv.Itoa(b.port))
	output := must(os.OpenFile(b.folder+".log", os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666))
	b.process.Stdout, b.process.Stderr = output, output
	must(0, b.process.Start())
	must(0, output.Close())
}

func (b *broker) kill() {
	_ = b.process.Process.Kill() // it may have ended
	_ = b.process.Wait()
}

// persist repeats a request until the broker, which may be starting, has done it.
func persist(request func(context.Context) error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	for err := request(ctx); err != nil; err = request(ctx) {
		if ctx.Err() != nil {
			panic(err)
		}
		time.Sleep(500 * time.Millisecond)
	}
}

// topic is one on the broker.
type topic struct {
	name             string
	client, aborting *kgo.Client
}

func (b *broker) topic(name string) *topic {
	options := []kgo.Opt{
		kgo.SeedBrokers(b.address), kgo.DefaultProduceTopic(name), kgo.RecordPartitioner(kgo.ManualPartitioner()),
		kgo.MetadataMinAge(100 * time.Millisecond), kgo.UnknownTopicRetries(-1), // a busy broker is slow to know a new topic
	}
	t := &topic{name, must(kgo.NewClient(options...)), must(kgo.NewClient(append(options, kgo.TransactionalID(name), kgo.TransactionTimeout(patience))...))}
	t.create()
	return t
}

func (t *topic) create() {
	request := kmsg.NewPtrCreateTopicsRequest()
	request.Topics = []kmsg.CreateTopicsRequestTopic{{Topic: t.name, NumPartitions: partitions, ReplicationFactor: 1}}
	persist(func(ctx context.Context) error {
		response, err := request.RequestWith(ctx, t.client)
		if err != nil || response.Topics[0].ErrorCode == kerr.TopicAlreadyExists.Code {
			return err
		}
		return kerr.ErrorForCode(response.Topics[0].ErrorCode)
	})
}

// recreate deletes the topic, and fills one of the same name with more than it had.
func (t *topic) recreate(messages int) {
	request := kmsg.NewPtrDeleteTopicsRequest()
	request.TopicNames, request.Topics = []string{t.name}, []kmsg.DeleteTopicsRequestTopic{{Topic: &t.name}}
	must(0, kerr.ErrorForCode(must(request.RequestWith(context.Background(), t.client)).Topics[0].ErrorCode))
	t.create()
	t.client.PurgeTopicsFromClient(t.name)
	for partition := range int32(partitions) {
		send(t.client, partition, slices.Repeat([]string{`{"text": "Another topic."}`}, messages)...)
	}
}

// send returns the offset after the last message.
func send(client *kgo.Client, partition int32, values ...string) int64 {
	records := make([]*kgo.Record, len(values))
	for i, value := range values {
		records[i] = &kgo.Record{Partition: partition, Value: []byte(value)}
	}
	must(0, client.ProduceSync(context.Background(), records...).FirstErr())
	return records[len(records)-1].Offset + 1
}

func (t *topic) abort(partition int32, values ...string) {
	must(0, t.aborting.BeginTransaction())
	send(t.aborting, partition, values...)
	must(0, t.aborting.EndTransaction(context.Background(), kgo.TryAbort))
}

// expire does what retention would to the offsets before that one.
func (t *topic) expire(partition int32, before int64) {
	request := kmsg.NewPtrDeleteRecordsRequest()
	request.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: t.name, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Partition: partition, Offset: before}}}}
	persist(func(ctx context.Context) error {
		response, err := request.RequestWith(ctx, t.client)
		if err != nil {
			return err
		}
		return kerr.ErrorForCode(response.Topics[0].Partitions[0].ErrorCode)
	})
}

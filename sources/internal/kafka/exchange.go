package kafka

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	clientID = "arcmill"
	// anyBroker sends a request to one of the brokers of the address.
	anyBroker = -1
	// maxResponse is far above what is asked for. It stops a server that is not a broker from exhausting memory.
	maxResponse = 1 << 30
)

// exchange carries a request over kafka-go's connections, but has kmsg encode and decode it.
// kafka-go's own decoder drops a topic's id, and the last offset of a batch, without which a compacted gap cannot be crossed.
type exchange struct {
	broker   int32
	request  kmsg.Request
	response kmsg.Response
}

func (e *exchange) ApiKey() protocol.ApiKey { return protocol.ApiKey(e.request.Key()) }

func (e *exchange) Broker(protocol.Cluster) (protocol.Broker, error) {
	return protocol.Broker{ID: e.broker}, nil
}

// Required picks the version: the highest that both the broker and kafka-go know.
func (e *exchange) Required(versions map[protocol.ApiKey]int16) bool {
	e.request.SetVersion(versions[e.ApiKey()])
	return true
}

func (e *exchange) RawExchange(connection io.ReadWriter) (_ protocol.Message, err error) {
	// A topic's id needs a later version than kafka-go knows, so ask the broker whether it has that one.
	const withTopicID = 10
	if _, isMetadata := e.request.(*kmsg.MetadataRequest); isMetadata {
		versions, err := roundTrip(connection, kmsg.NewPtrApiVersionsRequest())
		if err != nil {
			return nil, err
		}
		for _, known := range versions.(*kmsg.ApiVersionsResponse).ApiKeys {
			if known.ApiKey == e.request.Key() && known.MaxVersion >= withTopicID {
				e.request.SetVersion(max(known.MinVersion, withTopicID))
			}
		}
	}
	e.response, err = roundTrip(connection, e.request)
	return e, err
}

// roundTrip needs no correlation id, because a connection has one request at a time and is closed after an error.
func roundTrip(connection io.ReadWriter, request kmsg.Request) (kmsg.Response, error) {
	if _, err := connection.Write(kmsg.NewRequestFormatter(kmsg.FormatterClientID(clientID)).AppendRequest(nil, request, 0)); err != nil {
		return nil, err
	}
	var head struct{ Size, Correlation int32 }
	if err := binary.Read(connection, binary.BigEndian, &head); err != nil {
		return nil, err
	}
	if head.Size <= 4 || head.Size > maxResponse {
		return nil, fmt.Errorf("the broker announced an answer of %d bytes", head.Size)
	}
	body := make([]byte, head.Size-4)
	if _, err := io.ReadFull(connection, body); err != nil {
		return nil, err
	}
	response := request.ResponseKind()
	if response.IsFlexible() {
		if body[0] != 0 {
			return nil, errors.New("the broker's answer has tagged fields in its header")
		}
		body = body[1:]
	}
	return response, response.ReadFrom(body)
}

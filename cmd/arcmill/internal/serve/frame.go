package serve

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"sync"
)

// A frame is two little-endian 32-bit sizes, a header in JSON, and a body. Tables travel there as messages of Arrow's stream format.
const sizesLength = 8

// request is what the client sends.
type request struct {
	// Do is parse, facts, match or draw.
	Do string `json:"do"`
	// From says where the input is: "records" or "rows" in the body, or at the "path".
	From string `json:"from"`
	Path string `json:"path"`
	// Text, ID and Date name fields of the files at Path.
	Text string `json:"text"`
	ID   string `json:"id"`
	Date string `json:"date"`
	// The rest are the arguments and flags of facts and match.
	Pattern       string  `json:"pattern"`
	Rules         string  `json:"rules"`
	Tree          bool    `json:"tree"`
	MinConfidence float32 `json:"min_confidence"`

	body []byte
}

// reply is the header of what the server sends. The replies to a request end with one of the kind "done" or "error".
type reply struct {
	// Kind is schema, batch, bad, warning, download, drawing, done or error.
	Kind string `json:"kind"`
	Text string `json:"text,omitempty"`
	// Record names a bad record. If that came in the body, it is its position there.
	Record string `json:"record,omitempty"`
	// Words counts those that were parsed for a batch, and Bytes is the size of their sentences' text.
	Words int `json:"words,omitempty"`
	Bytes int `json:"bytes,omitempty"`
	// Cores is the number that the server uses. It comes with the model's id.
	Cores int `json:"cores,omitempty"`
}

func readRequest(in io.Reader) (r request, err error) {
	var sizes [sizesLength]byte
	if _, err := io.ReadFull(in, sizes[:]); err != nil {
		return r, err
	}
	// Neither is allocated ahead, since a size may be anything if this is not our client.
	header, headerErr := io.ReadAll(io.LimitReader(in, int64(binary.LittleEndian.Uint32(sizes[:]))))
	r.body, err = io.ReadAll(io.LimitReader(in, int64(binary.LittleEndian.Uint32(sizes[4:]))))
	err = cmp.Or(headerErr, err, json.Unmarshal(header, &r))
	return r, err
}

// replies is the way to the client. Several goroutines may use it.
type replies struct {
	mutex sync.Mutex
	out   io.Writer
}

func (r *replies) send(header reply, body []byte) error {
	encoded, _ := json.Marshal(header) // strings and numbers cannot fail
	sizes := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, uint32(len(encoded))), uint32(len(body)))
	r.mutex.Lock()
	defer r.mutex.Unlock()
	_, err := r.out.Write(slices.Concat(sizes, encoded, body))
	return err
}

// warn leaves an error to the next reply, which meets it too.
func (r *replies) warn(message string) { _ = r.send(reply{Kind: "warning", Text: message}, nil) }

// lines sends each write as a reply of one kind.
type lines struct {
	to   *replies
	kind string
}

func (l lines) Write(p []byte) (int, error) {
	text := strings.TrimSpace(string(p))
	if _, rest, isLogged := strings.Cut(text, l.kind+": "); isLogged { // the log puts the time and the level first
		text = rest
	}
	return len(p), l.to.send(reply{Kind: l.kind, Text: text}, nil)
}

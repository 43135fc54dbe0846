package pieces

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// charMap is SentencePiece's precompiled normaliser: a table from short texts to their replacements,
// for XLM-R roughly NFKC.
type charMap struct {
	trie         []unit
	replacements string // each ends in a zero byte
}

// unit is a node of a double-array trie, packed as the darts-clone library packs it. The child for a byte is at
// the node's index XOR its offset XOR the byte, and the child for byte 0 holds the node's value.
type unit uint32

const isValue = 1 << 31

func (u unit) isFor(b byte) bool { return u&(isValue|0xFF) == unit(b) }
func (u unit) hasValue() bool    { return u&(1<<8) != 0 }
func (u unit) value() int        { return int(u &^ isValue) }
func (u unit) offset() uint32 {
	if u&(1<<9) != 0 {
		return uint32(u>>10) << 8
	}
	return uint32(u >> 10)
}

// loadCharMap decodes the trie's length in bytes, the trie, and the replacements.
func loadCharMap(encoded string) (*charMap, error) {
	damaged := errors.New("the normalizer's precompiled_charsmap is damaged")
	data, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || len(data) < 4 {
		return nil, damaged
	}
	size, data := binary.LittleEndian.Uint32(data), data[4:]
	if uint64(size) > uint64(len(data)) || !utf8.Valid(data[size:]) {
		return nil, damaged
	}
	m := &charMap{trie: make([]unit, size/4), replacements: string(data[size:])}
	for i := range m.trie {
		m.trie[i] = unit(binary.LittleEndian.Uint32(data[4*i:]))
	}
	return m, nil
}

// shortCluster is the most bytes that a grapheme cluster may have to be replaced as a whole.
const shortCluster = 5

// apply appends the normal form of text. It follows Hugging Face, where SentencePiece itself differs a little:
// a short grapheme cluster is replaced whole if any prefix of it is in the table, and the rest goes by character.
func (m *charMap) apply(dst []byte, text string) []byte {
	for state := -1; text != ""; {
		var cluster string
		cluster, text, _, state = uniseg.FirstGraphemeClusterInString(text, state)
		if replacement, ok := m.shortestPrefix(cluster); ok && len(cluster) <= shortCluster {
			dst = append(dst, replacement...)
			continue
		}
		for _, r := range cluster {
			if replacement, ok := m.shortestPrefix(string(r)); ok {
				dst = append(dst, replacement...)
			} else {
				dst = utf8.AppendRune(dst, r)
			}
		}
	}
	return dst
}

// shortestPrefix returns the replacement for the shortest prefix of text that has one.
func (m *charMap) shortestPrefix(text string) (string, bool) {
	children := m.at(0).offset()
	for i := 0; i < len(text) && text[i] != 0; i++ {
		index := children ^ uint32(text[i])
		node := m.at(index)
		if !node.isFor(text[i]) {
			break
		}
		children = index ^ node.offset()
		if node.hasValue() {
			start := m.at(children).value()
			if start >= len(m.replacements) || !utf8.RuneStart(m.replacements[start]) {
				break
			}
			replacement, _, _ := strings.Cut(m.replacements[start:], "\x00")
			return replacement, true
		}
	}
	return "", false
}

// at returns a node. Outside the trie, where only a damaged table leads, it is one that matches no byte.
func (m *charMap) at(index uint32) unit {
	if uint64(index) >= uint64(len(m.trie)) {
		return math.MaxUint32
	}
	return m.trie[index]
}

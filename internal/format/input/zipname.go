package input

import (
	"archive/zip"
	"encoding/binary"
	"hash/crc32"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// zipName decodes an entry's name. The format's own character set is code page 437, but many programs write UTF-8
// without saying so, and others add the name in UTF-8 as an extra field.
func zipName(file *zip.File) string {
	if name := unicodePath(file); name != "" {
		return name
	}
	if utf8.ValidString(file.Name) {
		return file.Name
	}
	name, _ := charmap.CodePage437.NewDecoder().String(file.Name) // every byte has a meaning
	return name
}

// unicodePath reads Info-ZIP's field: a version, the checksum of the name that it was written for, and the name.
func unicodePath(file *zip.File) string {
	const headerSize, id, nameAt = 4, 0x7075, 5
	order := binary.LittleEndian
	for extra := file.Extra; len(extra) >= headerSize; {
		end := min(headerSize+int(order.Uint16(extra[2:])), len(extra))
		field := extra[headerSize:end]
		if order.Uint16(extra) == id && len(field) > nameAt && order.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(file.Name)) {
			return string(field[nameAt:])
		}
		extra = extra[end:]
	}
	return ""
}

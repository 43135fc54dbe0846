package columns

import (
	"github.com/parquet-go/parquet-go/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

var (
	codec    = &zstd.Codec{Level: zstd.SpeedFastest} // 3% larger than the default, in half the time
	protocol = new(thrift.CompactProtocol)
)

// pageHeader is the part of format.PageHeader that we use. The library's would claim that no page has nulls.
type pageHeader struct {
	Type       format.PageType             `thrift:"1,required"`
	Size       int32                       `thrift:"2,required"`
	Compressed int32                       `thrift:"3,required"`
	CRC        int32                       `thrift:"4,optional"`
	Data       thrift.Null[dataHeader]     `thrift:"5,optional"`
	Dictionary thrift.Null[wordListHeader] `thrift:"7,optional"`
}

// dataHeader is that of a version 1 page, which every engine can read.
type dataHeader struct {
	Count       int32           `thrift:"1,required"`
	Encoding    format.Encoding `thrift:"2,required"`
	Definitions format.Encoding `thrift:"3,required"`
	Repetitions format.Encoding `thrift:"4,required"`
}

type wordListHeader struct {
	Count    int32           `thrift:"1,required"`
	Encoding format.Encoding `thrift:"2,required"`
}

// Parquet stores the shape of a column as two levels for each slot. A slot is a value, a null or an empty list.
// The repetition level is 0 for the first slot of a row, and 1 for the later ones. The definition level counts how
// much of the path to the value exists: 1 for being in a list that is not empty, and 1 more for a nullable value that is there.
func (l leaf) fullDefinition() uint8 {
	var level uint8
	if l.list != "" {
		level++
	}
	if l.nullable {
		level++
	}
	return level
}

package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/arcmill/arcmill/sources"
)

// sizeValue is a flag such as 64MiB.
type sizeValue int64

func newSizeValue(size *int64, initial int64) *sizeValue {
	*size = initial
	return (*sizeValue)(size)
}

func (*sizeValue) Type() string { return "size" }
func (v *sizeValue) String() string {
	return strings.NewReplacer(" ", "", ".0", "").Replace(humanize.IBytes(uint64(*v)))
}

func (v *sizeValue) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	// S3 takes at most 5 GiB in one request.
	if err != nil || size == 0 || size > math.MaxUint32+1 {
		return errors.New("write a size up to 4GiB, such as 500KB or 64MiB")
	}
	*v = sizeValue(size)
	return nil
}

// shardValue is a flag such as 0/4.
type shardValue sources.Shard

func (*shardValue) Type() string { return "I/N" }

func (v *shardValue) String() string {
	if v.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", v.Index, v.Count)
}

func (v *shardValue) Set(text string) error {
	const most = 100_000
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 0 || index >= count || count > most {
		return errors.New("write I/N with I from 0 to N-1, such as 0/4")
	}
	*v = shardValue{Index: index, Count: count}
	return nil
}

// listValue is names with commas between them. Given again, the flag adds to them.
type listValue string

func (l *listValue) String() string { return string(*l) }
func (*listValue) Type() string     { return "list" }

func (l *listValue) Set(names string) error {
	if *l != "" {
		*l += ","
	}
	*l += listValue(names)
	return nil
}

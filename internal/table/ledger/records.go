package ledger

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/table/store"
)

// Versioned starts each record, which is a small JSON file that is written once.
type Versioned struct {
	Version int `json:"version"`
}

func tooNew(version any) error {
	return fmt.Errorf("has format version %v, and this arcmill knows up to version %d; use a newer arcmill", version, NewestVersion)
}

// ReadRecord decodes a record, and refuses one of a later version. That it is not there is no error.
func ReadRecord(ctx context.Context, folder store.Store, name string, record any) (found bool, err error) {
	content, err := store.ReadAll(ctx, folder, name)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	var head Versioned
	if err = json.Unmarshal(content, &head); err == nil && (head.Version < 1 || head.Version > NewestVersion) {
		err = tooNew(head.Version)
	} else if err == nil {
		err = json.Unmarshal(content, record)
	}
	if err != nil {
		return false, fmt.Errorf("%s: %w", folder.Sub(name), err)
	}
	return true, nil
}

// CreateRecord leaves a file that is already there as it is.
func CreateRecord(ctx context.Context, folder store.Store, name string, record any) error {
	return IgnoreExisting(PublishRecord(ctx, folder, name, record))
}

// PublishRecord fails with fs.ErrExist if the name is taken.
func PublishRecord(ctx context.Context, folder store.Store, name string, record any) error {
	content, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return store.Create(ctx, folder, name, bytes.NewReader(append(content, '\n')))
}

// IgnoreExisting is for a file of which any writer's will do.
func IgnoreExisting(err error) error {
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

// series is a kind of record of which the state folder has several, named KIND-NUMBER.json.
type series string

// Name is that of a record of the series.
func (s series) Name(number int64) string { return fmt.Sprintf("%s-%05d.json", s, number) }

// numbers picks those of the series from the names in the state folder, in order.
func (s series) numbers(names []string) (numbers []int64) {
	for _, name := range names {
		number, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimPrefix(name, string(s)+"-"), ".json"), 10, 64)
		if err == nil && s.Name(number) == name {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return numbers
}

// List gives the numbers of the records that are there, in order.
func (s series) List(ctx context.Context, state store.Store) ([]int64, error) {
	names, err := state.List(ctx)
	return s.numbers(names), err
}

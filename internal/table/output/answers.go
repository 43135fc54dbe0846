package output

import (
	"cmp"
	"context"
	"log/slog"
	"maps"
	"strings"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
)

// Ending gives the rest of a Parquet file that the caller has been writing to a Draft, with these keys in its footer.
type Ending func(keys map[string]string) ([]byte, error)

// answersVersion is that of the release that gave folders of answers a ledger. Earlier ones refuse it.
const answersVersion = 3

// OpenAnswers opens a folder of facts or matches, which is its own only partition. It creates nothing, and checks nothing.
// The settings name the kind of answers. Empty gives a whole file without rows, since such a folder has columns of its own.
func OpenAnswers(location, model string, settings ledger.Settings, empty Ending, options store.Options) (*Table, error) {
	root, err := store.Open(location, options)
	if err != nil {
		return nil, err
	}
	return &Table{
		Partition: ledger.Partition{Model: model, Store: root}, Root: location, root: root, log: cmp.Or(options.Log, slog.Default()),
		settings: maps.Clone(settings), schema: columns.Schema{Version: answersVersion}, emptyAnswers: empty,
	}, nil
}

// Bind records the table's settings now, and not with its first commit. It fails if another run has recorded others.
func (t *Table) Bind(ctx context.Context) error { return t.pin(ctx) }

// ShardStream names a stream of this table.
func (t *Table) ShardStream(generation, shard int) string {
	return strings.TrimPrefix(t.settings[ledger.AnswersSetting]+"-", "-") + ledger.ShardStream(generation, shard)
}

// Write appends bytes to a part of answers.
func (d *Draft) Write(content []byte) (int, error) {
	return len(content), d.Explain(d.write(content))
}

// EndWith says how a part of answers is finished when it is committed.
func (d *Draft) EndWith(ending Ending) { d.ending = ending }

"""Cut a caller's data into chunks for the binary, and join what it keeps to itself onto the answers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from arcmill._errors import BadRecord

# A record weighs this much more than its text, so that a chunk of empty ones is bounded too.
RECORD_BYTES = 32


@dataclass(frozen=True)
class Columns:
    """The names that the caller gave to the parts of a record."""

    text: str | None
    id: str | None
    date: str | None


@dataclass
class Chunk:
    """What goes into one request."""

    kind: str  # "records" or "rows"
    payload: pa.RecordBatch
    # The binary calls each record by its position in the payload. These have its real source, doc_id and meta.
    attached: dict[str, pa.Array]
    bad: list[BadRecord] = field(default_factory=list)

    def name(self, position: int) -> str:
        return str(self.attached["doc_id"][position].as_py())

    def attach(self, answers: pa.RecordBatch) -> pa.RecordBatch:
        positions = answers.column("doc_id").cast(pa.int64())
        columns, fields = answers.columns, list(answers.schema)
        for name, values in self.attached.items():
            if (place := answers.schema.get_field_index(name)) >= 0:
                columns[place] = _take(values, positions)
            else:
                columns.append(_take(values, positions))
                fields.append(pa.field(name, values.type, nullable=False))
        return pa.RecordBatch.from_arrays(columns, schema=pa.schema(fields))


def _take(values: pa.Array, positions: pa.Array) -> pa.Array:
    try:
        return values.take(positions)
    except pa.ArrowNotImplementedError:  # as for views of strings
        return pa.concat_arrays([values[:0], *(values.slice(position, 1) for position in positions.to_pylist())])


def is_table(data: Any) -> bool:
    is_column = isinstance(data, pa.ChunkedArray) or hasattr(type(data), "dtype")
    return isinstance(data, Mapping) or (hasattr(data, "__arrow_c_stream__") and not is_column)


def text_size(data: Any, columns: Columns) -> int:
    """Roughly the bytes of all texts, or 0 for data that can be read only once."""
    if isinstance(data, list | tuple):
        return sum(len(text) for text in data if isinstance(text, str))
    with suppress(TypeError, LookupError, ValueError, AttributeError):
        column = data[columns.text or "text"] if is_table(data) else data
        if hasattr(column, "__len__"):
            return int((column if isinstance(column, pa.ChunkedArray) else pa.array(column, from_pandas=True)).nbytes)
    return 0


def chunks(data: Any, columns: Columns, schemas: Mapping[str, pa.Schema], size: int, source: str) -> Iterator[Chunk]:
    """At least one chunk, each of about that many bytes of text."""
    if is_table(data):
        batches = _table_batches(data, columns.text or "text", size)
    elif columns != Columns(None, None, None):
        raise TypeError(f"text, id and date name the columns of a table, but the data is a {type(data).__name__}")
    else:
        batches = _text_batches([data] if isinstance(data, str | bytes) else data, size)
    first = 0
    for batch, faults in batches:
        if columns == Columns(None, None, None) and {"sent_index", "tokens", "arcs"} <= set(batch.schema.names):
            yield _rows(batch, schemas["rows"])
        else:
            yield _records(batch, faults, first, columns, schemas["records"], source)
        first += batch.num_rows


# A batch, and for some of its positions why they hold no text.
Batches = Iterator[tuple[pa.RecordBatch, dict[int, str]]]


def _text_batches(texts: Iterable[object], size: int) -> Batches:
    waiting: list[object] = []
    filled, limit = 0, size // 16  # the first ones are small, so that a slow source soon gets an answer
    for text in texts:
        waiting.append(text.as_py() if isinstance(text, pa.Scalar) else text)
        filled += RECORD_BYTES + (len(waiting[-1]) if isinstance(waiting[-1], str | bytes) else 0)
        if filled >= limit:
            column, faults = _strings(waiting)
            yield pa.record_batch({"text": column}), faults
            waiting, filled, limit = [], 0, min(2 * limit, size)
    column, faults = _strings(waiting)
    yield pa.record_batch({"text": column}), faults


def _strings(values: list[Any]) -> tuple[pa.Array, dict[int, str]]:
    """The values as a column. None, NaN and pandas.NA are null, and so is what is not text, for a reason given."""
    try:
        return pa.array(values, pa.string(), from_pandas=True), {}
    except (pa.ArrowException, UnicodeError):
        faults = {}
    for position, value in enumerate(values):
        try:
            pa.array([value], pa.string(), from_pandas=True)
        except (pa.ArrowException, UnicodeError):
            what = "not valid Unicode" if isinstance(value, str | bytes) else f"of the type {type(value).__name__}"
            faults[position], values[position] = f"its text is {what}: {value!r:.60}", None
    return pa.array(values, pa.string(), from_pandas=True), faults


def _table_batches(data: Any, text: str, size: int) -> Batches:
    faults: dict[int, str] = {}
    is_pandas = hasattr(type(data), "iloc")
    # A column of Python objects may hold anything, and Arrow would refuse it whole without naming the record.
    if isinstance(data, Mapping) and text in data:
        column, faults = _strings([v.as_py() if isinstance(v, pa.Scalar) else v for v in data[text]])
        data = pa.table({**data, text: column})
    elif isinstance(data, Mapping):
        data = pa.table(dict(data))
    elif is_pandas and text in data and data[text].dtype == object:
        column, faults = _strings(data[text].tolist())
        data = pa.Table.from_pandas(data.assign(**{text: None}), preserve_index=False)
        data = data.set_column(data.schema.get_field_index(text), text, column)
    elif is_pandas:
        data = pa.Table.from_pandas(data, preserve_index=False)
    elif hasattr(type(data), "to_arrow"):  # Polars, whose stream has views of strings, which much of pyarrow cannot use
        data = data.to_arrow()

    reader, first = pa.RecordBatchReader.from_stream(data), 0
    if text not in reader.schema.names:
        raise ValueError(f"there is no column {text!r}; name one of {reader.schema.names} with text=")
    for whole in reader:
        if pa.types.is_string_view(whole[text].type):  # whose size older releases of pyarrow cannot tell
            whole = whole.set_column(whole.schema.get_field_index(text), text, whole[text].cast(pa.large_string()))
        for batch in _halves(whole, text, size):
            yield batch, {i: faults[first + i] for i in range(batch.num_rows) if first + i in faults}
            first += batch.num_rows
    if first == 0:
        yield pa.RecordBatch.from_pylist([], reader.schema), {}


def _halves(batch: pa.RecordBatch, text: str, size: int) -> Iterator[pa.RecordBatch]:
    """Halve a batch until each piece has between about half and twice the size."""
    if batch.num_rows > 1 and batch.column(text).nbytes + RECORD_BYTES * batch.num_rows > 2 * size:
        yield from _halves(batch.slice(0, batch.num_rows // 2), text, size)
        yield from _halves(batch.slice(batch.num_rows // 2), text, size)
    else:
        yield batch


def _records(
    batch: pa.RecordBatch, faults: dict[int, str], first: int, columns: Columns, schema: pa.Schema, source: str
) -> Chunk:
    def strings(name: str) -> pa.Array:
        if name not in batch.schema.names:
            raise ValueError(f"there is no column {name!r}; the columns are {batch.schema.names}")
        return batch.column(name).cast(pa.string())

    count, text = batch.num_rows, columns.text or "text"
    ids = strings(columns.id) if columns.id else pa.array(map(str, range(first, first + count)), pa.string())
    texts = batch.column(text)
    if texts.type != pa.string():
        try:
            texts = strings(text)
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            texts, faults = _strings(texts.to_pylist())
    if ids.null_count:
        values = texts.to_pylist()
        for position, name in enumerate(ids.to_pylist()):
            if name is None and values[position]:
                faults[position], values[position] = f"its {columns.id!r} is null: {values[position]!r:.60}", None
        texts = pa.array(values, pa.string())

    attached = {"source": pa.repeat(source, count), "doc_id": ids}
    if others := [name for name in batch.schema.names if name not in (text, columns.id, columns.date)]:
        attached["meta"] = batch.select(others).to_struct_array()
    dates = strings(columns.date) if columns.date else pa.nulls(count, pa.string())
    bad = [BadRecord(ids[i].as_py() or str(first + i), reason) for i, reason in sorted(faults.items())]
    return Chunk("records", pa.RecordBatch.from_arrays([texts, dates], schema=schema), attached, bad)


def _rows(batch: pa.RecordBatch, schema: pa.Schema) -> Chunk:
    if missing := [name for name in schema.names if name not in batch.schema.names]:
        raise ValueError(f"the parsed rows lack the columns {missing}; give all columns, or the path of their folder")
    payload = batch.select(schema.names).cast(schema)
    attached = {name: payload.column(name) for name in ("source", "doc_id")}
    if "meta" in batch.schema.names:
        attached["meta"] = batch.column("meta")
    return Chunk("rows", payload, attached)

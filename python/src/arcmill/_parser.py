import functools
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, Self, TypedDict, Unpack

import pyarrow as pa

from arcmill._errors import BadRecord
from arcmill._process import Frame, Process
from arcmill._progress import Status
from arcmill._records import Chunk, Columns, chunks, text_size

# The text for each core in one request. Cores wait for each other at its end, and its answers are held in memory.
CHUNK_BYTES = 256 << 10


class ArrowTable(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Location = str | os.PathLike[str]
Data = str | Iterable[str | None] | ArrowTable | Mapping[str, Any] | os.PathLike[str]


class Reading(TypedDict, total=False):
    """How to read the data."""

    # The columns of a table with each record's text ("text" by default), its doc_id, and when it was written.
    text: str | None
    id: str | None
    date: str | None
    # Gets each bad record, which otherwise raises. To collect them, pass a list's append.
    on_bad: Callable[[BadRecord], object] | None


@dataclass(frozen=True)
class Folder:
    """The place of data that a pathlib.Path cannot spell, such as s3://bucket/parsed."""

    location: str

    def __fspath__(self) -> str:
        return self.location


@dataclass(frozen=True, repr=False)
class Drawing:
    """Graphs that show as a picture in a notebook, and as text elsewhere."""

    text: str
    svg: str

    def __repr__(self) -> str:
        return self.text

    def _repr_svg_(self) -> str:
        return self.svg


class Parser:
    """A model in a warm process of its own. It can be pickled, used after a fork, and shared between threads.

    Its methods take as data a string, an iterable of strings, a table that speaks Arrow, or a path. A string is always
    text. The arguments are the flags of `arcmill parse` with those names. Several models make an ensemble.
    """

    _source = "python"

    def __init__(
        self,
        model: Location | Sequence[Location] = "english",
        *,
        workers: int | None = None,
        beam: int | None = None,
        search: str | None = None,
        weights: Sequence[float] = (),
        encoder_dir: Location | None = None,
        s3_endpoint: str | None = None,
        progress: bool | None = None,
    ) -> None:
        # The process may be started again, after the working directory has changed.
        def fixed(path: Location) -> str:
            return os.path.abspath(path) if os.path.isfile(path) else os.fspath(path)

        models = [model] if isinstance(model, str | os.PathLike) else model
        flags = [("model", fixed(one)) for one in models] + [("weights", str(weight)) for weight in weights]
        given = {"workers": workers, "beam": beam, "search": search, "s3-endpoint": s3_endpoint}
        flags += [(name, str(value)) for name, value in given.items() if value is not None]
        flags += [("encoder-dir", os.path.abspath(encoder_dir))] if encoder_dir else []
        self._process = Process(tuple(f"--{name}={value}" for name, value in flags), progress)
        self._process.start()

    @property
    def model_id(self) -> str:
        """The id that names the model's partition of an output folder."""
        self._process.start()
        return self._process.model_id

    def close(self) -> None:
        """End the process. A later call would start another."""
        self._process.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> tuple[tuple[str, ...], bool | None]:
        return self._process.arguments, self._process.progress

    def __setstate__(self, state: tuple[tuple[str, ...], bool | None]) -> None:
        self._process = _shared_process(*state)

    def parse(self, data: Data, **reading: Unpack[Reading]) -> pa.Table:
        """A row for each sentence, with the schema of the Parquet output. A path is read as `arcmill parse` does."""
        return pa.Table.from_batches(self._answers({"do": "parse"}, data, **reading))

    def stream(self, data: Data, **reading: Unpack[Reading]) -> Iterator[pa.RecordBatch]:
        """The rows of parse, a batch at a time, in flat memory."""
        return (batch for batch in self._answers({"do": "parse"}, data, **reading) if batch.num_rows)

    def facts(self, data: Data, *, min_confidence: float = 0, **reading: Unpack[Reading]) -> pa.Table:
        """The rows of `arcmill facts`. A path must be a parsed folder. Rows from parse are not parsed again."""
        return pa.Table.from_batches(self._answers({"do": "facts", "min_confidence": min_confidence}, data, **reading))

    def match(
        self,
        pattern: str | Data | None = None,
        data: Data | None = None,
        *,
        rules: Location | None = None,
        tree: bool = False,
        min_confidence: float = 0,
        **reading: Unpack[Reading],
    ) -> pa.Table:
        """The rows of `arcmill match`, for data as facts takes it: match(pattern, data) or match(data, rules=file)."""
        request, data = match_request(pattern, data, rules, tree, min_confidence)
        return pa.Table.from_batches(self._answers(request, data, **reading))

    def show(self, data: Data, *, limit: int = 50, **reading: Unpack[Reading]) -> Drawing:
        """Draw the first sentences as `arcmill show` does. Rows from parse are drawn as they are."""
        self._process.start()
        schema = self._process.schemas["rows"]
        is_parsed = isinstance(data, pa.Table | pa.RecordBatch) and "tokens" in data.schema.names
        rows: list[dict[str, Any]] = []
        for batch in [data] if is_parsed else self.stream(data, **reading):
            rows += batch.slice(0, limit - len(rows)).to_pylist()  # type: ignore[union-attr]
            if len(rows) >= limit:
                break
        if isinstance(data, str):
            rows = [row | {"source": "", "doc_id": ""} for row in rows]
        body = pa.RecordBatch.from_pylist(rows, schema).serialize()
        [(header, svg)] = self._process.exchange({"do": "draw"}, body)
        return Drawing(header.get("text", ""), svg.to_pybytes().decode())

    def _answers(
        self,
        request: dict[str, object],
        data: Any,
        *,
        text: str | None = None,
        id: str | None = None,
        date: str | None = None,
        on_bad: Callable[[BadRecord], object] | None = None,
    ) -> Iterator[pa.RecordBatch]:
        """At least one batch, which may be empty."""
        process, columns, on_bad = self._process, Columns(text, id, date), on_bad or _raise
        with Status(process.progress) as status:
            if isinstance(data, os.PathLike):
                # The answer is one long reply. In a process of its own it can be left half read, and blocks nobody.
                with closing(Process(process.arguments, process.progress)) as own:
                    frames = own.exchange(request | vars(columns) | {"from": "path", "path": os.fspath(data)})
                    with closing(frames):
                        yield from _decode(_counted(frames, status, lambda: 0), on_bad)
                return
            if isinstance(data, str) and len(data) < 256 and _looks_parsed(data):
                warnings.warn(f"{data!r} is read as text; for the folder, give Path(...) or Folder(...)", stacklevel=3)

            process.start()
            total = functools.cache(lambda: text_size(data, columns))
            for chunk in chunks(data, columns, process.schemas, CHUNK_BYTES * process.cores, self._source):
                if chunk.kind == "rows" and request["do"] == "parse":
                    raise ValueError("these rows are parsed already; to parse each as a document, give text='text'")
                for bad in chunk.bad:
                    on_bad(bad)
                # All replies are taken before the caller gets any, so that it may use the parser meanwhile.
                with closing(process.exchange(request | {"from": chunk.kind}, chunk.payload.serialize())) as frames:
                    replies = list(_counted(frames, status, total))
                yield from _decode(replies, on_bad, chunk)


def match_request(pattern: Any, data: Any, rules: Location | None, tree: bool, confidence: float) -> tuple[Any, Any]:
    """The request for a match, and its data, which comes first if there is no pattern."""
    if rules is not None and data is None:
        pattern, data = None, pattern
    if data is None or (rules is None) != isinstance(pattern, str):
        raise TypeError("match takes a pattern and data, or else data and rules=")
    file = rules and os.path.abspath(rules)
    return {"do": "match", "pattern": pattern, "rules": file, "tree": tree, "min_confidence": confidence}, data


@functools.cache
def _shared_process(arguments: tuple[str, ...], progress: bool | None) -> Process:
    """A pool unpickles the parser for each task. All those copies share a process, which so stays warm."""
    return Process(arguments, progress)


def _raise(bad: BadRecord) -> None:
    bad.add_note("To collect such records and go on, give on_bad=, such as a list's append.")
    raise bad


def _looks_parsed(text: str) -> bool:
    return text.startswith("s3://") or (os.path.isdir(text) and any(Path(text).glob("model=*")))


def _counted(frames: Iterable[Frame], status: Status, total: Callable[[], int]) -> Iterator[Frame]:
    for header, body in frames:
        if "words" in header:
            status.advance(header["words"], header["bytes"], total)
        yield header, body


def _decode(
    frames: Iterable[Frame], on_bad: Callable[[BadRecord], object], chunk: Chunk | None = None
) -> Iterator[pa.RecordBatch]:
    for header, body in frames:
        match header["kind"]:
            case "schema":
                schema = pa.ipc.read_schema(body)
            case "batch":
                batch = pa.ipc.read_record_batch(body, schema)
                yield chunk.attach(batch) if chunk else batch
            case "bad":
                on_bad(BadRecord(chunk.name(int(header["record"])) if chunk else header["record"], header["text"]))
            case "warning":
                warnings.warn(header["text"], stacklevel=4)

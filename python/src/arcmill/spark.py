"""Parse the text in a Spark DataFrame, or find its facts or matches. Each Python worker keeps one process warm."""

import functools
import os
from collections.abc import Callable, Iterator
from typing import Any, Required, TypedDict, Unpack

import pyarrow as pa
from pyspark import SparkFiles, TaskContext
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema

from arcmill._errors import BadRecord
from arcmill._parser import Parser, match_request

__all__ = ["facts", "match", "parse"]


class Options(TypedDict, total=False):
    """As for a Parser and its methods. A file or folder may be one that was given to --files or --archives."""

    id: Required[str]
    text: str
    date: str
    # It runs on the executors, so it can add to an accumulator but not to a list.
    on_bad: Callable[[BadRecord], object]
    model: str | os.PathLike[str]
    encoder_dir: str | os.PathLike[str]
    beam: int


def parse(df: DataFrame, **options: Unpack[Options]) -> DataFrame:
    """A row for each sentence. The columns other than text, id and date come back in meta."""
    return _map(df, {"do": "parse"}, options)


def facts(df: DataFrame, *, min_confidence: float = 0, **options: Unpack[Options]) -> DataFrame:
    """A row for each fact in the texts."""
    return _map(df, {"do": "facts", "min_confidence": min_confidence}, options)


def match(
    pattern: str | DataFrame | None = None,
    df: DataFrame | None = None,
    *,
    rules: str | os.PathLike[str] | None = None,
    tree: bool = False,
    min_confidence: float = 0,
    **options: Unpack[Options],
) -> DataFrame:
    """A row for each match in the texts: match(pattern, df, id=...) or match(df, rules=file, id=...)."""
    if isinstance(pattern, DataFrame) and isinstance(df, str):  # so that DataFrame.transform can call it
        pattern, df = df, pattern
    request, data = match_request(pattern, df, rules, tree, min_confidence)
    return _map(data, request | {"rules": rules}, options)


class _SparkParser(Parser):
    _source = "spark"


@functools.cache
def _warm_parser(model: str, encoder_dir: str | None, beam: int | None, cores: int) -> Parser:
    return _SparkParser(model, encoder_dir=encoder_dir, beam=beam, workers=cores, progress=False)


def _shipped(name: Any) -> Any:
    """The place of a file that Spark has shipped under this name, or else the name itself."""
    if name is None:
        return None
    try:
        shipped = SparkFiles.get(os.fspath(name))
    except Exception:  # a client of Spark Connect has no such files, and says so in its own way
        return os.fspath(name)
    return shipped if os.path.exists(shipped) else os.fspath(name)


def _map(df: DataFrame, request: dict[str, Any], options: Options) -> DataFrame:
    reading: dict[str, Any] = dict(options)
    if not reading.get("id"):
        raise TypeError("give id=, the column that names each record: on Spark a record has no fixed position")
    model, encoder_dir, beam = (reading.pop(name, None) for name in ("model", "encoder_dir", "beam"))

    def answers(parser: Parser, batch: pa.RecordBatch) -> Iterator[pa.RecordBatch]:
        return parser._answers(request | {"rules": _shipped(request.get("rules"))}, batch, **reading)

    def work(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        task = TaskContext.get()
        parser = _warm_parser(_shipped(model or "english"), _shipped(encoder_dir), beam, task.cpus() if task else 1)
        for batch in batches:
            yield from (found for found in answers(parser, batch) if found.num_rows)

    # An empty run gives the schema, and finds a wrong column or pattern before any job starts. Any model will do.
    with Parser("english-fast", workers=1) as parser:
        [empty] = answers(parser, pa.RecordBatch.from_pylist([], to_arrow_schema(df.schema)))
    return df.mapInArrow(work, from_arrow_schema(empty.schema))

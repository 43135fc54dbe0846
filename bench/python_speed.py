"""Time the Python package and Spark beside the command line, and beside spaCy, all on one core."""

import argparse
import importlib
import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path

import spacy
from measure import CORPORA, SCRATCH, paragraphs
from pyspark.sql import SparkSession
from report import machine, publish, table

import arcmill.spark

SENTENCE = "The council said on Monday that it plans to sell the old library to a local firm."

# In a process of its own, it prints the peak memory of Python and the binary together, in MB.
STREAM = """
import itertools, json, re, sys
from pathlib import Path
import arcmill
texts = json.loads(Path(sys.argv[1]).read_text())
with arcmill.Parser("english-fast") as parser:
    words = sum(len(batch["tokens"].flatten()) for batch in parser.stream(itertools.chain(*[texts] * int(sys.argv[2]))))
    pids = ["self", *(pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split())]
    peaks = [int(re.search(r"VmHWM:\\s*(\\d+)", Path(f"/proc/{pid}/status").read_text())[1]) for pid in pids]
print(words, sum(peaks) * 1024 / 1e6)
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def spread(values: Sequence[float], digits: int = 2) -> str:
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def speed_ratio(ours: Callable[[], object], theirs: Callable[[], object], rounds: int) -> str:
    """The two runs of a round follow each other, so they meet the same load on the machine."""
    return spread([seconds(theirs) / seconds(ours) for _ in range(rounds)])


def first_words(texts: list[str], count: int) -> list[str]:
    for taken, text in enumerate(texts):
        if (count := count - text.count(" ") - 1) < 0:
            return texts[:taken]
    return texts


def command_line(texts: list[str]) -> Callable[[], None]:
    corpus = SCRATCH / "corpus.jsonl"
    corpus.write_text("".join(json.dumps({"id": str(n), "text": text}) + "\n" for n, text in enumerate(texts)))

    def parse() -> None:
        subprocess.run(["arcmill", "parse", corpus, "--out", SCRATCH / "parsed", "--quiet"], check=True)
        shutil.rmtree(SCRATCH / "parsed")

    return parse


def against_command_line(texts: list[str], rounds: int) -> str:
    def parse() -> None:
        with arcmill.Parser(progress=False) as parser:
            parser.parse(texts)

    return speed_ratio(parse, command_line(texts), rounds)


def one_sentence(parser: arcmill.Parser) -> str:
    times = [1000 * seconds(lambda: parser.parse(SENTENCE)) for _ in range(1100)][100:]
    return f"{statistics.median(times):.2f} ms (99 in 100 under {statistics.quantiles(times, n=100)[-1]:.1f})"


def spark_against_command_line(texts: list[str], rounds: int) -> tuple[str, str]:
    """Until Spark has the rows, and until it has also written them as Parquet."""
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false", "spark.master": "local[1]"}
    by_command = command_line(texts)
    with SparkSession.builder.config(map=settings).getOrCreate() as spark:
        rows = arcmill.spark.parse(spark.read.json(str(SCRATCH / "corpus.jsonl"), "id string, text string"), id="id")

        def job(sink: str) -> float:
            return seconds(lambda: rows.write.save(str(SCRATCH / "spark"), sink, "overwrite"))

        job("parquet")  # its start-up: the worker, and the compiling of Java's hot code
        times = [(seconds(by_command), job("parquet"), job("noop")) for _ in range(rounds)]
    return spread([base / had for base, _, had in times]), spread([base / written for base, written, _ in times])


def stream_memory(texts: list[str]) -> str:
    (SCRATCH / "texts.json").write_text(json.dumps(texts))
    peaks = []
    for copies in "1", "10":
        words, peak = subprocess.check_output([sys.executable, "-c", STREAM, SCRATCH / "texts.json", copies]).split()
        peaks.append(f"{float(peak):.0f} MB at {int(words):,} words")
    return ", ".join(peaks)


def against_spacy(parser: arcmill.Parser, texts: list[str], rounds: int) -> tuple[str, str]:
    pipelines = [spacy.load(os.environ["SPACY_MODEL"])]
    importlib.import_module("spacy_blas")  # for the pipeline that is loaded next
    pipelines.append(spacy.load(os.environ["SPACY_MODEL"]))

    def pipe(some: list[str], nlp: spacy.Language, batch_size: int) -> None:
        deque(nlp.pipe(some, batch_size=batch_size), maxlen=0)

    trial, settings = texts[: len(texts) // 5], [(nlp, size) for nlp in pipelines for size in (8, 32, 128)]
    for nlp in pipelines:
        pipe(trial[:10], nlp, 10)  # warms the caches
    nlp, batch_size = min(settings, key=lambda setting: seconds(lambda: pipe(trial, *setting)))
    ratio = speed_ratio(lambda: parser.parse(texts), lambda: pipe(texts, nlp, batch_size), rounds)
    return f"{nlp.meta['lang']}_{nlp.meta['name']}", ratio


def main() -> None:
    arguments = argparse.ArgumentParser(prog="bench/python", description=__doc__)
    arguments.add_argument("--trial", action="store_true", help="use little data, and only print the figures")
    trial = arguments.parse_args().trial
    words, rounds = (3_000, 1) if trial else (100_000, 5)
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])  # which the binary and Java inherit
    corpus = [text for path in sorted((CORPORA / "raw/travel_guides").rglob("*.txt")) for text in paragraphs(path)]
    with arcmill.Parser(progress=False) as parser:
        latency = one_sentence(parser)
        pipeline, spacy_ratio = against_spacy(parser, first_words(corpus, words // 5), rounds)
    spark_rows, spark_parquet = spark_against_command_line(first_words(corpus, 5 * words), min(rounds, 3))
    rows = [
        ["A list to a table, against the command line", against_command_line(first_words(corpus, words), rounds)],
        ["One sentence of 17 words, warm", latency],
        ["Spark, once started, against the command line: to a DataFrame's rows", spark_rows],
        ["The same, on through Spark's Parquet writer", spark_parquet],
        ["Peak memory of `stream` and its binary (`english-fast`)", stream_memory(first_words(corpus, 2 * words))],
        [f"Against `nlp.pipe` of spaCy's `{pipeline}`, at its best batch size and BLAS", spacy_ratio],
    ]
    publish(
        None if trial else Path("docs/python.md"),
        "bench/python",
        table(["`english` on one core", "measured"], rows),
        f"Ratios are of speeds on the paragraphs of `raw/travel_guides`: the median and range of {rounds} paired"
        f" rounds, or 3 for Spark. The command line writes Parquet. {machine()}.",
    )


if __name__ == "__main__":
    main()

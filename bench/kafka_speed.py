"""Time Kafka to Parquet beside a file of the same records, watch memory on ever-new tokens, and size a large job."""

import argparse
import json
import random
import re
import statistics
import string
import subprocess
from collections.abc import Iterator
from pathlib import Path

from loopback import Broker, send
from measure import CORPORA, SCRATCH, Run, run
from report import machine, publish, table

PARTITIONS = 4


def records(every: int) -> Iterator[tuple[str, str]]:
    """A key and a JSON record for each paragraph of the travel guides."""
    for n, path in enumerate(sorted((CORPORA / "raw/travel_guides").rglob("*.txt"))[::every]):
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        for i, paragraph in enumerate(re.split(r"\n\s*\n|(?<=[.?!])[ \t]*\n", text)):
            yield f"{n}-{i}", json.dumps({"id": f"{n}-{i}", "text": paragraph})


def new_tokens(words: int) -> Iterator[tuple[str, str]]:
    """Messages of ten sentences. Each sentence has a full stop and 19 words that are new, in all likelihood."""
    dice = random.Random(words)
    for key in range(words // 200):
        sentences = (" ".join("".join(dice.choices(string.ascii_lowercase, k=9)) for _ in range(19)) for _ in range(10))
        yield str(key), "\n\n".join(sentence.capitalize() + "." for sentence in sentences)


def parse(name: str, *args: str | Path, cores: int) -> tuple[Run, int, int]:
    """Also returns the words and bytes written."""
    out = SCRATCH / name
    timed = run(["arcmill", "parse", *args, "--out", out, "--workers", str(cores)], cores)
    info = subprocess.run(["arcmill", "info", out, "--json", "--quick"], check=True, stdout=subprocess.PIPE).stdout
    (partition,) = json.loads(info)["partitions"]
    return timed, partition["words"], partition["bytes"]


def compare_speed(broker: Broker, every: int, rounds: int, page: Path | None) -> None:
    address, file = broker.create("guides", PARTITIONS), SCRATCH / "guides.jsonl"
    send(broker.producer({"compression.type": "lz4"}), "guides", records(every))
    with file.open("w") as lines:
        lines.writelines(record + "\n" for _, record in records(every))
    on_file, on_topic = [], []
    for n in range(rounds):
        on_file.append(parse(f"file-{n}", file, cores=1))
        on_topic.append(parse(f"topic-{n}", address, "--from", "jsonl", "--group", f"group-{n}", "--drain", cores=1))
    if len({words for _, words, _ in on_file + on_topic}) != 1:
        raise SystemExit("the file and the topic gave different numbers of words")
    _, words, size = on_file[0]
    speeds = [words / statistics.median(timed.seconds for timed, _, _ in runs) for runs in (on_file, on_topic)]
    rows = [
        [name, f"{speed:,.0f}", f"{speed / speeds[0]:.0%}"]
        for name, speed in zip(["A JSON Lines file", "Kafka, in a group"], speeds, strict=True)
    ]
    publish(
        page,
        "bench/kafka speed",
        table(["to Parquet, on one core, from", "words a second", "of the file's"], rows),
        f"The input is the paragraphs of `raw/travel_guides`, {words:,} words, in {PARTITIONS} partitions with lz4."
        f" Times are of the whole process, the median of {rounds} runs."
        f" The broker runs on the same machine: {machine()}.",
    )
    hours, stored = 1e10 / speeds[0] / 3600, 1e10 * size / words
    estimates = [
        ["Core-hours", f"{hours:.0f}"],
        ["Hours on 16 cores, if they scale evenly", f"{hours / 16:.1f}"],
        [f"Parquet, at {size / words:.1f} bytes a word", f"{stored / 1e9:.0f} GB"],
        ["Parts of 128 MiB", f"{round(stored / 2**27, -1):,.0f}"],
    ]
    publish(
        page and page.with_name("operations.md"),
        "bench/kafka sizing",
        table(["ten billion words", "estimate"], estimates),
    )


def compare_memory(broker: Broker, most: int, page: Path | None) -> None:
    rows = []
    for words in most // 10, most:
        topic = f"new-{words}"
        address = broker.create(topic, PARTITIONS)
        send(broker.producer(), topic, new_tokens(words))
        timed, parsed, _ = parse(topic, address, "--group", topic, "--drain", cores=2)
        rows.append([f"{parsed:,}", f"{timed.peak_megabytes:.0f} MB"])
    publish(
        page, "bench/kafka memory", table(["words of ever-new tokens from Kafka", "peak memory, two workers"], rows)
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/kafka", description=__doc__)
    parser.add_argument("--trial", action="store_true", help="use little data, and only print the figures")
    trial = parser.parse_args().trial
    page = None if trial else Path("docs/kafka.md")
    broker = Broker(SCRATCH / "broker")
    try:
        compare_speed(broker, every=30 if trial else 1, rounds=1 if trial else 3, page=page)
        compare_memory(broker, most=40_000 if trial else 10_000_000, page=page)
    finally:
        broker.kill()


if __name__ == "__main__":
    main()

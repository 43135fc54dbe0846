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
    # The two runs of a round follow each other, so they meet the same load on the machine.
    shares = [file.seconds / topic.seconds for (file, _, _), (topic, _, _) in zip(on_file, on_topic, strict=True)]
    publish(
        page,
        "bench/kafka speed",
        f"On one core, a group reads at {statistics.median(shares):.0%} of a JSON Lines file's speed: the median of"
        f" {rounds} rounds, from {min(shares):.0%} to {max(shares):.0%}, with {words:,} words in {PARTITIONS} lz4"
        f" partitions and the broker on the same machine ({machine()}).",
    )
    speed = words / statistics.median(timed.seconds for timed, _, _ in on_file)
    hours, stored = 1e10 / speed / 3600, 1e10 * size / words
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
        compare_speed(broker, every=30 if trial else 1, rounds=1 if trial else 5, page=page)
        compare_memory(broker, most=40_000 if trial else 10_000_000, page=page)
    finally:
        broker.kill()


if __name__ == "__main__":
    main()

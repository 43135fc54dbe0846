"""Feed a live stream over many partitions. Watch its memory and row groups, and then its commits at a rebalance."""

import argparse
import itertools
import os
import re
import statistics
import subprocess
import time
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

import pyarrow.parquet
from kafka_speed import records
from loopback import PATIENCE, Broker, free_ports, send, wait_for
from measure import SCRATCH
from report import machine, publish, table

PARTITIONS = 200
# Each round gives a partition a few paragraphs, as a live topic does. A backlog, read in long stretches, is easier.
ROUND = 8 * PARTITIONS
S3_LATENCY = "50ms"


class Member:
    """A process in the topic's group. No part is committed for its age, so all of them stay open."""

    def __init__(self, cleanup: ExitStack, address: str, out: str | Path, env: Mapping[str, str] | None = None) -> None:
        self.listen = f"127.0.0.1:{free_ports(1)}"
        self.log = SCRATCH / f"{self.listen}.log"
        flags = ["--from=jsonl", "--group=bench", "--workers=2", "--part-age=24h", f"--listen={self.listen}"]
        with self.log.open("w") as log:
            command = ["arcmill", "parse", address, f"--out={out}", *flags]
            self.process = subprocess.Popen(command, stderr=log, env={**os.environ, **(env or {})})
        cleanup.callback(self.process.kill)
        wait_for("an assignment", lambda: "reading" in self.said())

    def said(self) -> str:
        if self.process.poll() is not None:
            raise SystemExit(self.log.read_text())
        return self.log.read_text()

    def metric(self, name: str) -> int:
        """The sum of the series that start with the name."""
        self.said()
        with urllib.request.urlopen(f"http://{self.listen}/metrics") as response:
            lines = response.read().decode().splitlines()
        return int(sum(float(line.split()[-1]) for line in lines if line.startswith(name)))

    def peak_megabytes(self) -> float:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())
        assert found
        return int(found[1]) * 1024 / 1e6

    def stop(self) -> float:
        """Returns the peak memory, with that of the last commits."""
        self.process.terminate()
        _, status, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode != 0:
            raise SystemExit(self.log.read_text())
        return usage.ru_maxrss * 1024 / 1e6


def feed(broker: Broker, topic: str, member: Member, words: int, messages: Iterator[tuple[str, str]]) -> None:
    """Sends a round whenever the member has nearly caught up, until it has parsed that many words in all."""
    producer = broker.producer()
    while (before := member.metric("arcmill_words_total")) < words:
        send(producer, topic, itertools.islice(messages, ROUND))
        deadline = time.monotonic() + PATIENCE
        while member.metric("arcmill_words_total") == before or member.metric("arcmill_kafka_lag") > ROUND // 2:
            if time.monotonic() > deadline:
                raise SystemExit("the stream has stalled:\n" + member.said())
            time.sleep(0.1)


def paragraphs() -> Iterator[tuple[str, str]]:
    """The travel guides over and over, under keys that spread them evenly."""
    repeated = itertools.chain.from_iterable(records(every=1) for _ in itertools.count())
    return ((str(number), record) for number, (_, record) in enumerate(repeated))


def row_group_words(folder: Path) -> Iterator[int]:
    for part in folder.glob("*/*.parquet"):
        footer = pyarrow.parquet.read_metadata(part)
        column = next(i for i in range(footer.num_columns) if footer.schema.column(i).path.startswith("tokens."))
        yield from (footer.row_group(i).column(column).num_values for i in range(footer.num_row_groups))


def watch_memory(broker: Broker, cleanup: ExitStack, words: int, page: Path | None) -> None:
    out, messages, rows = SCRATCH / "stream", paragraphs(), []
    member = Member(cleanup, broker.create("stream", PARTITIONS), out)
    for share in 0.1, 0.25, 0.5, 1:
        feed(broker, "stream", member, int(share * words), messages)
        rows.append([f"{share * words:,.0f}", f"{member.peak_megabytes():.0f} MB"])
    if "committed part" in member.said():
        raise SystemExit("parts were committed early, so the figures would be too low:\n" + member.said())
    rows.append(["and the commit of all parts", f"{member.stop():.0f} MB"])
    groups = list(row_group_words(out))
    publish(
        page,
        "bench/kafka-partitions memory",
        table([f"words from {PARTITIONS} partitions", "peak memory, two workers"], rows),
        f"The paragraphs of `raw/travel_guides` arrive live, {ROUND // PARTITIONS} at a time for each partition,"
        f" and all parts stay open to the end. The median row group has {statistics.median(groups):,.0f} words,"
        f" of a partition's {sum(groups) / PARTITIONS:,.0f}.",
    )


def watch_rebalance(broker: Broker, cleanup: ExitStack, page: Path | None) -> None:
    s3 = subprocess.Popen([SCRATCH / "s3server", "-latency", S3_LATENCY], stdout=subprocess.PIPE, text=True)
    cleanup.callback(s3.kill)
    assert s3.stdout
    env = {
        "ARCMILL_S3_ENDPOINT": s3.stdout.readline().strip(),
        "AWS_ACCESS_KEY_ID": "bench",
        "AWS_SECRET_ACCESS_KEY": "bench",
        "AWS_REGION": "us-east-1",
    }
    address, out = broker.create("handover", PARTITIONS), "s3://bucket/handover"
    first = Member(cleanup, address, out, env)
    feed(broker, "handover", first, 100_000, paragraphs())
    wait_for("the first to catch up", lambda: first.metric("arcmill_kafka_lag") == 0)
    started = time.monotonic()
    second = Member(cleanup, address, out, env)
    seconds = time.monotonic() - started
    # Had the first been evicted, the second would now parse and commit the same messages.
    wait_for("the first to rejoin", lambda: first.said().count("reading") > 1)
    won, again = first.metric('arcmill_commits_total{result="won"}'), second.metric("arcmill_words_total")
    second.stop()
    first.stop()
    lost = sum(member.log.read_text().count("another writer") for member in (first, second))
    publish(
        page,
        "bench/kafka-partitions rebalance",
        f"With {S3_LATENCY} for each request to S3, a second member had its partitions {seconds:.1f} seconds after its"
        f" start. Meanwhile the first committed {won} parts. {lost} commits were lost, and {again:,} words were parsed"
        f" twice. The broker and S3 ran on the same machine: {machine()}.",
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/kafka-partitions", description=__doc__)
    parser.add_argument("--trial", action="store_true", help="use little data, and only print the figures")
    parser.add_argument("--only", choices=["memory", "rebalance"])
    args = parser.parse_args()
    page = None if args.trial else Path("docs/kafka.md")
    with ExitStack() as cleanup:
        broker = Broker(SCRATCH / "broker")
        cleanup.callback(broker.kill)
        if args.only != "rebalance":
            watch_memory(broker, cleanup, 200_000 if args.trial else 20_000_000, page)
        if args.only != "memory":
            watch_rebalance(broker, cleanup, page)


if __name__ == "__main__":
    main()

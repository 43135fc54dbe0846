"""Puts the binary $ARCMILL through faults against Apache Kafka. DuckDB and pyarrow judge the output.

Run it with .ci/steps/kafka.
"""

import json
import os
import random
import shutil
import signal
import subprocess
import time
import unittest
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import duckdb
import pyarrow.parquet
from confluent_kafka import Consumer, KafkaError, TopicPartition
from loopback import PASSWORD, PATIENCE, Broker, free_ports, send, wait_for

ARCMILL = os.environ["ARCMILL"]
SCRATCH = Path(os.environ["SCRATCH"])


def stories(first: int, count: int) -> Iterator[tuple[str, str]]:
    """Yields keys, which repeat, and texts. Every 100th text fills several batches."""
    for number in range(first, first + count):
        paragraphs = (
            f"The {number} visitors we met in room {i} wanted to leave. Nobody knew what to say."
            for i in range(500 if number % 100 == 99 else 5)
        )
        yield f"story-{number % 70}", "\n\n".join(paragraphs)


def query(folder: Path, columns: str) -> list[Any]:
    if not any(folder.glob("**/*.parquet")):
        return []
    return duckdb.execute(
        f"SELECT {columns} FROM read_parquet(?) AS part ORDER BY source, doc_id, sent_index",
        [f"{folder}/**/*.parquet"],
    ).fetchall()


def texts(folder: Path) -> list[str]:
    return [text for _, text in sorted(query(folder, "kafka_offset, text"))]


class Faults(unittest.TestCase):
    broker: Broker

    @classmethod
    def setUpClass(cls) -> None:
        cls.broker = Broker(SCRATCH / "broker")
        cls.addClassCleanup(cls.broker.kill)

    def setUp(self) -> None:
        self.topic = self.id().split(".")[-1]
        self.folder = SCRATCH / self.topic
        self.folder.mkdir()
        self.out = self.folder / "out"
        self.producer = self.broker.producer()

    def parse(self, *args: str | Path, status: int = 0, password: str = "") -> str:
        """Returns the log."""
        done = subprocess.run(
            [ARCMILL, "parse", *args],
            env=os.environ | {"ARCMILL_SASL_PASSWORD": password},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def drain(self, address: str, *args: str, status: int = 0, password: str = "") -> str:
        args = ("--drain", "--group", self.topic, *args)
        return self.parse(address, "--out", self.out, *args, status=status, password=password)

    def join(self, name: str, address: str, *args: str) -> tuple[subprocess.Popen[bytes], Callable[[str], None]]:
        """Starts a member of the group. Also returns a function that waits for words in its log."""
        log = self.folder / f"{name}.log"
        group = ("--group", self.topic, "--session-timeout", "3s", "--part-age", "300ms")
        with log.open("w") as output:
            process = subprocess.Popen([ARCMILL, "parse", address, "--out", self.out, *group, *args], stderr=output)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)

        def says(words: str) -> bool:
            self.assertIsNone(process.poll(), log.read_text())
            return words in log.read_text()

        return process, lambda words: wait_for(f"{name} to say {words}", lambda: says(words))

    def undisturbed(self, *args: str | Path, status: int = 0) -> list[Any]:
        reference = self.folder / "reference"
        self.parse(*args, "--out", reference, status=status)
        rows = query(reference, "source, doc_id, sent_index, hash(part)")
        self.assertEqual(len({row[:3] for row in rows}), len(rows))
        self.assertTrue(rows)
        return rows

    def assert_rows(self, wanted: list[Any]) -> None:
        rows = query(self.out, "source, doc_id, sent_index, hash(part)")
        self.assertTrue(rows == wanted, f"{len(rows)} rows are not the {len(wanted)} wanted")
        subprocess.run([ARCMILL, "info", self.out], check=True, stdout=subprocess.DEVNULL)

    def assert_refused(self, cause: str, address: str, *args: str, password: str = "") -> str:
        started = time.monotonic()
        log = self.drain(address, *args, status=1, password=password)
        self.assertIn(cause, log.splitlines()[-1])
        self.assertLess(time.monotonic() - started, 30)
        return log

    def kill_fifty_times(self, *args: str | Path) -> None:
        """Kills each run a little after its first, second or third line of log."""
        wanted, dice, kills = self.undisturbed(*args), random.Random(1), 0
        command = [ARCMILL, "parse", *args, "--out", self.out, "--part-size", "30KB"]
        readable: set[Path] = set()
        while kills < 50:
            with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
                assert process.stderr is not None
                for _ in range(dice.randint(1, 3)):
                    process.stderr.readline()
                time.sleep(dice.uniform(0, 0.04))
                process.kill()
            if process.returncode == 0:
                self.assert_rows(wanted)
                shutil.rmtree(self.out)
                readable.clear()
                continue
            self.assertEqual(process.returncode, -signal.SIGKILL)
            kills += 1
            for part in set(self.out.glob("**/*.parquet")) - readable:
                pyarrow.parquet.ParquetFile(part).read()
                readable.add(part)
        self.parse(*args, "--out", self.out)
        self.assert_rows(wanted)

    def test_fifty_kills_on_a_topic(self) -> None:
        address = self.broker.create(self.topic, 3)
        send(self.producer, self.topic, stories(0, 500))
        self.kill_fifty_times(address, "--drain")

    def test_fifty_kills_on_files(self) -> None:
        corpus = self.folder / "corpus"
        corpus.mkdir()
        for number, (_, text) in enumerate(stories(0, 500)):
            (corpus / f"{number}.txt").write_text(text)
        self.kill_fifty_times(corpus)

    def test_members_join_leave_freeze_and_die(self) -> None:
        address = self.broker.create(self.topic, 6)
        # The first holds its rows, and a reject that shows that it has some, until it is frozen.
        limit = ("--max-message-size", "100KB")
        frozen, frozen_says = self.join("frozen", address, *limit, "--part-age", "1h")
        send(self.producer, self.topic, [*stories(0, 50), ("big", "word " * 30_000)])
        frozen_says("rejected")
        frozen.send_signal(signal.SIGSTOP)
        leaving, leaving_says = self.join("leaving", address, *limit)
        leaving_says("rejects=1")
        dying, dying_says = self.join("dying", address, *limit)
        dying_says("reading")
        send(self.producer, self.topic, stories(50, 100))
        dying_says("committed")
        frozen.send_signal(signal.SIGCONT)
        frozen_says("another writer committed this part first")
        send(self.producer, self.topic, stories(150, 100))
        dying.kill()
        for member in leaving, frozen:
            member.terminate()
            self.assertEqual(member.wait(PATIENCE), 3)
        self.drain(address, *limit)
        self.assert_rows(self.undisturbed(address, "--drain", *limit, status=3))
        rejects = "".join(file.read_text() for file in self.out.glob("*/_rejects/*.jsonl"))
        self.assertEqual(rejects.count("\n"), 1)

        group = Consumer(self.broker.settings | {"group.id": self.topic})
        self.addCleanup(group.close)
        offsets = group.committed([TopicPartition(self.topic, i) for i in range(6)], PATIENCE)
        self.assertEqual(sum(partition.offset for partition in offsets), 251)

    def test_the_broker_restarts(self) -> None:
        address = self.broker.create(self.topic, 3)
        send(self.producer, self.topic, stories(0, 50))
        member, says = self.join("member", address)
        says("committed")
        self.broker.stop()
        says("trying again")
        self.broker.start()
        send(self.producer, self.topic, stories(50, 50))
        wanted = self.undisturbed(address, "--drain")
        wait_for("all rows", lambda: len(query(self.out, "1")) >= len(wanted) or member.poll())
        member.terminate()
        self.assertEqual(member.wait(PATIENCE), 0)
        self.assert_rows(wanted)

    def test_codecs_and_bad_messages(self) -> None:
        address = self.broker.create(self.topic, 1)
        codecs = ["none", "gzip", "snappy", "lz4", "zstd"]
        for codec in codecs:
            record = json.dumps({"text": f"It is {codec}.", "padding": "x" * 500})
            send(self.broker.producer({"compression.type": codec}), self.topic, [(codec, record)])
        oversized = json.dumps({"text": "word " * 2_000_000})
        send(
            self.broker.producer({"compression.type": "zstd", "message.max.bytes": "20000000"}),
            self.topic,
            [("cut", '{"text": '), ("big", oversized), ("gone", None), ("z", '{"text": "End."}')],
        )
        self.drain(address, "--from", "jsonl", status=3)
        self.drain(address, "--from", "jsonl")
        self.assertEqual(texts(self.out), [*(f"It is {codec}." for codec in codecs), "End."])
        self.assertEqual([key for (key,) in query(self.out, "doc_id")], [*codecs, "z"])
        rejects = duckdb.execute(
            "SELECT place, reason LIKE 'oversized%' FROM read_json(?)",
            [f"{self.out}/*/_rejects/*.jsonl"],
        ).fetchall()
        self.assertEqual(rejects, [("partition 0, offset 5", False), ("partition 0, offset 6", True)])

    def test_a_drain_ends_when_empty_at_a_marker_and_at_an_open_transaction(self) -> None:
        address = self.broker.create(self.topic, 1)
        self.drain(address)
        self.assertTrue(any(self.out.glob("*/_SUCCESS")))
        producer = self.broker.producer({"transactional.id": self.topic})
        producer.init_transactions(PATIENCE)
        for text, end in (
            ("Aborted.", producer.abort_transaction),
            ("Kept.", producer.commit_transaction),
        ):
            producer.begin_transaction()
            send(producer, self.topic, [("key", text)])
            end(PATIENCE)
        self.await_values(["Kept."])
        self.drain(address)
        producer.begin_transaction()
        send(producer, self.topic, [("key", "Undecided.")])
        send(self.producer, self.topic, [("key", "Behind.")])
        self.drain(address)
        self.assertEqual(texts(self.out), ["Kept."])
        producer.abort_transaction(PATIENCE)
        self.await_values(["Kept.", "Behind."])
        self.drain(address)
        self.assertEqual(texts(self.out), ["Kept.", "Behind."])

    def await_values(self, wanted: list[str]) -> None:
        """Waits until another client reads just these from partition 0."""

        def values() -> list[str]:
            settings = {"group.id": "judge", "enable.partition.eof": "true"}
            consumer = Consumer(self.broker.settings | settings)
            consumer.assign([TopicPartition(self.topic, 0, 0)])
            found = []
            while (message := consumer.poll(PATIENCE)) is not None:
                if (fault := message.error()) and fault.code() == KafkaError._PARTITION_EOF:
                    break
                if not fault and (value := message.value()):
                    found.append(value.decode())
            consumer.close()
            return found

        wait_for(f"the topic to hold {wanted}", lambda: values() == wanted)

    def test_a_drain_ends_in_a_compacted_gap(self) -> None:
        eager = {"segment.ms": "100", "min.cleanable.dirty.ratio": "0", "delete.retention.ms": "0"}
        address = self.broker.create(self.topic, 1, eager | {"cleanup.policy": "compact"})
        send(self.producer, self.topic, [("a", "Old."), ("a", "New."), ("b", "Gone.")])
        send(self.producer, self.topic, [("b", None)])
        # Only a closed segment is compacted. An aborted record closes it and adds nothing.
        time.sleep(0.3)
        producer = self.broker.producer({"transactional.id": self.topic})
        producer.init_transactions(PATIENCE)
        producer.begin_transaction()
        send(producer, self.topic, [("c", "Aborted.")])
        producer.abort_transaction(PATIENCE)
        self.await_values(["New."])
        self.drain(address)
        self.assertEqual(texts(self.out), ["New."])

    def test_expired_offsets_are_named(self) -> None:
        address = self.broker.create(self.topic, 1)
        send(self.producer, self.topic, [("a", "Parsed.")])
        self.drain(address)
        send(self.producer, self.topic, [("b", "Expired."), ("c", "Later.")])
        self.broker.expire(self.topic, 0, 2)
        self.assert_refused("offsets 1 to 1 expired", address)
        self.drain(address, "--skip-expired")
        self.assertEqual(texts(self.out), ["Parsed.", "Later."])

    def test_expired_offsets_are_named_in_a_partition_without_parts(self) -> None:
        address = self.broker.create(self.topic, 1)
        self.drain(address)
        send(self.producer, self.topic, [("a", "Expired.")])
        self.broker.expire(self.topic, 0, 1)
        self.assert_refused("offsets 0 to 0 expired", address)

    def test_a_deleted_topic_is_not_created_and_its_successor_is_not_read(self) -> None:
        address = self.broker.create(self.topic, 1)
        send(self.producer, self.topic, [("a", "Old.")])
        member, says = self.join("member", address)
        says("committed")
        self.broker.delete(self.topic)
        says("the topic does not exist")
        time.sleep(6)  # in which the member also looks for new partitions
        self.assertFalse(self.broker.knows(self.topic))
        member.send_signal(signal.SIGSTOP)
        self.broker.create(self.topic, 1)
        send(self.broker.producer(), self.topic, [("a", "New."), ("b", "Newer.")])
        member.send_signal(signal.SIGCONT)
        self.assertEqual(member.wait(PATIENCE), 1)
        self.assertIn("created anew", (self.folder / "member.log").read_text())
        self.assertEqual(texts(self.out), ["Old."])

    def test_a_member_outlasts_its_sasl_sessions_without_a_word(self) -> None:
        self.broker.create(self.topic, 1)
        password = self.folder / "password"
        password.write_text(PASSWORD, encoding="utf-8")
        login = ("--sasl=scram-sha-256", "--sasl-user=arcmill", f"--sasl-password-file={password}")
        member, says = self.join(
            "member", f"kafka://{self.broker.login_address}/{self.topic}", *login, "--session-timeout=1m"
        )
        says("reading")
        log = self.folder / "member.log"
        before = len(log.read_text())
        time.sleep(4)  # the broker ends a session after one second
        send(self.producer, self.topic, [("a", "Later.")])
        says("committed")
        member.terminate()
        self.assertEqual(member.wait(PATIENCE), 0)
        self.assertNotRegex(log.read_text()[before:], "reading|trying again")

    def test_a_missing_topic_and_an_unreachable_broker_are_named(self) -> None:
        self.assert_refused("does not exist", f"kafka://{self.broker.address}/{self.topic}")
        self.assertFalse(self.broker.knows(self.topic))
        self.assert_refused("unreachable", f"kafka://127.0.0.1:{free_ports(1)}/{self.topic}")

    def test_each_login_and_a_wrong_password(self) -> None:
        self.broker.create(self.topic, 1)
        address = f"kafka://{self.broker.login_address}/{self.topic}"
        mechanisms = ["plain", "scram-sha-256", "scram-sha-512"]
        for mechanism in mechanisms:
            send(self.producer, self.topic, [(mechanism, "Hello.")])
            login = ("--sasl", mechanism, "--sasl-user", "arcmill")
            log = self.assert_refused("password", address, *login, password=PASSWORD + "-not")
            self.assertNotIn(PASSWORD, log + self.drain(address, *login, password=PASSWORD))
        self.assertEqual([key for (key,) in query(self.out, "doc_id")], mechanisms)


if __name__ == "__main__":
    unittest.main()

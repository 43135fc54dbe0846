"""Starts the script "broker" on free loopback ports, and produces to it with confluent-kafka."""

import logging
import os
import random
import socket
import subprocess
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from confluent_kafka import KafkaError, Message, Producer, TopicPartition
from confluent_kafka.admin import AdminClient
from confluent_kafka.cimpl import NewTopic

# The RFC of SCRAM would normalise the ², but Kafka does not.
PASSWORD = "m²-loopback"
# Only a bound for what would otherwise hang. The first start also fetches the jars.
PATIENCE = 600

QUIET = logging.getLogger("librdkafka")
QUIET.disabled = True


def wait_for(what: str, holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.2)


def free_ports(count: int) -> int:
    """Returns the first of some consecutive ports, below those that the system hands out."""
    while True:
        first = random.randrange(20000, 30000)
        try:
            with ExitStack() as sockets:
                for port in range(first, first + count):
                    sockets.enter_context(socket.create_server(("127.0.0.1", port)))
        except OSError:
            continue
        return first


class Broker:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.port = free_ports(3)
        self.address = f"127.0.0.1:{self.port}"
        self.login_address = f"127.0.0.1:{self.port + 2}"
        self.settings: dict[str, Any] = {"bootstrap.servers": self.address, "logger": QUIET}
        self.start()
        self.admin = AdminClient(self.settings)

    def start(self) -> None:
        self.folder.mkdir(exist_ok=True)
        with (self.folder / "output").open("a") as output:
            self.process = subprocess.Popen(
                [Path(__file__).with_name("broker"), self.folder, str(self.port)],
                env=os.environ | {"BROKER_PASSWORD": PASSWORD},
                stdout=output,
                stderr=output,
            )
        try:
            wait_for("the broker", self.listens)
        except BaseException:
            self.kill()
            raise

    def listens(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError("the broker ended:\n" + (self.folder / "output").read_text())
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def create(self, topic: str, partitions: int, config: dict[str, str] | None = None) -> str:
        """Returns the topic's address for arcmill."""
        request = NewTopic(topic, partitions, 1, config=config or {})
        self.admin.create_topics([request], request_timeout=PATIENCE)[topic].result()
        wait_for("the topic", lambda: self.knows(topic))
        return f"kafka://{self.address}/{topic}"

    def delete(self, topic: str) -> None:
        self.admin.delete_topics([topic], request_timeout=PATIENCE)[topic].result()
        wait_for("the topic to go", lambda: not self.knows(topic))

    def expire(self, topic: str, partition: int, before: int) -> None:
        """Does what retention would."""
        for deletion in self.admin.delete_records([TopicPartition(topic, partition, before)]).values():
            deletion.result()

    def knows(self, topic: str) -> bool:
        return topic in self.admin.list_topics(timeout=PATIENCE).topics

    def producer(self, settings: dict[str, str] | None = None) -> Producer:
        return Producer(self.settings | {"enable.idempotence": "true"} | (settings or {}))


def send(producer: Producer, topic: str, messages: Iterable[tuple[str, str | None]]) -> None:
    """Sends keys and values, and returns when the broker has them all."""
    faults: list[KafkaError] = []

    def delivered(fault: KafkaError | None, _: Message) -> None:
        if fault is not None:
            faults.append(fault)

    for number, (key, value) in enumerate(messages):
        producer.produce(topic, key=key, value=value, on_delivery=delivered)
        if number % 10_000 == 9_999:
            producer.flush(PATIENCE)
    if producer.flush(PATIENCE) or faults:
        raise RuntimeError(f"messages were not delivered: {faults[:1]}")

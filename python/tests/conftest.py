"""The tests run against an installed wheel. Their judge is the command line that the wheel puts on the PATH."""

import json
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import arcmill

MODEL = "english-fast"
PATTERN = "{upos:VERB}=verb >obj {}=what"
STORY = "Maria Lopez bought the farm yesterday for $2.5 million.\n\n“I love it,” she said. Her van is old.\n\n"
RECORDS = [
    {"id": "story", "body": STORY, "day": "2024-03-05T23:30:00-05:00", "url": "a"},
    {"id": "empty", "body": "", "day": None, "url": "b"},
    {"id": "null", "body": None, "day": "2024-03-06", "url": "c"},
    {"id": "blank", "body": " \n\t", "day": None, "url": "d"},
    {
        "id": "awkward",
        "body": "\ufeffZoë  Müller 🎉 didn't\r\n   visit New\nYork\0 in May.\r\n",
        "day": "",
        "url": None,
    },
    {"id": "looks like JSON", "body": '{"text": "She wrote code."}', "day": None, "url": "f"},
]
FIELDS: Any = {"text": "body", "id": "id", "date": "day"}


def command(*args: str | Path) -> str:
    return subprocess.run(["arcmill", *args], check=True, stdout=subprocess.PIPE, text=True).stdout


def parse_by_command(records: list[dict[str, Any]], folder: Path) -> Path:
    corpus = folder / "corpus.jsonl"
    corpus.write_text("".join(json.dumps(record) + "\n" for record in records))
    flags = ["--model", MODEL, "--text-field", "body", "--date-field", "day", "--keep", "url", "--quiet"]
    command("parse", corpus, "--out", folder / "parsed", *flags)
    return folder / "parsed"


def read_folder(folder: Path) -> pa.Table:
    return pa.concat_tables(pq.ParquetFile(part).read() for part in sorted(folder.rglob("[!_.]*.parquet")))


def assert_same(got: pa.Table, want: pa.Table, but: tuple[str, ...] = ("source",)) -> None:
    got.validate(full=True)
    assert got.schema.equals(want.schema), f"{got.schema}\n\n{want.schema}"
    assert want.num_rows > 0
    assert got.drop_columns(list(but)).to_pylist() == want.drop_columns(list(but)).to_pylist()


def parent_of(pid: int) -> int | None:
    """None for a process that has ended."""
    with suppress(OSError):
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        return None if state == "Z" else int(parent)
    return None


def binaries_under(ancestor: int) -> set[int]:
    """The running `arcmill serve` that descend from a process."""
    found = set()
    for entry in Path("/proc").glob("[0-9]*"):
        pid: int | None = int(entry.name)
        while pid and pid != ancestor:
            pid = parent_of(pid)
        with suppress(OSError):
            if pid and b"arcmill\0serve\0" in (entry / "cmdline").read_bytes():
                found.add(int(entry.name))
    return found


def eventually(holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="session")
def parser() -> Iterator[arcmill.Parser]:
    with arcmill.Parser(MODEL) as shared:
        yield shared


@pytest.fixture(scope="session")
def parsed(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return parse_by_command(RECORDS, tmp_path_factory.mktemp("records"))


@pytest.fixture(scope="session")
def rules(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("rules")
    (folder / "verbs.txt").write_text("buy\nlove\n")
    (folder / "rules.yaml").write_text(
        'lists:\n  verbs: {file: verbs.txt}\nrules:\n  has: "{lemma:@verbs} >obj {}=what"\n  who: "{} >nsubj {}=who"\n'
    )
    return folder / "rules.yaml"

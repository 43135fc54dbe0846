"""Read an output folder as users do, with no help from arcmill."""

import datetime
import decimal
import json
import os
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb
import polars
import pyarrow.dataset
import pyarrow.parquet

Row = dict[str, Any]

CHECKOUT = Path(__file__).resolve().parents[2]

AWKWARD_TEXT = "The café 👩‍👩‍👧 we liked\r\n   was sold 🎉.\r\n\r\nWhat did\tshe want to buy?\r\n"


def comparable(rows: Iterable[Row]) -> list[Row]:
    """Rows in one order, without the folder's model column, and with confidences as float32 holds them."""
    ordered = sorted(rows, key=lambda row: (row["source"], row["doc_id"], row["sent_index"]))
    for row in ordered:
        row.pop("model", None)
        for judged in [*row["arcs"], *row.get("mentions", [])]:
            judged["confidence"] = pyarrow.scalar(float(judged["confidence"]), pyarrow.float32()).as_py()
    return ordered


def check_offsets(row: Row) -> None:
    document = Path(row["source"]).read_bytes().decode()
    assert document[row["char_start"] : row["char_end"]] == row["text"], row
    for token in row["tokens"]:
        assert row["text"][token["char_start"] : token["char_end"]] == token["form"], (token, row["text"])


def read_all(folder: str | Path) -> dict[str, list[Row]]:
    """Return what each call in docs/output.md reads."""
    files = f"{folder}/**/*.parquet"
    sentences = duckdb.execute("SELECT * FROM read_parquet($files)", {"files": files})
    columns = [column[0] for column in sentences.description]
    return {
        "DuckDB": [dict(zip(columns, values, strict=True)) for values in sentences.fetchall()],
        "pyarrow": pyarrow.dataset.dataset(folder, partitioning="hive").to_table().to_pylist(),
        "Polars": polars.scan_parquet(files, hive_partitioning=True).collect().to_dicts(),
    }


def check_rows(name: str, rows: Iterable[Row], expected: list[Row]) -> None:
    for got, want in zip(comparable(rows), expected, strict=True):
        assert got == want, f"{name} read\n{got}\nin place of\n{want}"


def check_new_folder() -> None:
    Path("corpus/awkward.txt").write_bytes(AWKWARD_TEXT.encode())
    # A reject puts a file that is not Parquet into the output, which the readers must pass over.
    Path("corpus/broken.jsonl").write_text("{\n")
    printed = subprocess.run(["arcmill", "parse", "corpus", "--to", "jsonl"], stdout=subprocess.PIPE)
    written = subprocess.run(["arcmill", "parse", "corpus", "--out", "parsed"])
    assert printed.returncode == written.returncode == 3
    assert list(Path("parsed").glob("model=*/_rejects/*"))
    subprocess.run(["arcmill", "compact", "parsed", "--out", "compacted"], check=True)

    expected = comparable(map(json.loads, printed.stdout.splitlines()))
    assert {row["doc_id"] for row in expected} == {path.name for path in Path("corpus").glob("*.txt")}
    for row in expected:
        check_offsets(row)
    for folder in ("parsed", "compacted"):
        for name, rows in read_all(folder).items():
            assert all(isinstance(row["model"], str) for row in rows), f"{name} takes the model's id for a number"
            check_rows(name, rows, expected)
            print(f"{name} reads the same {len(rows)} rows from {folder}")

    roots = duckdb.execute("""
        SELECT tokens[arc.dependent].deprel FROM (SELECT tokens, unnest(arcs) AS arc FROM 'parsed/**/*.parquet')
        WHERE arc.head = 0 AND tokens[arc.dependent].head = 0""")
    assert roots.fetchall() == [("root",)] * len(expected), "arcs must index tokens as SQL counts"


def check_stored_samples() -> None:
    """The stored samples have entities and links, whatever the built-in model finds."""
    samples = CHECKOUT / "internal/table/output/testdata"
    person = {"type": "PER", "start": 0, "end": 1, "head": 1, "text": "I"}
    for name, rows in read_all(samples / "v2").items():
        assert [row["entities"] for row in comparable(rows)] == [[], [person]], name
    for name, rows in read_all(samples / "v3").items():
        bare, full = comparable(rows)
        assert (bare["mentions"], bare["quotes"], bare["date"], bare["starts_passage"]) == ([], [], None, False), name
        assert (full["date"], full["starts_paragraph"], full["starts_passage"]) == ("2024-03-05", True, True), name
        assert [entity["value"] for entity in full["entities"]] == [None, "2024-03"], name
        assert [(one["chain"], one["referent"]) for one in full["mentions"]] == [(1 << 35, "Zoë"), (0, None)], name
        assert [quote["speaker"] for quote in full["quotes"]] == ["Zoë", None], name
        assert [bare["meta"], full["meta"]] == [{"url": None, "author_name": "Ada"}, {"url": "", "author_name": None}]


def check_kept_fields() -> None:
    """Fields as pyarrow types them reach meta in their JSON spelling, and stay through a reparse and a compaction."""
    fields: dict[str, tuple[Any, Any, str]] = {
        "url": ("http://a.example/?a&b", pyarrow.large_string(), "http://a.example/?a&b"),
        "day": (datetime.date(2024, 3, 5), pyarrow.date32(), "2024-03-05"),
        "at": (datetime.datetime(2024, 3, 5, 23, 30), pyarrow.timestamp("ns"), "2024-03-05T23:30:00"),
        "price": (decimal.Decimal("-12.50"), pyarrow.decimal128(20, 2), "-12.50"),
        "tags": (["a", None], pyarrow.list_(pyarrow.string()), '["a",null]'),
        "counts": ([("x", 1)], pyarrow.map_(pyarrow.string(), pyarrow.int8()), '{"x":1}'),
        "author.name": ({"name": "Zoë"}, pyarrow.struct([("name", pyarrow.string())]), "Zoë"),
    }
    columns = {name.split(".")[0]: pyarrow.array([value, None], kind) for name, (value, kind, _) in fields.items()}
    pyarrow.parquet.write_table(pyarrow.table({"text": ["She left.", "He stayed."], **columns}), "records.parquet")
    for command in (
        f"parse records.parquet --keep {','.join(fields)} --date-field at --out kept",
        "parse kept --out kept-again",
        "compact kept-again --out kept-compacted",
    ):
        subprocess.run(["arcmill", *command.split()], check=True)
    want = [(name.replace(".", "_"), spelling) for name, (_, _, spelling) in fields.items()]
    for name, rows in read_all("kept-compacted").items():
        full, bare = comparable(rows)
        assert (list(full["meta"].items()), full["date"]) == (want, "2024-03-05"), (name, full["meta"])
        assert (list(bare["meta"].values()), bare["date"]) == ([None] * len(want), None), (name, bare["meta"])
        print(f"{name} reads the kept fields")


def check_reparse_into_released_folder() -> None:
    """The folder is what commit 3472bcc wrote for examples/corpus/news.txt. It has schema 1."""
    shutil.copytree(CHECKOUT / ".ci/judges/released", "released")
    old = comparable(read_all("released")["pyarrow"])
    # An ensemble has an id of its own, whatever the built-in model is.
    reparse = ["arcmill", "parse", "released", *["--model", str(CHECKOUT / "model/english.model")] * 2]
    printed = subprocess.run([*reparse, "--to", "jsonl"], stdout=subprocess.PIPE, check=True)
    written = subprocess.run([*reparse, "--out", "released"], stderr=subprocess.PIPE, text=True, check=True)
    new = comparable(map(json.loads, printed.stdout.splitlines()))
    new = [{column: row[column] for column in old[0]} for row in new]
    assert "entities are left out" in written.stderr, written.stderr
    for name, rows in read_all("released").items():
        reparsed = [row for row in rows if row["model"].startswith("vote-")]
        check_rows(name, [row for row in rows if not row["model"].startswith("vote-")], old)
        check_rows(name, reparsed, new)
        print(f"{name} reads both partitions of a released folder after a reparse into it")


def main() -> None:
    os.chdir(shutil.copytree("examples", Path(os.environ["SCRATCH"], "examples")))
    check_new_folder()
    check_stored_samples()
    check_kept_fields()
    check_reparse_into_released_folder()


if __name__ == "__main__":
    main()

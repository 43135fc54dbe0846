"""Read an output folder as users do, with no help from arcmill."""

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

Row = dict[str, Any]

AWKWARD_TEXT = "The café 👩‍👩‍👧 we liked\r\n   was sold 🎉.\r\n\r\nWhat did\tshe want to buy?\r\n"


def comparable(rows: Iterable[Row]) -> list[Row]:
    """Rows in one order, without the folder's model column, and with confidences as float32 holds them."""
    ordered = sorted(rows, key=lambda row: (row["source"], row["doc_id"], row["sent_index"]))
    for row in ordered:
        row.pop("model", None)
        for arc in row["arcs"]:
            arc["confidence"] = pyarrow.scalar(float(arc["confidence"]), pyarrow.float32()).as_py()
    return ordered


def check_offsets(row: Row) -> None:
    document = Path(row["source"]).read_bytes().decode()
    assert document[row["char_start"] : row["char_end"]] == row["text"], row
    for token in row["tokens"]:
        assert row["text"][token["char_start"] : token["char_end"]] == token["form"], (token, row["text"])


def main() -> None:
    os.chdir(shutil.copytree("examples", Path(os.environ["SCRATCH"], "examples")))
    Path("corpus/awkward.txt").write_bytes(AWKWARD_TEXT.encode())
    # A reject puts a file that is not Parquet into the output, which the readers must pass over.
    Path("corpus/broken.jsonl").write_text("{\n")
    printed = subprocess.run(["arcmill", "parse", "corpus", "--to", "jsonl"], stdout=subprocess.PIPE)
    written = subprocess.run(["arcmill", "parse", "corpus", "--out", "parsed"])
    assert printed.returncode == written.returncode == 3
    assert list(Path("parsed").glob("model=*/_rejects/*"))

    expected = comparable(map(json.loads, printed.stdout.splitlines()))
    assert {row["doc_id"] for row in expected} == {path.name for path in Path("corpus").glob("*.txt")}
    for row in expected:
        check_offsets(row)

    sentences = duckdb.read_parquet("parsed/**/*.parquet")
    readers = {
        "DuckDB": [dict(zip(sentences.columns, values, strict=True)) for values in sentences.fetchall()],
        "pyarrow": pyarrow.dataset.dataset("parsed", partitioning="hive").to_table().to_pylist(),
        "Polars": polars.read_parquet("parsed/**/*.parquet").to_dicts(),
    }
    for name, rows in readers.items():
        for got, want in zip(comparable(rows), expected, strict=True):
            assert got == want, f"{name} read\n{got}\nin place of\n{want}"
        print(f"{name} reads the same {len(rows)} rows")

    roots = duckdb.execute("""
        SELECT tokens[arc.dependent].deprel FROM (SELECT tokens, unnest(arcs) AS arc FROM sentences)
        WHERE arc.head = 0 AND tokens[arc.dependent].head = 0""")
    assert roots.fetchall() == [("root",)] * len(expected), "arcs must index tokens as SQL counts"


if __name__ == "__main__":
    main()

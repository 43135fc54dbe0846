"""Check that examples/extraction/spacy_docs.py keeps a row's text, tree, graph and entities."""

import os
import runpy
import subprocess
from pathlib import Path
from typing import Any

import pyarrow.dataset
import spacy

# Line breaks and runs of spaces become tokens of their own in spaCy, and shift the words after them.
AWKWARD_TEXT = "Zoë  Müller 🎉 didn't\r\n   visit New\nYork in May.\r\n"


def check(row: dict[str, Any], doc: Any) -> None:
    assert doc.text == row["text"], (doc.text, row["text"])
    words = [token for token in doc if not token.is_space]
    for number, (word, token) in enumerate(zip(words, row["tokens"], strict=True), 1):
        assert (word.idx, word.lemma_, word.pos_) == (token["char_start"], token["lemma"], token["upos"]), row
        assert word.head == words[(token["head"] or number) - 1], row
    assert [(e.label_, e.text) for e in doc.ents] == [(e["type"], e["text"]) for e in row.get("entities", [])], row
    arcs = [(words[a["head"] - 1].i, words[a["dependent"] - 1].i, a["label"]) for a in row["arcs"] if a["head"]]
    assert doc.user_data["arcs"] == arcs, row


def main() -> None:
    example = runpy.run_path("examples/extraction/spacy_docs.py")
    awkward, parsed = Path(os.environ["SCRATCH"], "awkward.txt"), Path(os.environ["SCRATCH"], "parsed")
    awkward.write_bytes(AWKWARD_TEXT.encode())
    subprocess.run(["arcmill", "parse", "examples/corpus", awkward, "--out", parsed, "--quiet"], check=True)
    rows = pyarrow.dataset.dataset(parsed, partitioning="hive").to_table().to_pylist()
    for row, doc in zip(rows, example["read_docs"](str(parsed)), strict=True):
        check(row, doc)

    # Whatever the model finds: an entity with a line break inside it, and a row from before there were entities.
    row, vocab = next(row for row in rows if "New\nYork" in row["text"]), spacy.blank("en").vocab
    start = [token["form"] for token in row["tokens"]].index("New")
    row["entities"] = [{"type": "LOC", "start": start, "end": start + 2, "text": "New\nYork"}]
    check(row, example["to_doc"](vocab, row))
    del row["entities"]
    check(row, example["to_doc"](vocab, row))
    print(f"{len(rows)} rows became Docs")


if __name__ == "__main__":
    main()

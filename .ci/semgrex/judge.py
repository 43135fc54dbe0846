"""Compare arcmill match with CoreNLP's Semgrex: judge.py JAR ROWS.jsonl."""

import json
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Row = dict[str, Any]
Match = tuple[int, str]  # the row's number, and the words as Reference.java prints them

HERE = Path(__file__).parent
SCRATCH = Path(os.environ["SCRATCH"])
PATIENCE = 300  # seconds, since some patterns send CoreNLP into an endless loop
LEAST_CONFIDENCE = 0.75  # exact in float32
ONLY_IN_TREES = "in trees: "


def prepared(row: Row, number: int) -> Row:
    """A row that its number identifies. Its entities follow from the tags, so that any model has some."""
    names = [i for i, token in enumerate(row["tokens"]) if token["upos"] == "PROPN"]
    entities = [{"type": ["PER", "ORG"][i % 2], "start": i, "end": i + 1, "head": i + 1} for i in names]
    return row | {"sent_index": number, "entities": entities}


def graph_lines(row: Row, flags: list[str]) -> str:
    types = {entity["start"]: entity["type"] for entity in row["entities"]}
    lines = [
        [
            "word",
            *(" ".join(token[key].split()) for key in ("form", "lemma", "upos", "xpos", "feats")),
            types.get(i, "O"),
        ]
        for i, token in enumerate(row["tokens"])
    ]
    tree = [(i, token["head"], token["deprel"]) for i, token in enumerate(row["tokens"], 1)]
    least = LEAST_CONFIDENCE if "--min-confidence" in flags else 0
    graph = [(a["dependent"], a["head"], a["label"]) for a in row["arcs"] if a["head"] and a["confidence"] >= least]
    arcs = tree if "--tree" in flags else graph + [arc for arc in tree if arc[1] == 0]
    lines += [["arc", str(head), str(dependent), label] for dependent, head, label in sorted(arcs)]
    return "\n".join("\t".join(line) for line in lines)


def reference(jar: str, patterns: list[str], rows: list[Row], flags: list[str]) -> dict[str, set[Match]]:
    (SCRATCH / "patterns").write_text("\n".join(patterns))
    (SCRATCH / "graphs").write_text("\n\n".join(graph_lines(row, flags) for row in rows))
    java = ["java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", jar, str(HERE / "Reference.java")]
    found = defaultdict(set)
    printed = subprocess.check_output([*java, SCRATCH / "patterns", SCRATCH / "graphs"], text=True, timeout=PATIENCE)
    for line in printed.splitlines():
        pattern, row, words = line.split(" ", 2)
        found[patterns[int(pattern)]].add((int(row), words))
    return found


def ours(pattern: str, rows: bytes, flags: list[str]) -> list[Match]:
    printed = subprocess.check_output(["arcmill", "match", pattern, "-", "--to", "jsonl", *flags], input=rows)
    return [
        (
            match["sent_index"],
            " ".join([str(match["word"]), *sorted(f"{n['name']}={n['word']}" for n in match["nodes"])]),
        )
        for match in map(json.loads, printed.splitlines())
    ]


def main(jar: str, rows_path: str) -> None:
    listed = [line for line in (HERE / "patterns.txt").read_text().splitlines() if not line.startswith("#")]
    general = [line for line in listed if not line.startswith(ONLY_IN_TREES)]
    for_trees = [line.removeprefix(ONLY_IN_TREES) for line in listed if line not in general]
    rows = [prepared(json.loads(line), n) for n, line in enumerate(Path(rows_path).read_bytes().splitlines())]
    lines = "\n".join(map(json.dumps, rows)).encode()
    faults = 0
    # The flags only choose other arcs, so every few patterns are enough for them.
    for flags, patterns in [
        ([], general),
        (["--tree"], general[::4] + for_trees),
        (["--min-confidence", str(LEAST_CONFIDENCE)], general[1::4]),
    ]:
        expected = reference(jar, patterns, rows, flags)
        for pattern in patterns:
            got, want = ours(pattern, lines, flags), expected[pattern]
            if sorted(got) != sorted(want) or not (want or flags):  # a pattern that matches nothing judges nothing
                faults += 1
                print(f"{pattern} {flags}: {len(got)} matches in place of {len(want)}")
                for number, words in sorted(want ^ set(got))[:3]:
                    finder = "CoreNLP" if (number, words) in want else "arcmill"
                    print(f"  only {finder}: {words} in {rows[number]['text']}")
        print(f"{len(patterns)} patterns {flags}: {sum(map(len, expected.values()))} matches in {len(rows)} rows")
    sys.exit(f"{faults} patterns differ" if faults else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])

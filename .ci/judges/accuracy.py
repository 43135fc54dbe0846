"""Hold `arcmill eval` to the figures of outside scorers, on the default model's parse of the dev sets.

The floors on those figures are in model/accuracy_test.go.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

CORPORA, SCRATCH = Path(os.environ["CORPORA"]), Path(os.environ["SCRATCH"])
EWT = CORPORA / "en-ewt/dev.conllu"
# A second scorer of graphs and traces, which udeval does not cover. It is no part of this project, and is optional.
REFERENCE = CORPORA.parent / "tools/score.py"
TOLERANCE = 0.01


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def saved(name: str, *command: str | Path) -> Path:
    (SCRATCH / name).write_text(output(*command))
    return SCRATCH / name


def evaluate(*arguments: str | Path) -> Any:
    return json.loads(output("arcmill", "eval", "--json", *arguments))


def compare(title: str, judged: Mapping[str, float], ours: Any) -> Iterator[bool]:
    if not any(judged.values()):
        sys.exit(f"{title}: the judge gave no figure above 0")
    for name, figure in judged.items():
        agree = round(abs(figure - ours[name]["f"]), 6) <= TOLERANCE
        print(f"{'ok  ' if agree else 'FAIL'} {title}, {name}: judge {figure:.2f}, eval {ours[name]['f']:.2f}")
        yield agree


def official_checks() -> Iterator[bool]:
    text = EWT.with_suffix(".txt")
    table = output("udeval", "--verbose", EWT, saved("raw.conllu", "arcmill", "parse", text))
    judged = {row[0].strip(): float(row[3]) for row in (line.split("|") for line in table.splitlines()[2:])}
    yield from compare("EWT raw text", judged, evaluate(EWT, "--raw-text", text)["ud"])


def reference_scores(*arguments: str | Path) -> dict[str, float]:
    scores = json.loads(output(sys.executable, REFERENCE, *arguments))
    return {name: score["f"] for name, score in scores.items() if "f" in score}


def reference_checks() -> Iterator[bool]:
    if not REFERENCE.exists():
        print(f"skipped the cross-check of graphs and traces: there is no {REFERENCE}")
        return
    judged = reference_scores("graph", EWT, saved("words.conllu", "arcmill", "parse", EWT))
    yield from compare("EWT gold words", judged, evaluate(EWT)["graph"])

    for corpus in ("penn-craft", "penn-masc"):
        trees = CORPORA / corpus / "dev"
        words = saved("words.txt", sys.executable, REFERENCE, "words", trees)
        rows = saved("rows.jsonl", "arcmill", "parse", words, "--from", "tokens", "--to", "jsonl")
        yield from compare(corpus, reference_scores("traces", trees, rows), evaluate(trees)["traces"])


if __name__ == "__main__":
    results = [*official_checks(), *reference_checks()]
    sys.exit(0 if all(results) else 1)

"""Judge the embedded model with udeval and score.py, and hold `arcmill eval` to their figures."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

CORPORA, SCRATCH = Path(os.environ["CORPORA"]), Path(os.environ["SCRATCH"])
SCORE = [sys.executable, str(CORPORA.parent / "tools/score.py")]
TOLERANCE = 0.01

RAW_TEXT_FLOORS = {"Words": 98.7, "Sentences": 87.0, "UPOS": 95.5, "Lemmas": 96.0, "LAS": 86.0, "ELAS": 85.0}
GRAPH_FLOORS = {"beyond_tree": 71.0}
TRACE_FLOORS = {
    "penn-craft": {"detection": 87.0, "antecedent": 84.0},
    "penn-masc": {"detection": 72.0, "antecedent": 67.0},
}


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def saved(name: str, *command: str | Path) -> Path:
    (SCRATCH / name).write_text(output(*command))
    return SCRATCH / name


def evaluate(*arguments: str | Path) -> Any:
    return json.loads(output("arcmill", "eval", "--json", *arguments))


def compare(title: str, judged: Mapping[str, float], ours: Any, floors: Mapping[str, float]) -> Iterator[bool]:
    for name in {**judged, **floors}:
        figure, our_figure, floor = judged[name], ours[name]["f"], floors.get(name, 0.0)
        sound = round(abs(figure - our_figure), 6) <= TOLERANCE and figure >= floor
        print(
            f"{'ok  ' if sound else 'FAIL'} {title}, {name}: judge {figure:.2f}, eval {our_figure:.2f}, floor {floor}"
        )
        yield sound


def f_scores(*arguments: str | Path) -> dict[str, float]:
    return {name: score["f"] for name, score in json.loads(output(*SCORE, *arguments)).items() if "f" in score}


def checks() -> Iterator[bool]:
    gold, text = CORPORA / "en-ewt/test.conllu", CORPORA / "en-ewt/test.txt"
    table = output("udeval", "--verbose", gold, saved("raw.conllu", "arcmill", "parse", text))
    judged = {row[0].strip(): float(row[3]) for row in (line.split("|") for line in table.splitlines()[2:])}
    yield from compare("EWT raw text", judged, evaluate(gold, "--raw-text", text)["ud"], RAW_TEXT_FLOORS)

    judged = f_scores("graph", gold, saved("words.conllu", "arcmill", "parse", gold))
    yield from compare("EWT gold words", judged, evaluate(gold)["graph"], GRAPH_FLOORS)

    for corpus, floors in TRACE_FLOORS.items():
        trees = CORPORA / corpus / "test"
        words = saved("words.txt", *SCORE, "words", trees)
        rows = saved("rows.jsonl", "arcmill", "parse", words, "--from", "tokens", "--to", "jsonl")
        yield from compare(corpus, f_scores("traces", trees, rows), evaluate(trees)["traces"], floors)


if __name__ == "__main__":
    results = list(checks())
    sys.exit(0 if all(results) else 1)

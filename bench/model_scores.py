"""Score the embedded model on gold words and on raw text, and the transforms on gold graphs."""

import json
from pathlib import Path
from typing import Any

from measure import CORPORA, SCRATCH, run
from report import publish, table


def evaluate(gold: str, *flags: str | Path) -> Any:
    return json.loads(run(["arcmill", "eval", CORPORA / gold, "--json", *flags]).output)


def row(name: str, gold: str, *flags: str | Path) -> list[str]:
    report = evaluate(gold, *flags)
    graph = report.get("graph") or {}
    scores = [report["ud"]["UPOS"], report["ud"]["LAS"], report["ud"]["ELAS"], graph.get("beyond_tree")]
    return [name, *(f"{score['f']:.2f}" if score else "" for score in scores)]


def round_trip(name: str, gold: str) -> list[str]:
    rebuilt = SCRATCH / "rebuilt.conllu"
    rebuilt.write_text(run(["arcmill", "convert", "--round-trip", CORPORA / gold]).output)
    graph = evaluate(gold, "--parsed", rebuilt)["graph"]
    return [name, f"{graph['labelled']['f']:.2f}", f"{graph['beyond_tree']['f']:.2f}"]


def main() -> None:
    publish(
        Path("docs/model.md"),
        "bench/accuracy",
        table(
            ["text", "UPOS", "LAS", "ELAS", "arcs beyond the tree"],
            [
                row("EWT test, gold words", "en-ewt/test.conllu"),
                row("The same with `--beam 8`", "en-ewt/test.conllu", "--beam", "8"),
                row("GUM dev, gold words", "en-gum/dev.conllu"),
                row("GUM dev, raw text", "en-gum/dev.conllu", "--raw-text", CORPORA / "en-gum/dev.txt"),
            ],
        ),
        table(
            ["gold graphs after `convert --round-trip`", "all arcs", "arcs beyond the tree"],
            [round_trip("EWT dev", "en-ewt/dev.conllu"), round_trip("Danish dev", "da-ddt/dev.conllu")],
        ),
    )


if __name__ == "__main__":
    main()

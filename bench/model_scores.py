"""Score the built-in models on gold words, and the transforms on gold graphs."""

import json
from pathlib import Path
from typing import Any

from measure import CORPORA, SCRATCH, run
from report import publish, table

MODELS = ["english-fast", "english", "english-best"]


def evaluate(gold: str, *flags: str | Path) -> Any:
    return json.loads(run(["arcmill", "eval", CORPORA / gold, "--json", *flags]).output)


def date_spans(model: str) -> float:
    """F of the DATE entities whose characters are exactly those of a date in GUM's dev part."""
    path = CORPORA / "values/gum/dev.jsonl"
    documents = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    gold = {(d["id"], *value["span"]) for d in documents for value in d["values"] if value["type"] == "DATE"}
    found = set()
    for line in run(["arcmill", "parse", path, "--to", "jsonl", "--model", model]).output.splitlines():
        row = json.loads(line)
        words, start = row["tokens"], row["char_start"]
        for e in row["entities"]:
            if e["type"] == "DATE":
                first, last = words[e["start"]], words[e["end"] - 1]
                found.add((row["doc_id"], start + first["char_start"], start + last["char_end"]))
    return 200 * len(gold & found) / (len(gold) + len(found))


def scores(model: str) -> dict[str, float]:
    ewt, gum, names = (
        evaluate(gold, "--model", model)
        for gold in ["en-ewt/test.conllu", "en-gum/dev.conllu", "entities/uner-ewt/test.iob2"]
    )
    counts = {
        "EWT test: UPOS": ewt["ud"]["UPOS"],
        "LAS": ewt["ud"]["LAS"],
        "ELAS": ewt["ud"]["ELAS"],
        "Arcs beyond the tree": ewt["graph"]["beyond_tree"],
        "GUM dev: LAS": gum["ud"]["LAS"],
        "Universal NER's EWT test: PER, ORG and LOC": names["entities"]["all"],
    }
    return {name: count["f"] for name, count in counts.items()} | {"GUM dev: spans of dates": date_spans(model)}


def round_trip(name: str, gold: str) -> list[str]:
    rebuilt = SCRATCH / "rebuilt.conllu"
    rebuilt.write_text(run(["arcmill", "convert", "--round-trip", CORPORA / gold]).output)
    graph = evaluate(gold, "--parsed", rebuilt)["graph"]
    return [name, f"{graph['labelled']['f']:.2f}", f"{graph['beyond_tree']['f']:.2f}"]


def main() -> None:
    columns = [scores(model) for model in MODELS]
    publish(
        Path("docs/model.md"),
        "bench/accuracy",
        table(["on gold words", *MODELS], [[name, *(f"{c[name]:.1f}" for c in columns)] for name in columns[0]]),
        table(
            ["gold graphs after `convert --round-trip`", "all arcs", "arcs beyond the tree"],
            [round_trip("EWT dev", "en-ewt/dev.conllu"), round_trip("Danish dev", "da-ddt/dev.conllu")],
        ),
    )


if __name__ == "__main__":
    main()

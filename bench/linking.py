"""Score the linkers on dev, and measure their share of a parse."""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from measure import CORPORA, SCRATCH, parse, travel_guides
from report import machine, publish, table
from stage_times import milliseconds_by_label

PAGE = Path("docs/linking.md")
MODELS = ["english-fast", "english", "english-best"]
ONTOGUM, LITBANK, GAP = (
    CORPORA / "coref" / name for name in ["ontogum/dev.jsonl", "litbank/dev.jsonl", "gap/gap-validation.tsv"]
)
OUTSIDE_SCORER = CORPORA.parent / "tools/score_documents.py"
RUNS = 3

CONLL = "OntoGUM, CoNLL F"
PRECISION, RECALL = "Its pronouns' referents, precision", "Their recall"
CALIBRATION = "Its confidence is off by, in points"
CHOICES, FEMININE, MASCULINE = "GAP, F", "Feminine", "Masculine"

# The floors lie a little under what the models score. The dev sets are small, so retraining moves a figure.
FLOORS: dict[str, dict[str, float]] = {
    "english-fast": {CONLL: 57, PRECISION: 83, RECALL: 60, CHOICES: 72},
    "english": {CONLL: 57, PRECISION: 83, RECALL: 60, CHOICES: 70},
    "english-best": {CONLL: 58.5, PRECISION: 86, RECALL: 60, CHOICES: 79},
}
RULED = {
    "Speakers, GUM": ("speakers", "quotes/gum"),
    "Speakers, LitBank": ("speakers", "quotes/litbank"),
    "Dates, GUM": ("dates", "values/gum"),
    "Dates, WikiWars": ("dates", "values/wikiwars"),
    "Dates, Recognizers-Text": ("dates", "values/recognizers-dates"),
}
RULED_FLOORS = {"Speakers, GUM": (85, 45), "Dates, GUM": (93, 75), "Dates, WikiWars": (93, 75)}
MOST_MISCALIBRATION, WIDEST_GENDER_GAP = 5, 5


def evaluate(model: str, corpus: Path) -> dict[str, Any]:
    links: dict[str, Any] = json.loads(
        subprocess.check_output(["arcmill", "eval", corpus, "--model", model, "--json"])
    )["links"]
    return links


def ask(measure: str, corpus: Path, model: str) -> dict[str, Any]:
    command = [sys.executable, str(OUTSIDE_SCORER), measure, "arcmill", str(corpus), "--model", model]
    answer: dict[str, Any] = json.loads(subprocess.check_output(command))
    return answer


def ruled(name: str, model: str) -> tuple[float, float]:
    """The precision and recall of speakers or dates, which only the outside scorer measures."""
    measure, folder = RULED[name]
    answer = ask(measure, CORPORA / folder / "dev.jsonl", model)
    return answer["precision"], answer["recall"]


def scores(model: str) -> dict[str, float]:
    chains, choices = evaluate(model, ONTOGUM), evaluate(model, GAP)["choices"]
    return {
        CONLL: chains["conll"],
        PRECISION: chains["pronouns"]["p"],
        RECALL: chains["pronouns"]["r"],
        CALIBRATION: chains["calibration_error"],
        CHOICES: choices["all"]["f"],
        FEMININE: choices["feminine"]["f"],
        MASCULINE: choices["masculine"]["f"],
    }


def publish_scores(models: list[str]) -> None:
    columns = [scores(model) | {"LitBank, CoNLL F": evaluate(model, LITBANK)["conll"]} for model in models]
    rows = [[name, *(f"{column[name]:.1f}" for column in columns)] for name in columns[0]]
    for name in RULED:
        figures = (ruled(name, model) for model in models)
        rows.append(
            [f"{name}: precision, recall", *(f"{precision:.0f}, {recall:.0f}" for precision, recall in figures)]
        )
    publish(
        PAGE if models == MODELS else None,
        "bench/linking score",
        table(["on dev", *(f"`{model}`" for model in models)], rows),
    )


def publish_costs(models: list[str]) -> None:
    corpus, profile, rows = travel_guides(every=1), SCRATCH / "cpu.profile", []
    for model in models:
        shares = []
        for _ in range(RUNS):
            parse(corpus, "--model", model, "--cpu-profile", profile)
            labels, total = milliseconds_by_label(profile)
            shares.append(labels["stage"]["link"] / total)
        rows.append([f"`{model}`", f"{statistics.median(shares):.1%}", f"{min(shares):.1%} to {max(shares):.1%}"])
    publish(
        PAGE if models == MODELS[:2] else None,
        "bench/linking cost",
        table(["model", "linking's share of the CPU time", f"range of {RUNS} runs"], rows),
        f"From profiles of a parse of `raw/travel_guides` to Parquet ({machine()}).",
    )


def outside_faults(model: str, ours: dict[str, float]) -> list[str]:
    chains = ask("chains", ONTOGUM, model)
    theirs = {
        CONLL: chains["conll"],
        PRECISION: chains["pronouns"]["precision"],
        RECALL: chains["pronouns"]["recall"],
        CHOICES: ask("gap", GAP, model)["all"],
    }
    return [
        f"{model}: {OUTSIDE_SCORER.name} gives {figure} for {name}"
        for name, figure in theirs.items()
        if abs(figure - ours[name]) > 0.1
    ]


def check() -> None:
    faults = []
    for model, floors in FLOORS.items():
        found = scores(model)
        print(model, found)
        faults += [f"{model}: {name} is under {floor}" for name, floor in floors.items() if found[name] < floor]
        if found[CALIBRATION] > MOST_MISCALIBRATION or abs(found[FEMININE] - found[MASCULINE]) > WIDEST_GENDER_GAP:
            faults.append(f"{model}: its confidence is off, or one gender fares much worse")
        if model == "english" and OUTSIDE_SCORER.exists():
            faults += outside_faults(model, found)
            for name, least in RULED_FLOORS.items():
                if any(figure < floor for figure, floor in zip(ruled(name, model), least, strict=True)):
                    faults.append(f"{model}: {name} is under {least}")
    sys.exit("\n".join(faults) or None)


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/linking", description=__doc__)
    parser.add_argument("job", nargs="?", choices=["score", "cost", "check"], help="check only tests the floors")
    parser.add_argument("--model", action="append", help="a trial of this model, which writes no docs; may be repeated")
    options = parser.parse_args()
    if options.job == "check":
        check()
    if options.job != "cost":
        publish_scores(options.model or MODELS)
    if options.job != "score":
        publish_costs(options.model or MODELS[:2])


if __name__ == "__main__":
    main()

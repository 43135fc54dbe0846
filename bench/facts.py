"""Score arcmill facts on CaRB dev and UDS dev, and time facts and match against parse."""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

import carb
import factuality
from measure import CORPORA, SCRATCH, run, travel_guides
from report import machine, publish, table

PAGE = Path("docs/extraction.md")
# The floors lie a little under the measured figures, which a retrained model moves by some tenths.
LEAST_F, LEAST_AREA, LEAST_PRECISION, LEAST_RECALL, LEAST_CASES = 57.8, 37, 94, 65.5, 92
OUTSIDE_CASES, OUTSIDE_CHECKER = CORPORA.parent / "cases/facts.jsonl", CORPORA.parent / "tools/check_facts.py"
OUTSIDE_SCORER = CORPORA.parent / "tools/score_facts.py"
PATTERNS = {
    "a rare verb": "{lemma:acquire} >nsubj {entity:ORG}=buyer >obj {}=target",
    "every subject and object": "{upos:VERB}=verb >/nsubj.*/ {}=subject >obj {}=object",
}


def carb_score(model: str) -> carb.Score:
    parse = ["arcmill", "parse", str(CORPORA / "carb/dev.txt"), "--from", "tokens", "--to", "jsonl", "--quiet"]
    rows = subprocess.check_output([*parse, "--model", model])
    facts, gold = SCRATCH / "facts.jsonl", CORPORA / "carb/dev.tsv"
    facts.write_bytes(subprocess.check_output(["arcmill", "facts", "-", "--to", "jsonl"], input=rows))
    score = carb.score(gold, [json.loads(line) for line in facts.read_bytes().splitlines()])
    if OUTSIDE_SCORER.exists():
        other = json.loads(subprocess.check_output([sys.executable, OUTSIDE_SCORER, gold, facts]))
        if max(abs(other["f"] - score.f), abs(other["auc"] - score.area)) > 0.1:
            sys.exit(f"{OUTSIDE_SCORER} gives {other}, but we give {score}")
    return score


def uds_score(model: str) -> factuality.Score:
    return factuality.score(CORPORA / "factuality/uds-dev.jsonl", ["--model", model])


def check(model: str) -> None:
    tuples, events = carb_score(model), uds_score(model)
    figures = {
        "CaRB, F": (tuples.f, LEAST_F),
        "CaRB, area": (tuples.area, LEAST_AREA),
        "UDS, precision": (events.precision, LEAST_PRECISION),
        "UDS, recall": (events.recall, LEAST_RECALL),
    }
    if OUTSIDE_CASES.exists():
        report = subprocess.check_output([sys.executable, OUTSIDE_CHECKER, "arcmill", OUTSIDE_CASES, "--model", model])
        print(report.decode(), end="")
        _, passed, _, total = report.splitlines()[-1].split()
        figures["Percent of the cases"] = (100 * int(passed) / int(total), LEAST_CASES)
    for name, (figure, least) in figures.items():
        print(f"{name}: {figure:.1f} (at least {least})")
    if any(figure < least for figure, least in figures.values()):
        sys.exit(f"{model} is below a floor")


def publish_scores(models: list[str]) -> None:
    rows = []
    for model in models:
        tuples, events = carb_score(model), uds_score(model)
        figures = (events.precision, events.recall, tuples.precision, tuples.recall, tuples.f, tuples.area)
        rows.append([f"`{model}`", *(f"{figure:.1f}" for figure in figures)])
    header = ["model", "UDS precision", "recall", "CaRB precision", "recall", "F", "area under the curve"]
    publish(PAGE, "bench/facts score", table(header, rows))


def publish_speeds() -> None:
    parsed, answers = SCRATCH / "guides", SCRATCH / "answers"
    parse = run(["arcmill", "parse", travel_guides(every=1), "--out", parsed, "--workers", "1"])
    words = json.loads(subprocess.check_output(["arcmill", "info", parsed, "--json"]))["partitions"][0]["words"]
    commands = {"`facts`": ["facts"]} | {f"`match`, {name}": ["match", pattern] for name, pattern in PATTERNS.items()}
    rows = []
    for name, command in commands.items():
        runs = []
        for output in (["--to", "table"], ["--to", "jsonl"], ["--to", "csv"], ["--out", str(answers)]):
            runs.append(run(["sh", "-c", 'exec arcmill "$@" >/dev/null', "sh", *command, parsed, *output]))
            shutil.rmtree(answers, ignore_errors=True)
        peak = max(one.peak_megabytes for one in runs)
        rows.append([name, *(f"{parse.seconds / one.seconds:.1f}" for one in runs), f"{peak:.0f}"])
    publish(
        PAGE,
        "bench/facts speed",
        f"Times as fast as `parse` on one core, over {words:,} words of travel guides ({machine()}):",
        table(["command", "table", "JSON Lines", "CSV", "Parquet", "peak MB"], rows),
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/facts", description=__doc__)
    parser.add_argument("job", nargs="?", choices=["score", "speed", "check"], help="check only tests the floors")
    parser.add_argument("--model", action="append", help="a model to score; may be repeated (default: all, or english)")
    options = parser.parse_args()
    if options.job == "check":
        for model in options.model or ["english"]:
            check(model)
        return
    if options.job != "speed":
        publish_scores(options.model or ["english-fast", "english", "english-best"])
    if options.job != "score":
        publish_speeds()


if __name__ == "__main__":
    main()

"""Score arcmill facts on CaRB dev, and time facts and match against parse."""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

import carb
from measure import CORPORA, SCRATCH, run, travel_guides
from report import machine, publish, table

PAGE = Path("docs/extraction.md")
LEAST_F, LEAST_AREA = 55, 33
OUTSIDE_SCORER = CORPORA.parent / "tools/score_facts.py"
PATTERNS = {
    "a rare verb": "{lemma:acquire} >nsubj {entity:ORG}=buyer >obj {}=target",
    "every subject and object": "{upos:VERB}=verb >/nsubj.*/ {}=subject >obj {}=object",
}


def carb_score(model: str) -> carb.Score:
    parse = ["arcmill", "parse", str(CORPORA / "carb/dev.txt"), "--from", "tokens", "--to", "jsonl", "--quiet"]
    rows = subprocess.check_output([*parse, *(["--model", model] if model else [])])
    facts, gold = SCRATCH / "facts.jsonl", CORPORA / "carb/dev.tsv"
    facts.write_bytes(subprocess.check_output(["arcmill", "facts", "-", "--to", "jsonl"], input=rows))
    score = carb.score(gold, [json.loads(line) for line in facts.read_bytes().splitlines()])
    if OUTSIDE_SCORER.exists():
        other = json.loads(subprocess.check_output([sys.executable, OUTSIDE_SCORER, gold, facts]))
        if max(abs(other["f"] - score.f), abs(other["auc"] - score.area)) > 0.1:
            sys.exit(f"{OUTSIDE_SCORER} gives {other}, but we give {score}")
    return score


def publish_scores(models: list[str]) -> None:
    rows = []
    for model in models:
        score = carb_score(model)
        figures = [f"{figure:.1f}" for figure in (score.precision, score.recall, score.f, score.area)]
        rows.append([f"`{model or 'english'}`", *figures])
    publish(PAGE, "bench/facts score", table(["model", "precision", "recall", "F", "area under the curve"], rows))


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
    parser.add_argument("--model", action="append", help="a model to score; may be repeated (default: english)")
    options = parser.parse_args()
    if options.job == "check":
        score = carb_score("")
        print(f"F {score.f:.1f} (at least {LEAST_F}), area {score.area:.1f} (at least {LEAST_AREA})")
        sys.exit(score.f < LEAST_F or score.area < LEAST_AREA)
    if options.job != "speed":
        publish_scores(options.model or [""])
    if options.job != "score":
        publish_speeds()


if __name__ == "__main__":
    main()

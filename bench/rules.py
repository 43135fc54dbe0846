"""Time 200 rules with a list of 100,000 names against parse."""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import sys
from collections import Counter
from pathlib import Path

from measure import SCRATCH, parse, run, travel_guides
from report import machine, publish, table

RULES, NAMES, LEAST_RATIO = 200, 100_000, 3
# Each is used for 36 lists of three verbs. Together those are the corpus's commonest, so most sentences have some.
WITH_VERBS = [
    "{lemma:@VERBS} >/nsubj.*/ {name:@names}=who >obj {}=what",
    "{lemma:@VERBS} >/nsubj.*/ {}=who >obj {name:@names}=what",
    "{lemma:@VERBS} >nsubj:pass {}=what ?>obl:agent {}=who ?>/obl.*/ {entity:DATE}=when",
    "{name:@names}=where </obl:.*/ ({lemma:@VERBS} >/nsubj.*/ {}=who)",
    "{}=noun >acl:relcl ({lemma:@VERBS} [>obj {name:@names}=what | >/obl.*/ {entity:LOC}=where])",
]
# These name no word, so only the list can spare a sentence from them.
WITHOUT_VERBS = ["{upos:NOUN}=thing >nmod:WORD {name:@names}=name", "{tag:/VB[DN]/}=verb >obl:WORD {entity:DATE}=when"]
PREPOSITIONS = ["of", "in", "at", "to", "from", "on", "for", "with", "by", "since"]


def write_rules(corpus: Path) -> Path:
    """The list has every name of the corpus, and is filled up with new ones made of their words."""
    verbs: Counter[str] = Counter()
    names: set[str] = set()
    command = ["arcmill", "parse", str(corpus), "--model", "english-fast", "--to", "jsonl", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as rows:
        for row in map(json.loads, rows.stdout or []):
            verbs.update(token["lemma"] for token in row["tokens"] if token["upos"] == "VERB")
            names.update(" ".join(entity["text"].split()) for entity in row["entities"] if entity["type"] != "DATE")
    words, chance = sorted({word for name in names for word in name.split()}), random.Random(0)
    while len(names) < NAMES:
        names.add(" ".join(chance.sample(words, chance.randint(2, 4))))
    (SCRATCH / "names.txt").write_text("\n".join(sorted(names)))

    patterns = [shape.replace("WORD", word) for shape in WITHOUT_VERBS for word in PREPOSITIONS]
    groups = (RULES - len(patterns)) // len(WITH_VERBS)
    commonest = [verb for verb, _ in verbs.most_common(3 * groups)]
    lists = {f"verbs{n}": commonest[n::groups] for n in range(groups)}
    patterns += [shape.replace("VERBS", name) for name in lists for shape in WITH_VERBS]
    rules = {f"rule{n}": pattern for n, pattern in enumerate(patterns)}
    path = SCRATCH / "rules.yaml"
    path.write_text(json.dumps({"lists": {"names": {"file": "names.txt"}, **lists}, "rules": rules}, indent=2))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/extraction rules", description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="read only every nth file of the corpus")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    corpus, parsed, hits = travel_guides(options.every), SCRATCH / "rows", SCRATCH / "hits"
    rules = write_rules(corpus)
    subprocess.run(["arcmill", "parse", corpus, "--out", parsed, "--quiet"], check=True)
    found = subprocess.check_output(["arcmill", "match", "--rules", rules, parsed, "--to", "jsonl"]).count(b"\n")

    ratios: dict[str, list[float]] = {"english": [], "english-fast": []}
    for _ in range(options.runs):
        matching = run(["arcmill", "match", "--rules", rules, parsed, "--out", hits])
        shutil.rmtree(hits)
        for model, own in ratios.items():
            parsing, words = parse(corpus, "--model", model)
            own.append(parsing.seconds / matching.seconds)
    publish(
        Path("docs/patterns.md"),
        "bench/extraction rules",
        f"{RULES} rules with {NAMES:,} names write {found:,} matches in {words:,} words to Parquet, on one core "
        f"({machine()}; the median and range of {options.runs} runs):",
        table(
            ["against `parse` with", "times as fast"],
            [[f"`{m}`", f"{statistics.median(r):.1f} ({min(r):.1f} to {max(r):.1f})"] for m, r in ratios.items()],
        ),
    )
    if statistics.median(ratios["english"]) < LEAST_RATIO:
        sys.exit(f"the rules should be at least {LEAST_RATIO} times as fast as parse")


if __name__ == "__main__":
    main()

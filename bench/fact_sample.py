"""Draw 100 facts at random from news articles, and count how they were judged.

"draw SEED" prints the facts, and writes their keys to bench/judgements/news-SEED.tsv. Put a verdict in place of each
"?". Then "count SEED" publishes the counts.

Read a fact alone first, with its referents, glosses, values, speaker, mood and tense. Then read its sentence, and its
article if need be. The verdict is the first of these that applies:

  false       the text does not say this: a wrong argument, role, negation or mood
  misnamed    a referent, value or speaker is wrong
  unresolved  it needs a pronoun, short name or "the plan" that has no referent, or a quoted "I" without a speaker
  fragment    it is cut off or garbled, or says nothing without the rest of the sentence
  good        it is true to the text, and can be understood without its sentence
"""

import argparse
import csv
import hashlib
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from measure import CORPORA, SCRATCH
from report import publish, table

SIZE = 100
VERDICTS = ["good", "unresolved", "fragment", "misnamed", "false"]
COLUMNS = ["model", "article", "sent_index", "word", "digest", "verdict"]


def judgements(seed: int) -> Path:
    return Path(f"bench/judgements/news-{seed}.tsv")


def described(fact: dict[str, Any]) -> str:
    """All that a judge sees of a fact."""

    def phrase(argument: dict[str, Any]) -> str:
        text, meaning = str(argument["gloss"] or argument["text"]), argument["value"] or argument["referent"]
        return text + (f" [{meaning}]" if meaning and meaning not in argument["text"] else "")

    core = 2 if fact["object"] else 1
    subject, *others = map(phrase, fact["arguments"][:core])
    others += [f"({argument['role']}) {phrase(argument)}" for argument in fact["arguments"][core:]]
    stance = [fact["mood"], fact["negated"] and "negated", fact["tense"], fact["speaker"] and f"by {fact['speaker']}"]
    return " | ".join([subject, fact["relation"], *others]) + "  {" + ", ".join(filter(None, stance)) + "}"


def draw(seed: int, model: str) -> None:
    if judgements(seed).exists():
        sys.exit(f"{judgements(seed)} exists: give a new seed, or delete the file")
    parsed = SCRATCH / "news"
    subprocess.run(["arcmill", "parse", CORPORA / "raw/news", "--out", parsed, "--model", model, "--quiet"], check=True)
    model_id = subprocess.check_output(["arcmill", "info", parsed, "--newest"], text=True).strip().rpartition("=")[2]
    output = subprocess.check_output(["arcmill", "facts", parsed, "--to", "jsonl"])
    facts = [json.loads(line) for line in output.splitlines()]
    facts.sort(key=lambda fact: (fact["doc_id"], fact["sent_index"]))  # whatever order the parts have
    lines = ["# Model-labelled. The digest is of the fact as it was shown to the judge.", "\t".join(COLUMNS)]
    for number, fact in enumerate(random.Random(seed).sample(facts, SIZE), 1):
        print(f"{number}. {described(fact)}\n    {fact['doc_id']}: {' '.join(fact['text'].split())}")
        digest = hashlib.sha256(described(fact).encode()).hexdigest()[:8]
        lines.append("\t".join(map(str, [model_id, fact["doc_id"], fact["sent_index"], fact["word"], digest, "?"])))
    judgements(seed).parent.mkdir(exist_ok=True)
    judgements(seed).write_text("\n".join(lines) + "\n")


def count(seed: int) -> None:
    lines = [line for line in judgements(seed).read_text().splitlines() if not line.startswith("#")]
    rows = list(csv.DictReader(lines, delimiter="\t"))
    counts = Counter(row["verdict"] for row in rows)
    if len(rows) != SIZE or counts.keys() - set(VERDICTS):
        sys.exit(f"{judgements(seed)} needs {SIZE} facts, each with one of the verdicts {', '.join(VERDICTS)}")
    row = [f"`{rows[0]['model']}`, seed {seed}", *(str(counts[verdict]) for verdict in VERDICTS)]
    publish(Path("docs/extraction.md"), "bench/fact-sample", table(["model", *VERDICTS], [row]))


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="bench/fact-sample", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("job", choices=["draw", "count"])
    parser.add_argument("seed", type=int)
    parser.add_argument("--model", default="english")
    options = parser.parse_args()
    if options.job == "draw":
        draw(options.seed, options.model)
    else:
        count(options.seed)


if __name__ == "__main__":
    main()

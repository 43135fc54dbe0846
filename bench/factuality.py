"""Compare the events that arcmill holds to have happened with people's judgements in UDS."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

CERTAIN = 2  # of scores from -3 (did not happen) to 3 (did)


@dataclass(frozen=True)
class Score:
    precision: float
    recall: float


def score(judged: Path, model_flags: list[str]) -> Score:
    sentences = [json.loads(line) for line in judged.read_bytes().splitlines()]
    conllu = "".join(
        f"# newdoc id = {number}\n"
        + "".join(f"{i}\t{word}" + "\t_" * 8 + "\n" for i, word in enumerate(sentence["text"].split(" "), 1))
        + "\n"
        for number, sentence in enumerate(sentences)
    )
    parse = ["arcmill", "parse", "-", "--from", "conllu", "--to", "jsonl", "--quiet", *model_flags]
    rows = subprocess.check_output(parse, input=conllu.encode())
    held: set[tuple[int, int]] = set()
    facts = subprocess.check_output(["arcmill", "facts", "-", "--to", "jsonl"], input=rows)
    for fact in map(json.loads, facts.splitlines()):
        if fact["mood"] == "asserted" and not fact["negated"] and fact["tense"] != "future":
            # UDS marks the event of a copula on its complement.
            complement = [argument["head"] for argument in fact["arguments"][1:2] if fact["lemma"] == "be"]
            held.update((int(fact["doc_id"]), word - 1) for word in [fact["word"], *complement])
    scores = {(number, word): mean for number, sentence in enumerate(sentences) for word, mean in sentence["events"]}
    believed = [scores[event] > 0 for event in held if event in scores]
    found = [event in held for event, mean in scores.items() if mean >= CERTAIN]
    return Score(100 * sum(believed) / len(believed), 100 * sum(found) / len(found))

"""The measure of CaRB (Bhardwaj, Aggarwal and Mausam 2019): the words that tuples share, at every threshold."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

FORMS_OF_BE = {"be", "am", "is", "are", "was", "were", "being", "been"}
SPEECH_VERBS = ("said", "says", "told", "added", "adds")
BRACKET_NAMES = ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-")

Words = Counter[str]


@dataclass(frozen=True)
class Triple:
    """CaRB joins all arguments after the first into one. A part that a tuple lacks is None."""

    relation: Words
    subject: Words | None
    rest: Words | None

    @staticmethod
    def of(relation: str, arguments: list[str]) -> "Triple":
        subject = Counter(arguments[0].split()) if arguments else None
        rest = Counter(" ".join(arguments[1:]).split()) if len(arguments) > 1 else None
        return Triple(Counter(relation.split()), subject, rest)


@dataclass(frozen=True, order=True)
class Score:
    """In per cent, at the threshold with the best F."""

    f: float
    precision: float
    recall: float
    area: float = 0


def letters(sentence: str) -> str:
    """What the gold file and the sentences' file agree on."""
    for name in BRACKET_NAMES:
        sentence = sentence.replace(name, "")
    return "".join(filter(str.isalnum, sentence))


def agreement(gold: Triple, found: Triple) -> tuple[float, float]:
    """Precision and recall over the words of the parts that the gold tuple has."""
    right = (gold.relation & found.relation).total()
    if found.relation["be"] > gold.relation["be"] and FORMS_OF_BE & gold.relation.keys():
        right += 1
    if right == 0:
        return 0, 0
    given, wanted = found.relation.total(), gold.relation.total()
    for gold_part, found_part in ((gold.subject, found.subject), (gold.rest, found.rest)):
        if gold_part is not None:
            if found_part is None:
                return 0, 0
            right += (gold_part & found_part).total()
            given, wanted = given + found_part.total(), wanted + gold_part.total()
    return right / given, right / wanted


def best_agreement(gold: Triple, found: Triple) -> tuple[float, float]:
    """For a verb of speech, the speaker may come first or second."""
    readings = [found]
    if found.rest is not None and any(verb in word for word in gold.relation for verb in SPEECH_VERBS):
        readings.append(Triple(found.relation, found.rest, found.subject))
    return max(agreement(gold, reading) for reading in readings)


def sums(gold: list[Triple], found: list[Triple]) -> tuple[float, float]:
    """A sentence's precision, from a greedy pairing, and its recall, for which one tuple may cover several."""
    pairs = {(g, f): best_agreement(one, other) for g, one in enumerate(gold) for f, other in enumerate(found)}
    recall = sum(max(pairs[g, f][1] for f in range(len(found))) for g in range(len(gold)))
    precision = 0.0
    while pairs:
        best = max(pairs, key=lambda pair: pairs[pair][0])
        precision += pairs[best][0]
        pairs = {pair: value for pair, value in pairs.items() if pair[0] != best[0] and pair[1] != best[1]}
    return precision, recall


def score(gold_path: Path, facts: list[dict[str, Any]]) -> Score:
    gold = defaultdict(list)
    for line in gold_path.read_text().splitlines():
        sentence, relation, *arguments = line.strip().split("\t")
        gold[letters(sentence)].append(
            Triple.of(relation, [a for a in arguments if "C: " not in a])
        )  # "C: " is context
    gold_count = sum(map(len, gold.values()))

    # The threshold falls, and lets in the facts of one confidence after another.
    admitted: dict[str, list[Triple]] = defaultdict(list)
    by_sentence: dict[str, tuple[float, float]] = {}
    curve = [(1.0, 0.0)]
    ranked = sorted((fact for fact in facts if letters(fact["text"]) in gold), key=lambda fact: -fact["confidence"])
    for _, equals in groupby(ranked, key=lambda fact: fact["confidence"]):
        for fact in equals:
            key = letters(fact["text"])
            admitted[key].append(Triple.of(fact["relation"], [argument["text"] for argument in fact["arguments"]]))
            by_sentence[key] = sums(gold[key], admitted[key])
        precision, recall = map(sum, zip(*by_sentence.values(), strict=True))
        curve.append((precision / sum(map(len, admitted.values())), recall / gold_count))

    area = sum((r - last_r) * (p + last_p) / 2 for (last_p, last_r), (p, r) in zip(curve, curve[1:], strict=False))
    return max(Score(200 * p * r / (p + r or 1), 100 * p, 100 * r, 100 * area) for p, r in curve)

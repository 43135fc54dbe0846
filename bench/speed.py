"""Measure speed, memory, start-up and accuracy, beside spaCy and the last release in the same run."""

import argparse
import json
import os
import statistics
import subprocess
import sys
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from measure import CORPORA, SCRATCH, parse, run, travel_guides
from report import machine, publish, table

SPACY = [sys.executable, "bench/spacy_peer.py"]
METRICS = ["Words", "Sentences", "UPOS", "Lemmas", "LAS", "ELAS"]
RELEASE = Path(os.environ["RELEASE"]) / "arcmill"
FAST_MODELS = ["english-fast", "english"]
# The slow systems parse this part of the corpus, to keep the whole run within minutes.
SAMPLE_EVERY = 20
ROUNDS = 3


@dataclass(frozen=True)
class Point:
    name: str
    words_per_second: float
    scores: dict[str, float]


def accuracy(command: list[str], split: str, cores: int = 1) -> dict[str, float]:
    """F1 scores by udeval, for a command that parses the text file after it to CoNLL-U."""
    system = SCRATCH / "system.conllu"
    system.write_text(run([*command, CORPORA / f"en-ewt/{split}.txt"], cores).output)
    judged = run(["udeval", "--verbose", CORPORA / f"en-ewt/{split}.conllu", system]).output
    rows = ([field.strip() for field in line.split("|")] for line in judged.splitlines())
    return {row[0]: float(row[3]) for row in rows if row[0] in METRICS}


def start_up_seconds(model: str) -> float:
    sentence = SCRATCH / "sentence.txt"
    sentence.write_text("It is difficult to guess what she wants to buy.\n")
    return statistics.median(run(["arcmill", "parse", sentence, "--model", model]).seconds for _ in range(7))


def speeds_in_turn(corpus: Path) -> tuple[dict[str, float], int]:
    """The median words a second of the release and the fast models. Turns keep a drift from favouring any of them."""
    seconds: dict[str, list[float]] = {name: [] for name in ["release", *FAST_MODELS]}
    for _ in range(ROUNDS):
        seconds["release"].append(parse(corpus, binary=RELEASE)[0].seconds)
        for model in FAST_MODELS:
            timed, words = parse(corpus, "--model", model)
            seconds[model].append(timed.seconds)
    return {name: words / statistics.median(times) for name, times in seconds.items()}, words


def details(model: str, speeds: dict[str, float], every: int) -> dict[str, str]:
    corpus, flags = travel_guides(every), ["--model", model]
    avx2, words = parse(corpus, *flags, env={"ARCMILL_KERNEL": "avx2"})
    two_cores, _ = parse(corpus, *flags, cores=2)
    fourfold, _ = parse(travel_guides(every, copies=4), *flags, cores=2)
    return {
        "One core, against the release of commit 3472bcc": f"{speeds[model] / speeds['release']:.2f} times",
        "Words a second with `ARCMILL_KERNEL=avx2`": f"{round(words / avx2.seconds, -2):,.0f}",
        "Two workers on two cores, against one on one": f"{words / two_cores.seconds / speeds[model]:.2f} times",
        "Peak memory with two workers": f"{two_cores.peak_megabytes:.0f} MB",
        "The same on four copies of the corpus": f"{fourfold.peak_megabytes:.0f} MB",
        "One sentence, from start to exit (median of 7)": f"{start_up_seconds(model):.3f} s",
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/speed", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="a trial: every Nth file, dev, no docs")
    every = parser.parse_args().every
    page, split = (Path("docs/performance.md"), "test") if every == 1 else (None, "dev")

    speeds, words = speeds_in_turn(travel_guides(every))
    sample = travel_guides(every * SAMPLE_EVERY)
    best, sample_words = parse(sample, "--model", "english-best")
    speeds["english-best"] = sample_words / best.seconds
    spacy_speed = sample_words / float(run([*SPACY, "time", sample]).output)
    points = [
        Point(model, speeds[model], accuracy(["arcmill", "parse", "--model", model], split, cores=2))
        for model in [*FAST_MODELS, "english-best"]
    ]
    points.append(Point(f"spaCy {version('spacy')}", spacy_speed, accuracy([*SPACY, "conllu"], split)))
    columns = [details(model, speeds, every) for model in FAST_MODELS]

    def row(point: Point) -> list[str]:
        speed = [f"{round(point.words_per_second, -2):,.0f}", f"{point.words_per_second / spacy_speed:.2g}"]
        return [point.name, *speed, *(f"{point.scores[metric]:.2f}" for metric in METRICS)]

    publish(
        page,
        "bench/speed",
        f"{machine()}. The corpus has {words:,} words. "
        f"spaCy was trained for {int(os.environ['SPACY_STEPS']):,} steps; its default is 20,000.",
        table(["on one core", "words a second", "times spaCy", *METRICS], [row(point) for point in points]),
        table(["", *FAST_MODELS], [[name, *(column[name] for column in columns)] for name in columns[0]]),
    )
    plot = page.with_name("accuracy-speed.svg") if page else SCRATCH / "trial.svg"
    figures = json.dumps([asdict(point) for point in points])
    subprocess.run([sys.executable, "bench/plot.py", plot], input=figures, text=True, check=True)


if __name__ == "__main__":
    main()

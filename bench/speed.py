"""Measure speed, memory, start-up and accuracy, beside spaCy in the same run."""

import argparse
import json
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
# The slower settings parse this part of the corpus, to keep the whole run within minutes.
SAMPLE_EVERY = 10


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


def slower_point(name: str, flags: list[str], sample: Path, split: str) -> Point:
    timed, words = parse(sample, *flags)
    return Point(name, words / timed.seconds, accuracy(["arcmill", "parse", *flags], split, cores=2))


def start_up_seconds() -> float:
    sentence = SCRATCH / "sentence.txt"
    sentence.write_text("It is difficult to guess what she wants to buy.\n")
    return statistics.median(run(["arcmill", "parse", sentence]).seconds for _ in range(7))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/speed", description=__doc__)
    parser.add_argument("--beam", type=int, action="append", metavar="N", help="a beam to measure (default: 4)")
    parser.add_argument("--ensemble", nargs="+", default=[], metavar="MODEL", help="model files to measure together")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="a trial: every Nth file, dev, no docs")
    return parser.parse_args()


def main() -> None:
    options = arguments()
    page, split = (Path("docs/performance.md"), "test") if options.every == 1 else (None, "dev")
    corpus, sample = travel_guides(options.every), travel_guides(options.every * SAMPLE_EVERY)

    # arcmill runs before and after spaCy, so that a drift in the machine's speed favours neither.
    before, words = parse(corpus)
    spacy_seconds = float(run([*SPACY, "time", corpus]).output)
    seconds = statistics.mean([before.seconds, parse(corpus)[0].seconds])
    avx2, _ = parse(corpus, env={"ARCMILL_KERNEL": "avx2"})
    two_cores, _ = parse(corpus, cores=2)
    tenfold, _ = parse(travel_guides(options.every, copies=10), cores=2)

    spacy = Point(f"spaCy {version('spacy')}", words / spacy_seconds, accuracy([*SPACY, "conllu"], split))
    points = [Point("arcmill", words / seconds, accuracy(["arcmill", "parse"], split))]
    for beam in options.beam or [4]:
        points.append(slower_point(f"arcmill, beam {beam}", ["--beam", str(beam)], sample, split))
    if options.ensemble:
        flags = [f"--model={model}" for model in options.ensemble]
        points.append(slower_point(f"arcmill, ensemble of {len(flags)}", flags, sample, split))
    points.append(spacy)

    def speed(words_per_second: float) -> list[str]:
        return [f"{round(words_per_second, -2):,.0f}", f"{words_per_second / spacy.words_per_second:.1f}"]

    publish(
        page,
        "bench/speed",
        f"{machine()}. The corpus has {words:,} words.",
        table(
            ["on one core", "words a second", "times spaCy", *METRICS],
            [[p.name, *speed(p.words_per_second), *(f"{p.scores[m]:.2f}" for m in METRICS)] for p in points],
        ),
        table(
            ["arcmill with its default settings", "measured"],
            [
                [
                    "Words a second with `ARCMILL_KERNEL=avx2`",
                    "{} ({} times spaCy)".format(*speed(words / avx2.seconds)),
                ],
                ["Two workers on two cores, against one on one", f"{seconds / two_cores.seconds:.2f} times"],
                ["Peak memory with two workers", f"{two_cores.peak_megabytes:.0f} MB"],
                ["The same on ten copies of the corpus", f"{tenfold.peak_megabytes:.0f} MB"],
                ["One sentence, from start to exit (median of 7)", f"{start_up_seconds():.3f} s"],
            ],
        ),
    )
    plot = page.with_name("accuracy-speed.svg") if page else SCRATCH / "trial.svg"
    figures = json.dumps([asdict(point) for point in points])
    subprocess.run([sys.executable, "bench/plot.py", plot], input=figures, text=True, check=True)


if __name__ == "__main__":
    main()

"""Measure speed, memory, start-up and accuracy, beside spaCy and the last release in the same run."""

import argparse
import json
import os
import statistics
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from measure import METRICS, SCRATCH, accuracy, parse, run, travel_guides
from report import machine, publish, table

RELEASE = Path(os.environ["RELEASE"]) / "arcmill"
FAST_MODELS = ["english-fast", "english"]
MODELS = [*FAST_MODELS, "english-best"]
# Each model's peer among spaCy's released pipelines.
PEERS = {"english-fast": "en_core_web_sm", "english": "en_core_web_sm", "english-best": "en_core_web_trf"}
# The slow systems parse every so many files of the corpus, to keep the whole run within minutes.
EVERY = {"en_core_web_sm": 30, "english-best": 60, "en_core_web_trf": 178}
TURNS = 5

Turns = dict[str, list[float]]


def spread(figures: list[float], style: str) -> str:
    return f"{statistics.median(figures):{style}} ({min(figures):{style}} to {max(figures):{style}})"


def ratios(speeds: Turns, ours: str, theirs: str) -> list[float]:
    return [a / b for a, b in zip(speeds[ours], speeds[theirs], strict=True)]


def speeds_in_turn(every: int) -> Turns:
    """Words a second in each turn. Taking turns keeps a drift of the machine from favouring any system."""
    speeds: Turns = defaultdict(list)
    corpus, samples = travel_guides(every), {name: travel_guides(step * every) for name, step in EVERY.items()}
    words = {name: parse(sample, "--model", "english-fast")[1] for name, sample in samples.items()}
    peers = {}
    for name in sorted(set(PEERS.values())):
        pipeline = next(Path(os.environ["SPACY_MODELS"]).glob(f"**/{name}-3*/config.cfg")).parent
        peers[name] = [sys.executable, "bench/spacy_peer.py", "time", str(pipeline), str(samples[name])]
        peers[name] += run(peers[name]).output.split()[1:]  # the fastest settings, which the first run finds
    for _ in range(TURNS):
        for model in FAST_MODELS:
            timed, count = parse(corpus, "--model", model)
            speeds[model].append(count / timed.seconds)
            speeds[f"released {model}"].append(count / parse(corpus, "--model", model, binary=RELEASE)[0].seconds)
        timed, count = parse(samples["english-best"], "--model", "english-best")
        speeds["english-best"].append(count / timed.seconds)
        for name, command in peers.items():
            speeds[name].append(words[name] / float(run(command).output.split()[0]))
    return speeds


def details(model: str, speeds: Turns, every: int) -> dict[str, str]:
    sentence = SCRATCH / "sentence.txt"
    sentence.write_text("It is difficult to guess what she wants to buy.\n")
    starts = [run(["arcmill", "parse", sentence, "--model", model]).seconds for _ in range(TURNS)]
    once, fourfold = (parse(travel_guides(every, copies), "--model", model, cores=2)[0] for copies in (1, 4))
    return {
        "Times the speed of the same model at c297bbf": spread(ratios(speeds, model, f"released {model}"), ".2f"),
        "Seconds for one sentence, from start to exit": spread(starts, ".3f"),
        "Peak memory with two workers": f"{once.peak_megabytes:.0f} MB",
        "The same on four copies of the corpus": f"{fourfold.peak_megabytes:.0f} MB",
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/speed", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="a trial: every Nth file, dev, no docs")
    every = parser.parse_args().every
    page, split = (Path("docs/performance.md"), "test") if every == 1 else (None, "dev")

    speeds = speeds_in_turn(every)
    scores = {model: accuracy(["arcmill", "parse", "--model", model], split, cores=2) for model in MODELS}
    columns = [details(model, speeds, every) for model in FAST_MODELS]
    rows = [
        [name, spread(speeds[name], ",.0f"), spread(ratios(speeds, name, PEERS[name]), ".1f") if name in PEERS else ""]
        for name in [*FAST_MODELS, "en_core_web_sm", "english-best", "en_core_web_trf"]
    ]
    publish(
        page,
        "bench/speed",
        f"{machine()}. Each speed is the median of {TURNS} turns, with the lowest and the highest.",
        table(["on one core", "words a second", "times the spaCy pipeline below it"], rows),
        table(["", *FAST_MODELS], [[name, *(column[name] for column in columns)] for name in columns[0]]),
        table(["from raw text", *METRICS], [[m, *(f"{scores[m][metric]:.2f}" for metric in METRICS)] for m in MODELS]),
    )
    points = [
        {"name": name, "words_per_second": statistics.median(speeds[name]), "las": scores.get(name, {}).get("LAS")}
        for name, *_ in rows
    ]
    plot = page.with_name("accuracy-speed.svg") if page else SCRATCH / "trial.svg"
    subprocess.run([sys.executable, "bench/plot.py", plot], input=json.dumps(points), text=True, check=True)


if __name__ == "__main__":
    main()

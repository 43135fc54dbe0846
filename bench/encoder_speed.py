"""Measure a whole parse on a pretrained encoder, beside that encoder alone in PyTorch and in ONNX Runtime."""

import argparse
import json
import os
import re
import shutil
import statistics
import sys
from importlib.metadata import version
from pathlib import Path

from measure import CORPORA, SCRATCH, parse, run
from report import machine, publish, table

PEER = [sys.executable, "bench/encoder_peer.py"]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/encoder", description=__doc__)
    parser.add_argument("--model", default="english-best", help="arcmill's model (default: %(default)s)")
    parser.add_argument("--encoder", default="FacebookAI/roberta-base", help="its encoder (default: %(default)s)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="a trial: every Nth sentence, no docs")
    parser.add_argument("--no-torch", action="store_true", help="a trial: leave out the slow peer, no docs")
    return parser.parse_args()


def dev_sentences(every: int) -> Path:
    """A file with a sentence of EWT dev on each line."""
    sentences = re.findall(r"^# text = (.+)", (CORPORA / "en-ewt/dev.conllu").read_text(), re.M)
    path = SCRATCH / f"every-{every}.txt"
    path.write_text("".join(f"{sentence}\n" for sentence in sentences[::every]))
    return path


def exported(encoder: str) -> Path:
    """The folder with the encoder's ONNX graphs, which is kept between runs."""
    folder = Path(os.environ["CACHE"]) / f"onnx-{version('onnxruntime')}-{encoder.replace('/', '--')}"
    if not folder.exists():
        run([*PEER, "export", encoder, SCRATCH / "onnx"])
        shutil.move(SCRATCH / "onnx", folder)
    return folder


def main() -> None:
    options = arguments()
    flags = ["--model", options.model, "--from", "lines"]
    sentences, one_sentence = dev_sentences(options.every), dev_sentences(sys.maxsize)
    peers: dict[str, list[str | Path]] = {
        f"ONNX Runtime {version('onnxruntime')}": ["onnx", options.encoder, sentences, exported(options.encoder)]
    }
    if not options.no_torch:
        peers[f"PyTorch {version('torch')}"] = ["torch", options.encoder, sentences]

    # The first of these runs may download the encoder, which the median ignores.
    start_up = statistics.median(parse(one_sentence, *flags)[0].seconds for _ in range(3))
    # arcmill runs before and after the peers, so that a drift in the machine's speed favours no one.
    before, words = parse(sentences, *flags)
    timings = {name: json.loads(run([*PEER, *command]).output) for name, command in peers.items()}
    after, _ = parse(sentences, *flags)
    two_workers, _ = parse(sentences, *flags, cores=2)

    seconds = {f"arcmill `{options.model}`: the whole parse": (before.seconds + after.seconds) / 2 - start_up}
    seconds |= {f"{name}: the encoder alone ({t['setting']})": t["seconds"] for name, t in timings.items()}
    fastest_peer = min(timing["seconds"] for timing in timings.values())
    publish(
        Path("docs/encoder.md") if options.every == 1 and not options.no_torch else None,
        "bench/encoder",
        f"{machine()}. The text has {words:,} words.",
        table(
            ["on one core", "words a second", "times the faster peer"],
            [[name, f"{round(words / s, -1):,.0f}", f"{fastest_peer / s:.2f}"] for name, s in seconds.items()],
        ),
        table(
            ["arcmill", "measured"],
            [
                ["Start-up on one core, with the encoder cached", f"{start_up:.1f} s"],
                ["Peak memory with two workers", f"{two_workers.peak_megabytes:,.0f} MB"],
            ],
        ),
    )


if __name__ == "__main__":
    main()

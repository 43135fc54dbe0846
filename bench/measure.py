"""Time whole processes on chosen cores.

Linux counts the parent's memory in a child's peak, so this module and its users import nothing large.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

SCRATCH = Path(os.environ["SCRATCH"])
CORPORA = Path(os.environ["CORPORA"])
METRICS = ["Words", "Sentences", "UPOS", "Lemmas", "LAS", "ELAS"]
# Where these are set, they hold a peer's OpenBLAS to the kernels of an older processor.
for hobble in "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE":
    os.environ.pop(hobble, None)
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_megabytes: float
    output: str


def run(command: Sequence[str | Path], cores: int = 1, env: Mapping[str, str] = ONE_THREAD) -> Run:
    available = sorted(os.sched_getaffinity(0))
    if len(available) < cores:
        sys.exit(f"the benchmark needs {cores} cores")
    print("running", *command, file=sys.stderr)
    pinned = ["taskset", "--cpu-list", ",".join(map(str, available[-cores:])), *command]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(pinned, stdout=output, stderr=log, env={**os.environ, **env})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        log.seek(0)
        if process.returncode != 0:
            sys.exit(f"exit status {process.returncode}\n{log.read()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())


def parse(
    corpus: Path,
    *flags: str | Path,
    cores: int = 1,
    env: Mapping[str, str] = ONE_THREAD,
    binary: str | Path = "arcmill",
) -> tuple[Run, int]:
    """Parse to Parquet with a worker for each core. Also returns the number of words written."""
    out = SCRATCH / "parsed"
    timed = run([binary, "parse", corpus, "--out", out, "--workers", str(cores), *flags], cores, env)
    info = subprocess.run(["arcmill", "info", out, "--json"], check=True, stdout=subprocess.PIPE).stdout
    shutil.rmtree(out)
    return timed, sum(partition["words"] for partition in json.loads(info)["partitions"])


def travel_guides(every: int, copies: int = 1) -> Path:
    """A folder with some copies of every nth file of the benchmark's corpus."""
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    for n, path in enumerate(sorted((CORPORA / "raw/travel_guides").rglob("*.txt"))[::every]):
        for copy in range(copies):
            shutil.copyfile(path, folder / f"{copy}-{n:03}-{path.name}")
    return folder


def accuracy(command: list[str], split: str, cores: int = 1) -> dict[str, float]:
    """F1 scores by udeval, for a command that parses the text file after it to CoNLL-U."""
    system = SCRATCH / "system.conllu"
    system.write_text(run([*command, CORPORA / f"en-ewt/{split}.txt"], cores).output)
    judged = run(["udeval", "--verbose", CORPORA / f"en-ewt/{split}.conllu", system]).output
    rows = ([field.strip() for field in line.split("|")] for line in judged.splitlines())
    return {row[0]: float(row[3]) for row in rows if row[0] in METRICS}


def paragraphs(path: Path) -> list[str]:
    """Text as suits spaCy: unwrapped, since it parses a line break as a word, and in short pieces, which are faster."""
    blocks = re.split(r"\n\s*\n|(?<=[.?!])[ \t]*\n", path.read_text(encoding="utf-8-sig", errors="replace"))
    return [" ".join(words) for block in blocks if (words := block.split())]

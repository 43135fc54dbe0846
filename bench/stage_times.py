"""Share a parse's CPU time out among the stages, by the labels in its profile."""

import argparse
import re
import subprocess
from pathlib import Path

from measure import SCRATCH, parse, travel_guides
from report import machine, publish, table

# Several copies give the profiler enough samples of the short stages.
COPIES = 3
ORDER = ["read", "decode", "segment", "tag", "parse", "detransform", "antecedents", "link", "encode", "write"]


def read_labels(profile: Path, *flags: str) -> tuple[dict[str, dict[str, float]], float]:
    command = ["go", "tool", "pprof", "-tags", "-unit=ms", *flags, str(profile)]
    report = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    labels, total = {}, 0.0
    for name, whole, values in re.findall(r"(\w+): Total \S+ of ([\d.]+)ms.*\n((?:.*%\): .*\n)+)", report):
        labels[name] = {value: float(time) for time, value in re.findall(r"([\d.]+)ms .*%\): (.*)", values)}
        total = float(whole)
    return labels, total


def milliseconds_by_label(profile: Path) -> tuple[dict[str, dict[str, float]], float]:
    """The time under each value of each label, and the total."""
    labels, total = read_labels(profile)
    if "stage" not in labels:
        raise SystemExit(f"the profile {profile} has no stages")
    # The linker reads the network's states while an earlier stage still has them. That time is linking's.
    for stage, time in read_labels(profile, "-focus=readHeads")[0].get("stage", {}).items():
        labels["stage"][stage] -= time
        labels["stage"]["link"] = labels["stage"].get("link", 0.0) + time
    return labels, total


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/profile", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="a trial: every Nth file, no docs")
    every = parser.parse_args().every
    profile = SCRATCH / "cpu.profile"
    _, words = parse(travel_guides(every, COPIES), "--cpu-profile", profile)

    labels, total = milliseconds_by_label(profile)
    times = {stage: labels["stage"][stage] for stage in [*ORDER, *labels["stage"]] if stage in labels["stage"]}
    times["start-up, garbage collection and the rest"] = total - sum(times.values())
    times["all"] = total
    serial = labels.get("serial", {}).get("true", 0.0)
    publish(
        Path("docs/performance.md") if every == 1 else None,
        "bench/profile",
        f"{machine()}; one worker, {words:,} words.",
        table(
            ["stage", "µs a word", "share"],
            [[stage, f"{1000 * time / words:.2f}", f"{time / total:.1%}"] for stage, time in times.items()],
        ),
        f"Work that only one goroutine can do at a time takes {serial / total:.2%} of the CPU time.",
    )


if __name__ == "__main__":
    main()

"""Markdown tables, and the marked places in docs/ that the benchmarks fill."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table whose first column is text and whose others are figures."""
    rule = "|---|" + "--:|" * (len(header) - 1)
    first, *rest = ("| " + " | ".join(row) + " |" for row in [header, *rows])
    return "\n".join([first, rule, *rest])


def publish(page: Path | None, name: str, *paragraphs: str) -> None:
    """Print the paragraphs, and put them between <!-- name --> and <!-- /name --> in the page, if there is one."""
    text = "\n\n".join(paragraphs)
    print(text, end="\n\n")
    if page is None:
        return
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    filled, places = re.subn(f"{start}.*?{end}", lambda _: f"{start}\n{text}\n{end}", page.read_text(), flags=re.S)
    if places != 1:
        raise SystemExit(f"{page} needs {start} and {end}, once each")
    page.write_text(filled)


def machine() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{name[1] if name else platform.machine()}, {os.cpu_count()} cores"

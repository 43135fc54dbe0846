import sys
import time
from collections.abc import Callable
from typing import Self


class Status:
    """A line on standard error that is redrawn during long work, and wiped at its end."""

    def __init__(self, wanted: bool | None) -> None:
        """With None it shows only on a terminal or in a notebook."""
        stream = sys.stderr
        in_notebook = type(stream).__module__.startswith("ipykernel")
        self._visible = wanted if wanted is not None else in_notebook or (stream is not None and stream.isatty())
        self._started = time.monotonic()
        self._due = self._started + (0 if wanted else 1)
        self._width = self._words = self._bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def _is_due(self) -> bool:
        return self._visible and time.monotonic() >= self._due

    def show(self, text: str) -> None:
        if self._is_due():
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._due, self._width = time.monotonic() + 0.2, len(text)

    def advance(self, words: int, size: int, total_size: Callable[[], int]) -> None:
        """Count some words, and the size of their text. The total is 0 if it is not known."""
        self._words, self._bytes = self._words + words, self._bytes + size
        if self._is_due():
            speed = self._words / max(time.monotonic() - self._started, 1e-3)
            share = f"{min(self._bytes / total_size(), 1):.0%}, " if total_size() else ""
            self.show(f"arcmill: {share}{self._words:,} words, {speed:,.0f} a second")

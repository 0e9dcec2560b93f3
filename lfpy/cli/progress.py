"""A progress bar for a terminal. It appears only once a check has taken a second."""

from __future__ import annotations

import time
from typing import TextIO

DELAY = 1.0
INTERVAL = 0.1
WIDTH = 20
MAX_COLUMNS = 79  # A line that wraps could not be drawn over.


class ProgressBar:
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.started = time.monotonic()
        self.due = self.started + DELAY
        self.fraction = 0.0
        self.label = ""  # What is being done.
        self.shown = 0  # Characters on the screen.

    def advance(self, fraction: float) -> None:
        self.fraction = max(self.fraction, fraction)

    def draw(self) -> None:
        now = time.monotonic()
        if now >= self.due:
            self.due = now + INTERVAL
            bar = "#" * int(self.fraction * WIDTH)
            text = f"[{bar:<{WIDTH}}] {self.fraction:4.0%} {now - self.started:.0f} s {self.label}"
            self._write(text.rstrip()[:MAX_COLUMNS].ljust(self.shown))

    def clear(self) -> None:
        if self.shown:
            self._write(" " * self.shown)
            self.shown = 0

    def _write(self, text: str) -> None:
        self.shown = len(text)
        self.stream.write(f"{text}\r")
        self.stream.flush()

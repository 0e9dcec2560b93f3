"""What became of one incomplete theorem, as plain values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Final

DEFAULT_SECONDS: Final = 10  # The time after which the outcome is `TIMEOUT`.

PROVED: Final = "proved"
UNPROVED: Final = "unproved"  # Its clauses are all there, but it rests on a failure.
FALSE: Final = "false"
BLOCKED: Final = "blocked"  # By another error, which no new clause would mend.
TIMEOUT: Final = "timeout"
EXHAUSTED: Final = "exhausted"  # The search has nothing left to try.
INTERRUPTED: Final = "interrupted"


@dataclass
class Outcome:
    """`file` and `line` are where the clauses go, in the file as it was read."""

    families: list[str]
    file: str
    line: int
    status: str = INTERRUPTED
    clauses: list[str] = field(default_factory=list)
    goals: list[str] = field(default_factory=list)  # Those that remain.
    rests_on: list[str] = field(default_factory=list)  # Theorems that are not proved.
    notes: list[str] = field(default_factory=list)
    counterexample: list[str] = field(default_factory=list)  # In lines.
    counterexample_json: dict[str, object] | None = None

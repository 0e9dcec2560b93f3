"""How the searches of `%prove` ended in the last load, so that they need not run again.

A search is deterministic, and may read anything. So its key is all the declarations up to its own.
"""

from __future__ import annotations

import marshal
from typing import final

# The positions, among the lemmas, of those that a checked proof uses; or `None` and the goals left.
Outcome = tuple[list[int] | None, list[str]]


@final
class PastSearches:
    """Only those that are asked for or added are stored again."""

    def __init__(self, stored: bytes) -> None:
        self._known: dict[bytes, Outcome] = marshal.loads(stored) if stored else {}
        self._current: dict[bytes, Outcome] = {}

    def get(self, key: bytes) -> Outcome | None:
        outcome = self._known.get(key)
        if outcome is not None:
            self._current[key] = outcome
        return outcome

    def add(self, key: bytes, outcome: Outcome) -> None:
        self._known[key] = self._current[key] = outcome

    def stored(self) -> bytes:
        return marshal.dumps(self._current)

"""Where a load meets the cache. Without a cache, none of this is called."""

from __future__ import annotations

from lfpy.loader.jobs import Job
from lfpy.loader.state import Step
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.source import Source

Reads = dict[tuple[object, object], None]


class Memory:
    def begin(self, step: Step, tokens: Tokens, first: int, stop: int) -> None:
        """`step` is made of these tokens, and has yet to change anything."""
        raise NotImplementedError

    def begin_unread(self, source: Source, offset: int) -> Step | None:
        """As `begin`, for the declaration after `offset`, if it is known to be a constant."""
        raise NotImplementedError

    def next_known(self, source: Source, offset: int) -> int:
        """The next offset at which `begin_unread` may succeed."""
        raise NotImplementedError

    def recall(self, step: Step) -> bool:
        """Declare the constant of `step` as an earlier load reconstructed it, if one did."""
        raise NotImplementedError

    def end(self, step: Step, reads: Reads | None) -> None:
        """`step` is declared or lost, after these `reads`. Settle its jobs that passed before."""
        raise NotImplementedError

    def summary(self, job: Job, reads: Reads | None) -> bytes:
        """What to remember of a job that has just run; nothing, unless it passed."""
        raise NotImplementedError

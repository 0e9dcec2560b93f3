"""The jobs that passed, with what each read. One that would read the same again passes again."""

from __future__ import annotations

import marshal
from array import array
from typing import Final, final

from lfpy.cache.digests import Digests
from lfpy.loader.jobs import Job
from lfpy.loader.state import State

MAX_KEPT: Final = 3  # Passes of one job, so that undoing an edit is as quick as making it.
_ABSENT: Final = 1 << 30  # The place of a family that this load lacks.

# The digest of the answers to a trace, that trace, and the job's result.
Pass = tuple[bytes, bytes, bytes]


@final
class Passes:
    """As stored, a trace or a result names a family by its position in `families`."""

    def __init__(self, state: State, stored: bytes) -> None:
        self.state = state
        self.digests = Digests(state)
        self.families: list[bytes] = []
        self.known: dict[bytes, list[Pass]] = {}  # By the job's name, latest first.
        self.reused: set[Job] = set()
        if stored:
            self.families, self.known = marshal.loads(stored)

    def reuse(self) -> int:
        """Settle the jobs that need not run, and return how many those are."""
        digests, journal = self.digests, self.state.development.journal
        by_digest = {digests.constant(c): at for at, c in enumerate(digests.by_place)}
        places = [by_digest.get(family, _ABSENT) for family in self.families]
        end = journal.position
        try:
            for job, name in digests.names.items():
                for answers, packed, packed_result in self.known.get(name) or []:
                    trace, result = _unpacked(packed, places), _unpacked(packed_result, places)
                    if _ABSENT in trace or _ABSENT in result:
                        continue
                    if not trace or digests.answers(trace, job.position) == answers:
                        job.adopt(result, self.state.facts)
                        self.reused.add(job)
                        break
        finally:
            journal.seek(end)
        return len(self.reused)

    def stored(self) -> bytes:
        digests, journal = self.digests, self.state.development.journal
        names = set(digests.names.values())
        if len(self.known) > 2 * len(names):
            self.known = {name: found for name, found in self.known.items() if name in names}
        positions = {family: at for at, family in enumerate(self.families)}
        numbers = [-1] * len(digests.by_place)
        end = journal.position
        try:
            for job, name in digests.names.items():
                result = None if job in self.reused else job.result()
                if result is not None:
                    answers = digests.answers(job.trace, job.position) if job.trace else b""
                    trace = self._packed(job.trace, numbers, positions)
                    found = (answers, trace, self._packed(result, numbers, positions))
                    self.known[name] = [found, *self.known.get(name, [])][:MAX_KEPT]
        finally:
            journal.seek(end)
        return marshal.dumps((self.families, self.known))

    def _packed(self, places: list[int], numbers: list[int], positions: dict[bytes, int]) -> bytes:
        if not places:
            return b""
        packed: list[int] = []
        for place in places:
            if place >= 0 and numbers[place] < 0:
                family = self.digests.constant(self.digests.by_place[place])
                if family not in positions:
                    positions[family] = len(self.families)
                    self.families.append(family)
                numbers[place] = positions[family]
            packed.append(place if place < 0 else numbers[place])
        return array("i", packed).tobytes()


def _unpacked(packed: bytes, places: list[int]) -> list[int]:
    if not packed:
        return []
    numbers: list[int] = array("i", packed).tolist()
    return [number if number < 0 else places[number] for number in numbers]

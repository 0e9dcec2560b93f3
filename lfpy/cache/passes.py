"""What earlier loads reconstructed, and the jobs that passed there, with what each read.

A job that would read the same again passes again.
"""

from __future__ import annotations

import marshal
from typing import Final, final

from lfpy.cache.digests import Digests, digest
from lfpy.cache.layouts import Layout, Layouts
from lfpy.cache.packing import Numbering, Reader, Writer
from lfpy.cache.traces import trace_of
from lfpy.development.contents import Origin
from lfpy.elaborate.failures import Failure
from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import Job, KernelJob
from lfpy.loader.memory import Memory, Reads
from lfpy.loader.recording import add_shared_constant, fuel_for, restrict
from lfpy.loader.state import State, Step
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.source import Source, Span

MAX_KEPT: Final = 3  # Passes of one job, so that undoing an edit is as quick as making it.
_ANSWERS: Final = 16  # The length of their digest, with which a summary starts.
_READ_NOTHING: Final = b"."  # The whole summary of a job that has no trace and no result.
_KEYWORDS: Final = ["", "abbrev", "clause"]  # Of the declarations whose constants are kept.


@final
class Passes(Memory):
    def __init__(self, state: State, stored: bytes) -> None:
        self.state = state
        self.development = state.development
        self.digests = Digests(state.development)
        digests: list[bytes] = []
        names: list[str] = []
        self.constants: dict[bytes, bytes] = {}  # By how they are written, and the naming then.
        self.known: dict[bytes, list[bytes]] = {}  # Summaries by the job's name, latest first.
        layouts: dict[bytes, Layout] = {}
        if stored:
            digests, names, self.constants, self.known, layouts = marshal.loads(stored)
        self.layouts = Layouts(layouts)
        sharing = self.development.sharing
        self.numbering = Numbering(digests, [sharing.name(name) for name in names])
        self.names: dict[Job, bytes] = {}
        self.used: list[bytes] = []  # The keys of this load's `constants`.
        self.reused = 0  # How many jobs need not run.
        self.recalled = 0  # How many constants need no reconstruction.
        self._step: Step | None = None  # The one that has begun; the rest is about it.
        self._written = self._key = b""
        self._meanings: list[object] = []
        self._narrowings = 0
        self._ends_a_part = False  # Whether what follows can be lexed without it.
        self._is_recalled = False

    def begin(self, step: Step, tokens: Tokens, first: int, stop: int) -> None:
        if step is not self._step:
            self._step, self._is_recalled = step, False
            self._meanings = self.digests.meanings(tokens, first, stop)
            self._written = self.digests.written(step.span, self._meanings)
            self._key = self._written + self.digests.naming
            self._narrowings = self.development.narrowings
            self._ends_a_part = tokens.can_start_a_part(stop)

    def begin_unread(self, source: Source, offset: int) -> Step | None:
        """Its text is the same, so it is enough that its constants still go by their names.

        Any other name in it is bound, or is in upper case, and the naming says those are unchanged.
        With no domain and no module, a name means no literal, and no constant of another name.
        """
        found = self.layouts.after(source, offset) if self.digests.is_plain else None
        if found is None:
            return None
        start, end, written = found
        key = written + self.digests.naming
        packed = self.constants.get(key)
        if packed is None:
            return None
        reader = Reader(self.numbering, self.development.sharing, packed, 0)
        names = self.development.scope.names.entries
        for _ in range(reader.number()):
            constant = reader.constant(reader.number())
            if names.get(constant.name) is not constant:
                return None
        self._step = Step(Span(source, start, end), self.development.journal.position)
        self._written, self._key, self._is_recalled = written, key, False
        self._narrowings, self._ends_a_part = self.development.narrowings, True
        return self._step

    def next_known(self, source: Source, offset: int) -> int:
        return self.layouts.next_offset(source, offset)

    def recall(self, step: Step) -> bool:
        packed = self.constants.get(self._key)
        if packed is None:
            return False
        reader, span = Reader(self.numbering, self.development.sharing, packed, 0), step.span
        reader.numbers()  # The constants that it names.
        keyword, name = _KEYWORDS[reader.number()], reader.name()
        implicit, start = reader.number(), span.start + reader.number()
        origin = Origin(span, Span(span.source, start, start + len(name)), None)
        origin.offsets = reader.numbers()
        type = reader.term(True)
        constant = Constant(name, type, implicit, reader.term(True) if reader.number() else None)
        if not reader.is_whole:
            return False
        constant.abbreviation = keyword == "abbrev" and constant.definition is not None
        step.keyword = keyword
        try:
            restrict(self.state, step, constant, keyword == "clause")
            add_shared_constant(self.state, step, constant, origin, keyword == "clause")
        except (Failure, RejectedError):
            # It is refused here. To say why takes the declaration itself.
            self.development.journal.seek(step.position)
            step.keyword, step.constants, step.jobs = "", [], []
            return False
        self._is_recalled = True
        self.recalled += 1
        return True

    def end(self, step: Step, reads: Reads | None) -> None:
        digests, numbering = self.digests, self.numbering
        if step.is_lost:
            digests.add_lost(step)
            return
        trace: list[int] = []
        if reads:
            names = self.development.scope.names  # What its names mean is in `_written`.
            trace = trace_of({read: None for read in reads if read[0] is not names})
        is_constant = step.keyword in _KEYWORDS and not step.is_trusted
        if self.development.narrowings != self._narrowings:
            # Narrowing reads subordination, so the same text can make another constant.
            self._written = digest([self._written, digests.history])
        elif self._is_recalled or (is_constant and self._keep(step)):
            self.used.append(self._key)
            if digests.is_plain and self._ends_a_part:
                self.layouts.add(self.state.steps, self._written)
        own = digests.add(step, self._written, trace)
        constants = self.development.signature.constants
        for place in range(len(numbering.by_place), len(constants)):
            numbering.add(constants[place], digests.constant(constants[place]))
        for number, job in enumerate(step.jobs):
            if job.diagnostics is None:
                name = self.names[job] = digests.name(job, step, own) + str(number).encode()
                for summary in self.known.get(name) or []:
                    if self._reuse(job, summary):
                        job.summary = summary
                        self.reused += 1
                        break

    def _keep(self, step: Step) -> bool:
        job = step.jobs[0]
        assert isinstance(job, KernelJob)
        constant, writer = job.constant, Writer(self.numbering, fuel_for(step.span))
        origin = self.development.origins.get(constant)
        named = [known.place for known in self._meanings if isinstance(known, Constant)]
        writer.numbers([self.numbering.by_place[place] for place in named])
        writer.number(_KEYWORDS.index(step.keyword))
        writer.number(self.numbering.of_name(constant.name))
        writer.number(constant.implicit)
        writer.number(0 if origin is None else origin.name.start - step.span.start)
        writer.numbers([] if origin is None else origin.offsets)
        writer.term(constant.type)
        writer.number(int(constant.definition is not None))
        if constant.definition is not None:
            writer.term(constant.definition)
        if writer.is_whole:
            self.constants[self._key] = writer.written()
        return writer.is_whole

    def summary(self, job: Job, reads: Reads | None) -> bytes:
        result = job.result()
        if result is None or job not in self.names:
            return b""
        if not reads and not result:
            return _READ_NOTHING
        trace, writer = trace_of(reads or {}), Writer(self.numbering, 0)
        self._write_places(writer, trace)
        self._write_places(writer, result)
        return self.digests.answers(trace, job.position) + writer.written()

    def _reuse(self, job: Job, summary: bytes) -> bool:
        result: list[int] = []
        if len(summary) > len(_READ_NOTHING):
            reader = Reader(self.numbering, self.development.sharing, summary, _ANSWERS)
            trace, result = _read_places(reader), _read_places(reader)
            if not reader.is_whole:
                return False
            if not summary.startswith(self.digests.answers(trace, job.position)):
                return False
        job.adopt(result, self.state.facts)
        return True

    def _write_places(self, writer: Writer, places: list[int]) -> None:
        """A constant goes by its lasting number. The lowest bit marks what is negative."""
        writer.number(len(places))
        for place in places:
            writer.number(self.numbering.by_place[place] << 1 if place >= 0 else -place << 1 | 1)

    def stored(self) -> bytes:
        """It first frees the digests, to lower the peak, so no more can be loaded or run."""
        numbering, self.digests = self.numbering, Digests(self.development)
        self.development.sharing.clear()
        if len(self.known) > 2 * len(self.names) or len(self.constants) > 2 * len(self.used) + 100:
            self.known, self.constants = {}, {key: self.constants[key] for key in self.used}
            numbering.free_the_absent()
        for job, name in self.names.items():
            if job.summary:
                earlier = self.known.get(name)
                if earlier is None:
                    self.known[name] = [job.summary]
                elif job.summary not in earlier:
                    self.known[name] = [job.summary, *earlier][:MAX_KEPT]
        tables = (numbering.digests, numbering.names, self.constants, self.known, self.layouts.kept)
        return marshal.dumps(tables, 2)


def _read_places(reader: Reader) -> list[int]:
    places: list[int] = []
    for _ in range(reader.number()):
        code = reader.number()
        if code & 1:
            places.append(-(code >> 1))
        else:
            places.append(reader.constant(code >> 1).place)
    return places

"""One development, kept loaded while its files change."""

from __future__ import annotations

import os
from bisect import bisect_left, bisect_right
from collections.abc import Mapping

from lfpy.loader.configurations import Configuration, Member
from lfpy.loader.files import read
from lfpy.loader.jobs import Job
from lfpy.loader.mode_line import asks_for_extension
from lfpy.loader.session import Session
from lfpy.loader.state import Options, Step
from lfpy.running.release import release
from lfpy.syntax.diagnostics import Diagnostic, RejectedError
from lfpy.syntax.lexer import END, Tokens, tokenize
from lfpy.syntax.source import Source
from lfpy.verdicts.assessment import assess
from lfpy.view.timeline import seen_at


class File:
    """`steps` are the declarations loaded so far. Their spans may be in an earlier text of the
    file, which agrees with `source` up to their end.
    """

    def __init__(self, key: str, source: Source, stamp: object = None) -> None:
        self.key = key
        self.source = source
        # Not what its configuration says, since that may change while the file does not.
        self.is_extended = asks_for_extension(Source(source.path, source.text))
        self.stamp = stamp  # Of the file on disk, if it was read from there.
        self.fault: RejectedError | None = None  # Why it could not be read.
        self.first = -1  # How many steps of the session precede it, once loading has reached it.
        self.steps: list[Step] = []
        self.is_loaded = False
        self.warnings: list[Diagnostic] = []
        self.edited_at = -1  # Where the text last changed, until it is verified.
        self._tokens: Tokens | None = None

    @property
    def tokens(self) -> Tokens:
        if self._tokens is None:
            self._tokens = tokenize(self.source)
        return self._tokens

    @property
    def loaded_to(self) -> int:
        return self.steps[-1].span.end if self.steps else 0

    def count_to(self, offset: int) -> int:
        """How many declarations start at `offset` or before."""
        return bisect_right(self.steps, offset, key=lambda step: step.span.start)

    def step_at(self, offset: int) -> Step | None:
        """The last of those."""
        count = self.count_to(offset)
        return self.steps[count - 1] if count else None

    def pending_jobs(self) -> list[Job]:
        return [job for step in self.steps for job in step.jobs if job.diagnostics is None]

    def finish(self) -> None:
        self.is_loaded = True
        self.warnings = self.tokens.warnings
        self._tokens = None  # Those of a whole development would take more room than its terms.


class Project:
    """Invariant: the session holds `files[:done]`, and the `steps` of the next file."""

    def __init__(self, configuration: Configuration, options: Options) -> None:
        self.configuration = configuration
        self.session = Session(options)
        self.state = self.session.state
        self.development = self.state.development
        self.files: list[File] = []
        self.by_key: dict[str, File] = {}
        self.done = 0
        self.end = 0  # The position of the journal after the last step.
        self._discarded: list[Step] = []

    def update(self, buffers: Mapping[str, Source]) -> bool:
        """Take in the open `buffers` and the disk, and forget all from the first change on.

        Returns whether there was a change.
        """
        members = self.configuration.members
        files = [self._current(key, member, buffers.get(key)) for key, member in members.items()]
        if self.configuration.fault is not None:
            files.append(self._faulty("", self.configuration.fault))
        if self._changes_mode(files):
            self._roll_back(0)
            self.files = []
        same = 0
        while same < min(len(files), len(self.files)) and files[same] is self.files[same]:
            same += 1
        if same == len(files) == len(self.files):
            return False
        kept: list[Step] = []
        if same < len(self.files) and self.files[same].first >= 0:
            old = self.files[same]
            if same < len(files) and files[same].key == old.key and not files[same].fault:
                kept = _unchanged(old, files[same].edited_at)
            self._roll_back(old.first + len(kept))
            if kept:
                files[same].first, files[same].steps = old.first, kept
        for file in files[same + bool(kept) :]:
            file.first, file.steps, file.is_loaded, file.warnings = -1, [], False, []
        self.files, self.by_key = files, {file.key: file for file in files}
        self.done = min(self.done, same)
        return True

    def _changes_mode(self, files: list[File]) -> bool:
        members = self.configuration.members.values()
        lists = {m.listed_at.source for m in members if m.listed_at is not None}
        is_extended = self.state.options.extended or any(map(asks_for_extension, lists))
        is_extended = is_extended or any(file.is_extended for file in files)
        was_extended, self.development.is_extended = self.development.is_extended, is_extended
        return was_extended != is_extended

    def _current(self, key: str, member: Member, buffer: Source | None) -> File:
        """The file as it is now; the same object as before if its text is the same."""
        old = self.by_key.get(key)
        stamp = None if buffer is not None else _stamp(member.path)
        if old is not None and stamp is not None and old.stamp == stamp:
            return old
        try:
            source = buffer or read(member.path, member.listed_at)
        except RejectedError as fault:
            return self._faulty(key, fault)
        if old is not None and not old.fault and old.source.text == source.text:
            old.stamp = stamp
            return old
        file = File(key, source, stamp)
        if old is not None:
            file.edited_at = common_length(old.source.text, source.text)
        return file

    def _faulty(self, key: str, fault: RejectedError) -> File:
        old = self.by_key.get(key)
        if old is not None and old.fault is not None and _gist(old.fault) == _gist(fault):
            return old
        file = File(key, Source(key, ""))
        file.fault = fault
        return file

    def _roll_back(self, count: int) -> None:
        self._discarded += self.state.steps[count:]
        self.session.roll_back(count)
        self.end = self.development.journal.position

    def release(self) -> None:
        """Free what was rolled back. That takes too long to do between an edit and its report."""
        release(self.development, self._discarded)

    def close(self) -> None:
        self._roll_back(0)
        self.release()

    @property
    def is_loaded(self) -> bool:
        return self.done == len(self.files) or self.session.stopped_at >= 0

    @property
    def is_verified(self) -> bool:
        return self.is_loaded and not self.session.pending_jobs()

    def has_loaded(self, file: File, offset: int | None = None) -> bool:
        """Whether all is loaded that will be of `file`, or of its text up to `offset`."""
        if file.is_loaded or self.is_loaded:
            return True
        return offset is not None and file.loaded_to > offset

    def advance(self) -> None:
        """Load one more declaration, or pass the end of a file."""
        file, steps = self.files[self.done], self.state.steps
        if file.first < 0:
            file.first = len(steps)
        at = file.tokens.first_from(file.loaded_to)
        if file.tokens.kinds[at] != END:
            self.session.load_declaration(file.tokens, at)
            file.steps.append(steps[file.first + len(file.steps)])
            self.end = self.development.journal.position
            return
        if file.fault is not None:
            self.session.add_file_step(file.fault.diagnostic)
            self.session.stopped_at = len(steps) - 1
        file.finish()
        self.done += 1

    def diagnostics(self) -> list[Diagnostic]:
        """All that is known of the present texts, and nothing of earlier ones."""
        warnings = [warning for file in self.files for warning in file.warnings]
        with seen_at(self.state, self.end):
            return assess(self.session.state).diagnostics + warnings


def _unchanged(file: File, edited_at: int) -> list[Step]:
    # Whether a string is closed depends on the rest of its line.
    line_start = file.source.text.rfind("\n", 0, max(edited_at, 0)) + 1
    steps = file.steps[: bisect_left(file.steps, line_start, key=lambda step: step.span.end)]
    for at, step in enumerate(steps):
        # An error may point ahead, as to a declaration that comes too late.
        found = step.diagnostics + [d for job in step.jobs for d in job.diagnostics or []]
        places = [place for diagnostic in found for place, _ in diagnostic.related]
        if any(
            place.source.path == file.source.path and place.end >= line_start for place in places
        ):
            return steps[:at]
    # A refused declaration may have run into the end of the text, and so may an open signature.
    return steps[:-1] if steps and (steps[-1].is_lost or steps[-1].is_in_body) else steps


def common_length(old: str, new: str) -> int:
    low, high = 0, min(len(old), len(new))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if old[low:middle] == new[low:middle] else (low, middle - 1)
    return low


def _stamp(path: str) -> object:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def _gist(fault: RejectedError) -> object:
    span = fault.diagnostic.span
    return fault.diagnostic.message, span and (span.source.path, span.source.text, span.start)

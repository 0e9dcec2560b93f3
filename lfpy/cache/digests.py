"""A digest of each declaration, and of what any trace reads at any point of a load.

Reconstruction is a function of a declaration's text and of what its names mean, so those make
the digest of a constant. That of a directive also covers what it read while it was recorded.
Whatever a job can read has a version: a digest of the declarations that have changed it.
"""

from __future__ import annotations

from _blake2 import blake2b
from bisect import bisect_left
from typing import Final, final

from lfpy.cache.traces import CLAUSES, EMPTINESS, FIRST_TABLE, HISTORY, WHOLE, subject_of
from lfpy.development.contents import Block, BlockUnion, Development
from lfpy.kernel.journal import Change
from lfpy.kernel.terms import App, Constant, Lam, Pi, Term, target
from lfpy.loader.jobs import ClaimJob, Job, KernelJob
from lfpy.loader.state import Step
from lfpy.syntax.declarations import MODULE_KEYWORDS
from lfpy.syntax.lexer import NAME, WORDS, Tokens, is_variable_name
from lfpy.syntax.scope import Fixity
from lfpy.syntax.source import Span
from lfpy.syntax.tables import TERMINALS

_FIRST_EPOCH: Final = bytes(16)
# By kind of token. The last entry is that of an error.
_IS_NAME: Final = [kind == NAME or kind in WORDS.values() for kind in range(TERMINALS + 1)]


def digest(parts: list[bytes]) -> bytes:
    """Each part is a digest or a fixed tag, except that the last may be any text."""
    whole: bytes = blake2b(b"".join(parts)).digest()
    return whole[:16]


def text_digest(text: str) -> bytes:
    return digest([text.encode("utf-8", "surrogatepass")])


@final
class Versions:
    """Those of one thing, each with the journal's position at the change that made it.

    A version is a digest of all its causes so far. Most are never asked for, and so never made.
    """

    def __init__(self, position: int, cause: bytes) -> None:
        self.positions = [position]
        self.digests = [cause]  # From `made` on, these are still causes.
        self.made = 1

    def extend(self, position: int, cause: bytes) -> None:
        self.positions.append(position)
        self.digests.append(cause)

    def at(self, position: int) -> bytes:
        count = len(self.positions)
        if self.positions[-1] >= position:
            count = bisect_left(self.positions, position)
        return self._version(count) if count else b""

    def latest(self) -> bytes:
        return self._version(len(self.digests))

    def _version(self, count: int) -> bytes:
        digests = self.digests
        while self.made < count:
            digests[self.made] = digest([digests[self.made - 1], digests[self.made]])
            self.made += 1
        return digests[count - 1]


@final
class Digests:
    """They are made as the load goes along. No two of its constants share a digest."""

    def __init__(self, development: Development) -> None:
        self.development = development
        self.constants: dict[Constant, bytes] = {}
        self.blocks: dict[tuple[object, int], bytes] = {}  # By the place of their declaration.
        self.repeats: dict[bytes, int] = {}
        self.epoch = _FIRST_EPOCH  # As of the last `%use` or module, which affect everything.
        self.naming = digest([])  # What reconstruction depends on, besides the constants named.
        self.versions: dict[int, dict[int, Versions]] = {}  # By source and subject.
        self._extend(HISTORY, WHOLE, -1, self.epoch)
        self.sizes: dict[int, int] = {}  # Of the tables.

    @property
    def history(self) -> bytes:
        """A digest of every step so far."""
        return self.versions[HISTORY][WHOLE].latest()

    @property
    def is_plain(self) -> bool:
        """Whether there has been no `%use` and no module."""
        return self.epoch == _FIRST_EPOCH

    def meanings(self, tokens: Tokens, first: int, stop: int) -> list[object]:
        """A declaration that starts with a name declares it, whatever it meant before."""
        names = self.development.scope.names.entries
        meanings: dict[object, None] = {}
        for at in range(first + 1, stop):
            if _IS_NAME[tokens.kinds[at]]:
                meaning = names.get(tokens.texts[at])
                if meaning is not None:
                    meanings[meaning] = None
        return list(meanings)

    def written(self, span: Span, meanings: list[object]) -> bytes:
        """A digest of a declaration's text, and of what its names mean now."""
        parts, text, fixities = [self.epoch], span.text, self.development.scope.fixities.entries
        for meaning in meanings:
            if isinstance(meaning, Constant):
                parts.append(self.constant(meaning))
                fixity = fixities.get(meaning) if fixities else None
                if fixity is not None:
                    text += f"\0{meaning.name} {fixity.form} {fixity.precedence}"
            elif isinstance(meaning, Block | BlockUnion):
                place = meaning.origin.span
                parts.append(self.blocks.get((place.source, place.start)) or self.history)
            else:
                parts.append(self.history)  # The name is of a declaration that was refused.
        parts.append(f"\0{len(parts)}\0{text}".encode("utf-8", "surrogatepass"))
        return digest(parts)

    def answers(self, trace: list[int], position: int) -> bytes:
        """A digest of what `trace` reads at `position`."""
        journal, subordination = self.development.journal, self.development.subordination
        end, constants = journal.position, self.development.signature.constants
        journal.seek(position)
        parts: list[bytes] = []
        for at in range(0, len(trace), 2):
            source, subject = trace[at], trace[at + 1]
            if source >= 0:
                is_held = source < len(constants) and subject < len(constants)
                is_below = is_held and subordination.precedes(constants[source], constants[subject])
                parts.append(b"+" if is_below else b"-")
                continue
            subjects = self.versions.get(source)
            versions = None if subjects is None else subjects.get(subject)
            version = b"" if versions is None else versions.at(position)
            parts.append(b"=" if version else b"?")
            parts.append(version)
        journal.seek(end)
        return digest(parts)

    def add(self, step: Step, written: bytes, trace: list[int]) -> bytes:
        """Take in `step`, which was `written` so and read `trace`. Returns its digest."""
        own = digest([written, self.answers(trace, step.position)]) if trace else written
        count = self.repeats[own] = self.repeats.get(own, 0) + 1
        if count > 1:
            own = digest([own, str(count).encode()])
        self._extend(HISTORY, WHOLE, step.position, own)
        if step.keyword == "use":
            self.epoch = digest([self.epoch, own])
        elif step.keyword in MODULE_KEYWORDS:
            # Its text does not tell what it copies, which names it joins or which clauses it ends.
            own = self.epoch = self.history
        elif step.keyword == "block":
            self.blocks[(step.span.source, step.span.start)] = own
        for constant in step.constants:
            self._declare(constant, step, own)
        changes = self.development.journal.changes
        for position in range(step.position, step.end):
            self._changed(changes[position], position, own)
        return own

    def add_lost(self, step: Step) -> None:
        """The names that it would have declared are no variables any more."""
        for change in self.development.journal.changes[step.position : step.end]:
            self._rename(change)

    def name(self, job: Job, step: Step, own: bytes) -> bytes:
        """It says which check `job` is. Its trace says what that check can read."""
        if isinstance(job, KernelJob):
            is_searched = step.keyword in ("solve", "define") and job.constant not in self.constants
            return self.history if is_searched else self.constants.get(job.constant, own)
        if isinstance(job, ClaimJob):
            return own if job.claim.clause is None else self.constant(job.claim.clause)
        return self.history  # A search can read anything, and keeps no trace.

    def _changed(self, change: Change, position: int, own: bytes) -> None:
        new = change.new
        if change.table >= 0:
            self._rename(change)
            source, subject = FIRST_TABLE - change.table, subject_of(change.key)
            self._extend(source, WHOLE, position, own)
            if subject >= 0:
                self._extend(source, subject, position, own)
            before = self.sizes.get(source, 0)
            self.sizes[source] = before + (new is not None) - (change.old is not None)
            if (before == 0) != (self.sizes[source] == 0):
                self._extend(source, EMPTINESS, position, digest([]))
        elif isinstance(new, Constant):
            if new.builtin and new not in self.constants:
                self.constants[new] = digest([own, text_digest(new.name)])
            family = target(new.type).head
            if isinstance(family, Constant) and change.place is family.clauses:
                self._extend(CLAUSES, family.place, position, self.constant(new))

    def _extend(self, source: int, subject: int, position: int, cause: bytes) -> None:
        subjects = self.versions.get(source)
        if subjects is None:
            subjects = self.versions[source] = {}
        versions = subjects.get(subject)
        if versions is None:
            subjects[subject] = Versions(position, cause)
        else:
            versions.extend(position, cause)

    def _rename(self, change: Change) -> None:
        """An invented name follows `%name` and the author's habit, and avoids declared names.

        Those are in upper case, as is any free variable. A fixity decides how a text is read.
        """
        scope, key = self.development.scope, change.key
        if change.table == scope.names.number:
            if isinstance(key, str) and is_variable_name(key):
                self.naming = digest([self.naming, text_digest(f"{key} {change.new is None}")])
        elif change.table == scope.stems.number or change.table == scope.habits.number:
            assert isinstance(key, Constant)
            said = text_digest(ascii(change.new))
            self.naming = digest([self.naming, self.constant(key), said])
        elif change.table == scope.fixities.number:
            fixity = change.new
            assert isinstance(key, Constant)
            text = f"{fixity.form} {fixity.precedence}" if isinstance(fixity, Fixity) else ""
            self.naming = digest([self.naming, self.constant(key), text_digest(text)])

    def constant(self, constant: Constant) -> bytes:
        known = self.constants.get(constant)
        if known is None:
            # It is a literal, and the epoch says of which domains.
            known = self.constants[constant] = digest([self.epoch, text_digest(constant.name)])
        return known

    def _declare(self, constant: Constant, step: Step, own: bytes) -> None:
        definition = constant.definition
        if step.keyword in ("solve", "define") and definition is not None:
            terms: dict[Term, bytes] = {}
            found = [self._term(constant.type, terms), self._term(definition, terms)]
            own = digest([own, *found, text_digest(f"{constant.name} {constant.implicit}")])
        elif step.keyword in MODULE_KEYWORDS:
            own = digest([own, str(constant.place).encode()])
        self.constants[constant] = own

    def _term(self, term: Term, known: dict[Term, bytes]) -> bytes:
        """Search made `term`, so the text of its declaration does not determine it."""
        found = known.get(term)
        if found is None:
            if isinstance(term, App):
                head = term.head
                name = self.constant(head) if isinstance(head, Constant) else text_digest(head.name)
                parts = [b"a", name] + [self._term(arg, known) for arg in term.args]
            elif isinstance(term, Lam):
                parts = [b"l", text_digest(term.name), self._term(term.body, known)]
            else:
                assert isinstance(term, Pi)
                parts = [b"p", text_digest(term.name), self._term(term.domain, known)]
                parts.append(self._term(term.body, known))
            found = known[term] = digest(parts)
        return found

"""A key for each job that covers all that the job can read, so that a pass can be remembered.

Reconstruction is a function of a declaration's text and of what its names mean, so those make
the digest of a constant. A claim also reads the clauses of its own families, the directives of
the families that these mention, and the constructors and subordination of every family whose
terms it may take apart. It never reads the clauses of a lemma that it only calls.
"""

from __future__ import annotations

from _blake2 import blake2b
from typing import final

from lfpy.elaborate.development import Block, BlockUnion
from lfpy.elaborate.subordination import has
from lfpy.kernel.telescope import Telescope, telescope_of
from lfpy.kernel.terms import App, Constant, Lam, Pi, Term, family_of, is_family
from lfpy.loader.jobs import ClaimJob, Job, KernelJob
from lfpy.loader.state import State, Step
from totality.facts import Claim, Termination, World


def digest(parts: list[bytes]) -> bytes:
    """Each part is a digest or a fixed tag, except that the last may be any text."""
    return blake2b(b"".join(parts), digest_size=16).digest()


def text_digest(text: str) -> bytes:
    return digest([text.encode("utf-8", "surrogatepass")])


def job_keys(state: State) -> dict[Job, bytes]:
    """The steps must have been loaded with `keeps_mentions`."""
    journal = state.development.journal
    end = journal.position
    digests = Digests(state)
    try:
        for step in state.steps:
            if not step.is_lost and step.keyword != "file":
                digests.add(step)
    finally:
        journal.seek(end)
    return digests.keys


def _is_later(one: Termination | None, other: Termination | None) -> bool:
    return one is not None and other is not None and one.group.time > other.group.time


@final
class Reach:
    """What some types mention: the families of all their binders, and those of the variables."""

    def __init__(self) -> None:
        self.mentioned: dict[Constant, None] = {}
        self.data: dict[Constant, None] = {}
        self.local_calls: list[tuple[Constant, Constant]] = []  # An assumption and its premise.

    def add(self, telescope: Telescope, depth: int) -> None:
        for position, used in enumerate(telescope.used):
            domain = telescope.domains[position]
            family = family_of(domain)
            self.mentioned[family] = None
            if used:
                self.data[family] = None
            elif depth >= 2:
                self.local_calls.append((family_of(telescope.target), family))
            if isinstance(domain, Pi):
                self.add(telescope.part(position), depth + 1)


@final
class Digests:
    """Two constants of one load never share a digest, since each counts its equals before it."""

    def __init__(self, state: State) -> None:
        self.development = state.development
        self.subordination = state.development.subordination
        self.facts = state.facts
        self.keys: dict[Job, bytes] = {}
        self.constants: dict[Constant, bytes] = {}
        self.blocks: dict[tuple[object, int], bytes] = {}  # By the place of their declaration.
        self.repeats: dict[bytes, int] = {}
        self.directives: dict[Constant, bytes] = {}  # For each family, all that was said of it.
        self.clauses: dict[Constant, bytes] = {}
        self.epoch = digest([])  # The `%use`s and `%thaw`s so far, which affect everything.
        self.history = digest([])  # Every step so far.
        self.data: dict[int, bytes] = {}  # Cache of `_data`, for sets within `self.cached`.
        self.cached = 0
        self.sets: dict[int, bytes] = {}  # Cache of `_set`.
        self.indices: dict[Constant, int] = {}  # Cache of `_indices`, for frozen families.

    def add(self, step: Step) -> None:
        journal = self.development.journal
        journal.seek(step.position)
        own = self._step(step)
        self.history = digest([self.history, own])
        if step.keyword in ("use", "thaw") or step.is_excused:
            self.epoch = digest([self.epoch, own])
            self.data.clear()
            self.indices.clear()
        elif step.keyword == "block":
            self.blocks[(step.span.source, step.span.start)] = own
        for constant in step.constants:
            self._declare(constant, step, own)
        for family in step.families:
            self._note(self.directives, family, own)
        for job in step.jobs:
            if job.diagnostics is None:
                journal.seek(job.position)
                self.keys[job] = self._key(job, step, own)

    def _step(self, step: Step) -> bytes:
        parts = [self.epoch]
        fixities = self.development.scope.fixities.entries
        text = step.span.text
        for meaning in step.mentions:
            if isinstance(meaning, Constant):
                parts.append(self._constant(meaning))
                fixity = fixities.get(meaning)
                if fixity is not None:
                    text += f"\0{meaning.name} {fixity.form} {fixity.precedence}"
            elif isinstance(meaning, Block | BlockUnion):
                span = meaning.origin.span
                parts.append(self.blocks.get((span.source, span.start), self.history))
        parts.append(text_digest(text))
        base = digest(parts)
        count = self.repeats[base] = self.repeats.get(base, 0) + 1
        return base if count == 1 else digest([base, str(count).encode()])

    def _constant(self, constant: Constant) -> bytes:
        known = self.constants.get(constant)
        if known is None:
            # A constraint domain declares it, and the epoch says which.
            known = self.constants[constant] = digest([self.epoch, text_digest(constant.name)])
        return known

    def _declare(self, constant: Constant, step: Step, own: bytes) -> None:
        definition = constant.definition
        if step.keyword in ("solve", "define") and definition is not None:
            terms: dict[Term, bytes] = {}
            found = [self._term(constant.type, terms), self._term(definition, terms)]
            own = digest([own, *found, text_digest(f"{constant.name} {constant.implicit}")])
        self.constants[constant] = own
        if is_family(constant):
            self._note(self.directives, family_of(constant.atom), own)
        elif definition is None or step.keyword == "clause":
            self._note(self.clauses, family_of(constant.type), own)

    def _term(self, term: Term, known: dict[Term, bytes]) -> bytes:
        """Search made `term`, so the text of its declaration does not determine it."""
        found = known.get(term)
        if found is None:
            if isinstance(term, App):
                head = term.head
                name = (
                    self._constant(head) if isinstance(head, Constant) else text_digest(head.name)
                )
                parts = [b"a", name] + [self._term(arg, known) for arg in term.args]
            elif isinstance(term, Lam):
                parts = [b"l", self._term(term.body, known)]
            else:
                assert isinstance(term, Pi)
                parts = [b"p", self._term(term.domain, known), self._term(term.body, known)]
            found = known[term] = digest(parts)
        return found

    def _note(self, table: dict[Constant, bytes], family: Constant, own: bytes) -> None:
        table[family] = digest([table.get(family, b""), own])
        if self.cached and has(self.cached, family):
            self.data.clear()
            self.cached = 0

    def _key(self, job: Job, step: Step, own: bytes) -> bytes:
        if isinstance(job, KernelJob):
            is_searched = step.keyword in ("solve", "define") and job.constant not in self.constants
            if not is_searched:
                return digest([b"k", self.constants.get(job.constant, own)])
        elif isinstance(job, ClaimJob) and step.keyword != "clause":
            return digest([b"c", own, text_digest(job.claim.kind), *self._claim(job.claim)])
        return digest([b"h", self.history, str(step.jobs.index(job)).encode()])

    def _claim(self, claim: Claim) -> list[bytes]:
        reach = Reach()
        parts: list[bytes] = []
        worlds: dict[World, None] = {}
        for written in claim.families:
            family = family_of(written.atom)
            reach.mentioned[family] = None
            if claim.clause is not None:
                parts.append(self.constants[claim.clause])
                reach.add(telescope_of(claim.clause), 0)
                continue
            parts.append(self.clauses.get(family, self.epoch))
            hidden = self.development.signature.hidden_clauses.get(family) or []
            for clause in written.clauses + hidden:
                reach.add(telescope_of(clause), 0)
            record = self.facts.worlds.get(family)
            if record is not None and claim.kind != "mode":
                worlds[record.world] = None
        for world in worlds:
            for block in world.blocks:
                for position in block.entries:
                    if family_of(block.telescope.domains[position]) in claim.families:
                        reach.add(block.telescope.part(position), 0)
        parts += [self.directives.get(family, self.epoch) for family in reach.mentioned]
        if claim.kind not in ("clause", "mode"):
            parts += self._surroundings(claim, reach, list(worlds))
        return parts

    def _surroundings(self, claim: Claim, reach: Reach, worlds: list[World]) -> list[bytes]:
        """What the checks beyond modes read of subordination and of other families' clauses."""
        subordination = self.subordination
        parts: list[bytes] = []
        assumed = 0
        for world in worlds:
            assumed |= world.families
        data = 0
        for family in reach.data:
            data |= subordination.below(family)
        for family in reach.mentioned:
            data |= self._indices(family)
            if assumed:
                parts.append(self._set(assumed & subordination.below(family)))
        for family in claim.families:
            parts.append(self._set(subordination.aliased & subordination.below(family)))
        for family, callee in reach.local_calls:
            may_return = subordination.within(family, callee)
            is_later = _is_later(self.facts.orders.get(callee), self.facts.orders.get(family))
            parts.append(b"+" if may_return and is_later else b"-")
            is_later = _is_later(self.facts.first_order(callee), self.facts.first_order(family))
            parts.append(b"+" if may_return and is_later else b"-")
        parts.append(self._data(data))
        return parts

    def _indices(self, family: Constant) -> int:
        """The families of the terms that can occur in a goal about `family`, in its world."""
        record = self.facts.worlds.get(family)
        found = self.indices.get(family) if record is not None else None
        if found is None:
            domains = list(telescope_of(family).domains)
            for block in [] if record is None else record.world.blocks:
                domains += block.telescope.domains[: block.some]
            found, is_settled = 0, record is not None
            for domain in domains:
                lower = family_of(domain)
                found |= self.subordination.below(lower)
                is_settled = is_settled and self.subordination.is_frozen(lower)
            if is_settled:
                self.indices[family] = found
        return found

    def _set(self, families: int) -> bytes:
        found = self.sets.get(families)
        if found is None:
            members = self.subordination.members(families)
            found = self.sets[families] = digest([self._constant(member) for member in members])
        return found

    def _data(self, families: int) -> bytes:
        found = self.data.get(families)
        if found is None:
            parts = []
            members = self.subordination.members(families)
            for family in members:
                parts.append(self.directives.get(family, self.epoch))
                parts.append(self.clauses.get(family, self.epoch))
                parts.append(self._set(self.subordination.strictly_below.get(family) or 0))
            found = digest(parts)
            # Only freezing keeps the subordination among them from growing.
            if all([self.subordination.is_frozen(family) for family in members]):
                self.data[families] = found
                self.cached |= families
        return found

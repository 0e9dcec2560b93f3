"""How one development differs from another in meaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from lfpy.analysis.claim_changes import Loaded, claim_changes
from lfpy.analysis.pairing import Pairing, owner
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term, family_of, is_family
from lfpy.syntax.printer import show_declaration
from lfpy.syntax.source import Span
from totality.kernel.subordination import bit, has


@dataclass(frozen=True)
class Version:
    text: str
    span: Span | None


@dataclass(frozen=True)
class Change:
    """`what` is `family`, `theorem`, `rule`, `definition` or `proof`.

    It is breaking if something that the first development states does not stand in the second.
    """

    name: str
    what: str
    aspect: str
    family: str | None  # Of a rule or a proof.
    before: Version | None
    after: Version | None
    is_breaking: bool


@dataclass
class Changes:
    same: Counter[str] = field(default_factory=Counter)  # By `what`.
    changes: list[Change] = field(default_factory=list)
    # Theorems that read as before, but speak of a family that has changed.
    affected: list[str] = field(default_factory=list)


def compare_developments(a: Loaded, b: Loaded) -> Changes:
    ours, theirs = _Roles(a), _Roles(b)
    pairing = Pairing(a.state.development, b.state.development, ours.proofs)
    old = [c for c in ours.constants if c in pairing.changed or c not in pairing.partners]
    new = pairing.added + [pairing.partners[c] for c in pairing.changed]
    ours.alike = theirs.alike = {*map(ours.text, old)} & {*map(theirs.text, new)}
    result = Changes()
    altered = 0  # The families of `a` whose terms are not those of `b`.
    intact = []
    for constant in ours.constants:
        found = list(_changes_of(constant, ours, theirs, pairing))
        result.changes += found
        if not any(change.is_breaking for change in found):
            intact.append(constant)
        if constant in pairing.partners and constant not in pairing.changed:
            result.same[ours.what(constant)] += constant in intact[-1:]
        elif constant.definition is None and ours.what(constant) != "proof":
            altered |= bit(owner(constant) or constant)
    originals = {partner: constant for constant, partner in pairing.partners.items()}
    for constant in pairing.added:
        if constant.builtin:
            continue
        what, family = theirs.what(constant), originals.get(owner(constant) or constant)
        if family is not None:
            # A proof that the first development leaves open may be finished by the second.
            is_open = what == "proof" and not has(ours.spoken_of, family)
            what = "proof" if family in ours.proofs or is_open else "rule"
            altered |= bit(family) if what == "rule" else 0
        is_breaking = family is not None and what == "rule"
        after = theirs.version(constant)
        change = Change(constant.name, what, "declaration", _in(constant), None, after, is_breaking)
        result.changes.append(change)
    below = a.state.development.subordination.below
    result.affected = [c.name for c in intact if c in ours.proofs and below(c) & altered]
    return result


def _changes_of(
    constant: Constant, ours: _Roles, theirs: _Roles, pairing: Pairing
) -> Iterator[Change]:
    name, what, family = constant.name, ours.what(constant), _in(constant)
    partner = pairing.partners.get(constant)
    if partner is None:
        before = ours.version(constant)
        yield Change(name, what, "declaration", family, before, None, what != "proof")
        return
    aspect = pairing.changed.get(constant)
    if aspect is not None:
        if aspect == "definition" and ours.is_derivation(constant) and partner.definition:
            what = "proof"
        before, after = ours.version(constant), theirs.version(partner)
        yield Change(name, what, aspect, family, before, after, what != "proof")
    if is_family(constant):
        for claim in claim_changes(ours.loaded, theirs.loaded, pairing, constant):
            old = None if claim.before is None else Version(claim.before, ours.span(constant))
            new = None if claim.after is None else Version(claim.after, theirs.span(partner))
            yield Change(name, what, claim.aspect, None, old, new, claim.is_breaking)


def _in(constant: Constant) -> str | None:
    family = owner(constant)
    return None if family is None else family.name


class _Roles:
    """Which constants of a development state something, and which only prove it."""

    def __init__(self, loaded: Loaded) -> None:
        self.loaded = loaded
        self.development = development = loaded.state.development
        self.constants = [c for c in development.signature.constants if not c.builtin]
        # The families that the kind of another mentions, and those that their rules rest on.
        self.spoken_of = 0
        seen: set[Term] = set()
        for constant in development.signature.families:
            for family in _mentioned(constant.type, seen):
                self.spoken_of |= development.subordination.below(family)
        self.alike: set[str] = set()  # Texts that stand for different things on the two sides.
        self.proofs = {family for family in loaded.statuses if not has(self.spoken_of, family)}

    def what(self, constant: Constant) -> str:
        if constant.definition is not None:
            return "definition"
        if is_family(constant):
            return "theorem" if constant in self.loaded.statuses else "family"
        return "proof" if owner(constant) in self.proofs else "rule"

    def is_derivation(self, constant: Constant) -> bool:
        """Whether it defines an object that no statement can depend on."""
        if constant.definition is None or is_family(constant):
            return False
        family = family_of(constant.type)
        return isinstance(family.type, Pi) and not has(self.spoken_of, family)

    def span(self, constant: Constant) -> Span | None:
        origin = self.development.origins.get(constant)
        return None if origin is None else origin.span

    def text(self, constant: Constant, implicit: bool = False) -> str:
        return show_declaration(constant, self.development.scope, implicit)

    def version(self, constant: Constant) -> Version:
        return Version(self.text(constant, self.text(constant) in self.alike), self.span(constant))


def _mentioned(kind: Term, seen: set[Term]) -> Iterator[Constant]:
    """The families of the constants in `kind`, apart from those in the parts already `seen`."""
    pending = [kind]
    while pending:
        term = pending.pop()
        if term in seen or term is TYPE:
            continue
        seen.add(term)
        if isinstance(term, App):
            pending += term.args
            if isinstance(term.head, Constant):
                yield family_of(term if is_family(term.head) else term.head.type)
        elif isinstance(term, Pi | Lam):
            pending += [term.body, term.domain] if isinstance(term, Pi) else [term.body]

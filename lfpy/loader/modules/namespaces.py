"""The names of signatures and structures, and the bodies that are being read.

A qualified name is an ordinary entry of the scope, dots and all, so nothing else resolves paths.
"""

from __future__ import annotations

from typing import Final

from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant
from lfpy.loader.modules.components import Structure, Template
from lfpy.loader.state import State
from lfpy.syntax.declarations import Word
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.source import Span

# A signature can hold two copies of the one before it, so each line can double the work.
MAX_WORK: Final = 5_000_000  # For a whole development. A node of a term or a letter counts 1.
ENTRY_COST: Final = 50  # Of a constant, a block or a name.
MAX_NESTING: Final = 100


class Namespaces:
    """Every change goes through the journal."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.journal = state.development.journal
        self.names = state.development.scope.names
        self.signatures: dict[str, Template] = {}
        self.structures: dict[str, Structure] = {}  # Inner ones too, by their paths.
        self.hidden: dict[Constant, bool] = {}  # Those of the bodies that are closed.
        self._work: list[int] = []  # The total after each directive.
        self._spent = 0

    def start_work(self) -> None:
        self._spent = self._work[-1] if self._work else 0

    def end_work(self) -> None:
        self.journal.append(self._work, self._spent)

    def spend(self, work: int) -> None:
        self._spent += work
        if self._spent > MAX_WORK:
            raise LimitError("the copies of signatures have grown too many or too large")

    def signature(self, word: Word) -> Template:
        found = self.signatures.get(word.text)
        if found is None:
            raise _unknown(word, "signature", "structure" * (word.text in self.structures))
        return found

    def structure(self, word: Word) -> Structure:
        found = self.structures.get(word.text)
        if found is None:
            raise _unknown(word, "structure", "signature" * (word.text in self.signatures))
        return found

    def note(self, name: str, meaning: object, span: Span) -> None:
        """Make `name` a component of the body that is being read, if there is one."""
        if self.state.bodies:
            names = self.state.bodies[-1].components.names
            if name in names:
                raise _repeated(f"`{name}`", span)
            self.journal.put(names, name, meaning)

    def open(self, structure: Structure, span: Span) -> None:
        """Bring its components into scope under their bare names."""
        for name, meaning in structure.names.items():
            self.note(name, meaning, span)
            self._bind(name, meaning)
        for name, part in structure.structures.items():
            self.declare_structure(name, part, span)

    def declare_structure(self, name: str, structure: Structure, span: Span) -> None:
        if self.state.bodies:
            structures = self.state.bodies[-1].components.structures
            if name in structures:
                raise _repeated(f"a structure `{name}`", span)
            self.journal.put(structures, name, structure)
        shadowed = self.structures.get(name)
        if shadowed is not None:
            for path, _ in shadowed.members(f"{name}."):
                self._bind(path, None)
            for prefix, _ in shadowed.walk(f"{name}."):
                self.journal.put(self.structures, prefix[:-1], None)
        for prefix, part in structure.walk(f"{name}."):
            self.spend(ENTRY_COST + len(prefix))
            self.journal.put(self.structures, prefix[:-1], part)
        for path, meaning in structure.members(f"{name}."):
            self._bind(path, meaning)

    def _bind(self, name: str, meaning: object) -> None:
        self.spend(ENTRY_COST + len(name))
        self.names.set(name, meaning)

    def names_set_since(self, position: int) -> dict[str, object]:
        """Each name that has been given a meaning, with the one that it had at `position`."""
        changes = reversed(self.journal.changes[position : self.journal.position])
        return {str(c.key): c.old for c in changes if c.table == self.names.number}

    def restore(self, position: int) -> None:
        """Give every name the meaning that it had at `position`. The journal goes forward."""
        changes = self.journal.changes[position : self.journal.position]
        for name, meaning in self.names_set_since(position).items():
            if self.names.get(name) is not meaning:
                self.names.set(name, meaning)
        for change in reversed(changes):
            place = change.place
            is_ours = place is self.signatures or place is self.structures
            if is_ours and isinstance(place, dict):
                self.spend(1)
                self.journal.put(place, change.key, change.old)


def namespaces_of(state: State) -> Namespaces:
    found = state.extensions.get(Namespaces)
    if not isinstance(found, Namespaces):
        found = state.extensions[Namespaces] = Namespaces(state)
    return found


def _unknown(word: Word, wanted: str, other: str) -> RejectedError:
    if not other:
        return reject("type", f"there is no {wanted} `{word.text}`", word.span)
    error = reject("type", f"`{word.text}` is a {other}, not a {wanted}", word.span)
    error.diagnostic.notes.append("`%include` copies a signature, and `%open` opens a structure")
    return error


def _repeated(what: str, span: Span) -> RejectedError:
    error = reject("type", f"this signature already has {what}", span)
    error.diagnostic.notes.append("inside a signature, only a name from outside can be shadowed")
    return error

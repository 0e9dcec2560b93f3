"""What signatures and structures are made of."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from lfpy.kernel.terms import Constant
from lfpy.syntax.declarations import ModuleDeclaration


@dataclass(eq=False)
class Structure:
    """Its own components, by their bare names. A name means a constant, a block or `Broken`."""

    names: dict[str, object] = field(default_factory=dict)
    structures: dict[str, Structure] = field(default_factory=dict)

    def walk(self, prefix: str = "") -> Iterator[tuple[str, Structure]]:
        """Itself and every structure in it, each with what goes before its names."""
        pending = [(prefix, self)]
        while pending:
            prefix, structure = pending.pop()
            yield prefix, structure
            pending += [(f"{prefix}{name}.", part) for name, part in structure.structures.items()]

    def members(self, prefix: str = "") -> Iterator[tuple[str, object]]:
        for path, structure in self.walk(prefix):
            for name, meaning in structure.names.items():
                yield path + name, meaning


@dataclass(eq=False)
class Template:
    """A signature: the `constants` that each copy makes anew, in order, and their names."""

    constants: list[Constant]
    clauses: set[Constant]  # Those of them that search uses.
    components: Structure


@dataclass(eq=False)
class Body:
    """A `{` that is not closed yet."""

    opening: ModuleDeclaration
    position: int  # Of the journal, where it starts.
    place: int  # Of its first constant.
    components: Structure = field(default_factory=Structure)

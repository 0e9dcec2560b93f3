"""A type taken apart into its binders and its target."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lfpy.kernel.substitution import mark_variables
from lfpy.kernel.terms import App, Constant, Pi, Term


@final
@mypyc_attr(acyclic=True)
class Telescope:
    """`{names[0]:domains[0]} ... target`. Each part is in the scope of the binders before it.

    Read as a clause, a binder is a variable if it is `used` and a subgoal if not. Read as a
    subgoal, it is a parameter if it is used and a local assumption if not.
    """

    def __init__(self, type: Term) -> None:
        self.type = type
        self.names: list[str] = []
        self.domains: list[Term] = []
        while isinstance(type, Pi):
            self.names.append(type.name)
            self.domains.append(type.domain)
            type = type.body
        assert isinstance(type, App)
        assert isinstance(type.head, Constant)
        self.target = type
        self.head = type.head
        self._used: list[bool] | None = None
        self._parts: list[Telescope | None] | None = None

    @property
    def used(self) -> list[bool]:
        """For each binder, whether its variable occurs in its scope."""
        if self._used is None:
            used = [False] * len(self.domains)
            for count, domain in enumerate(self.domains):
                mark_variables(domain, used, count, 0)
            mark_variables(self.target, used, len(used), 0)
            self._used = used
        return self._used

    def part(self, position: int) -> Telescope:
        """The telescope of one domain."""
        if self._parts is None:
            self._parts = [None] * len(self.domains)
        part = self._parts[position]
        if part is None:
            part = self._parts[position] = Telescope(self.domains[position])
        return part


def telescope_of(constant: Constant) -> Telescope:
    telescope = constant.memo
    if not isinstance(telescope, Telescope):
        telescope = constant.memo = Telescope(constant.type)
    return telescope

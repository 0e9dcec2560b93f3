"""Which families and clauses the `Trace` commands have chosen."""

from __future__ import annotations

from lfpy.kernel.terms import Constant
from lfpy.syntax.scope import Scope
from lfpy.twelf_server.settings import Settings


class Choice:
    """It holds names and not constants, so that it outlasts a new load."""

    def __init__(self) -> None:
        self.names: list[str] | None = None
        self.is_all = False

    def choose(self, names: str = "") -> None:
        self.names, self.is_all = names.split(), False

    def choose_all(self) -> None:
        self.names, self.is_all = None, True

    def clear(self) -> None:
        self.names, self.is_all = None, False

    def has_any(self, constants: list[Constant], scope: Scope) -> bool:
        return self.is_all or any(scope.names.get(name) in constants for name in self.names or [])

    def __str__(self) -> str:
        if self.names is None:
            return "All" if self.is_all else "None"
        return f"Some [{''.join(f' {name}' for name in self.names)}]"


class TracePoints:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.traced = Choice()
        self.breaks = Choice()

    def are_set(self) -> bool:
        choices = (self.traced, self.breaks)
        return self.detail > 0 and any(choice.is_all or choice.names for choice in choices)

    @property
    def detail(self) -> int:
        return self.settings.number("Trace.detail")

    def names(self) -> list[str]:
        return [*(self.traced.names or []), *(self.breaks.names or [])]

    def reset(self) -> None:
        self.traced.clear()
        self.breaks.clear()
        self.settings.set("Trace.detail", "1")

    def __str__(self) -> str:
        return f"trace = {self.traced}\nbreak = {self.breaks}\ndetail = {self.detail}"

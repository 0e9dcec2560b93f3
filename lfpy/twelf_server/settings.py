"""The parameters of `set` and `get`."""

from __future__ import annotations

from lfpy.syntax.printer import UNLIMITED, Printer
from lfpy.syntax.scope import Scope
from lfpy.twelf_server.console import AbortError
from lfpy.twelf_server.wrapping import wrapped

_BOOLEAN = ("true", "false")
_NUMBER = ("a natural number",)
_LIMIT = ("a natural number", "*")

# Each with its default and its values.
_PARAMETERS: dict[str, tuple[str, tuple[str, ...]]] = {
    "chatter": ("3", _NUMBER),
    "unsafe": ("false", _BOOLEAN),
    "autoFreeze": ("true", _BOOLEAN),
    "Print.implicit": ("false", _BOOLEAN),
    "Print.depth": ("*", _LIMIT),
    "Print.length": ("*", _LIMIT),
    "Print.indent": ("3", _NUMBER),
    "Print.width": ("80", _NUMBER),
    "Trace.detail": ("1", _NUMBER),
    "Table.strengthen": ("false", _BOOLEAN),
    # Scripts set these, and no verdict depends on them. They are kept, and change nothing.
    "doubleCheck": ("false", _BOOLEAN),
    "Compile.optimize": ("LinearHeads", (*_BOOLEAN, "No", "LinearHeads", "Indexing")),
    "Prover.strategy": ("FRS", ("FRS", "RFS")),
    "Prover.maxSplit": ("2", _NUMBER),
    "Prover.maxRecurse": ("10", _NUMBER),
    # Of these, lfpy has only the default.
    "Recon.trace": ("false", ("false",)),
    "Recon.traceMode": ("Omniscient", ("Omniscient",)),
    "Table.strategy": ("Variant", ("Variant",)),
}


class Settings:
    def __init__(self) -> None:
        self._values = {name: default for name, (default, _) in _PARAMETERS.items()}

    def get(self, name: str) -> str:
        if name not in self._values:
            raise AbortError(f"Server error: Unknown parameter `{name}'")
        return self._values[name]

    def set(self, name: str, value: str) -> None:
        self.get(name)
        allowed = _PARAMETERS[name][1]
        is_number = value.isascii() and value.isdigit() and len(value) < 19
        if is_number and _NUMBER[0] in allowed:
            value = str(int(value))
        elif value not in allowed:
            raise AbortError(f"Server error: {name} must be {' or '.join(allowed)}, not `{value}'")
        self._values[name] = value

    def is_on(self, name: str) -> bool:
        return self._values[name] == "true"

    def number(self, name: str) -> int:
        value = self._values[name]
        return UNLIMITED if value == "*" else int(value)

    @property
    def chatter(self) -> int:
        return self.number("chatter")

    def printer(self, scope: Scope) -> Printer:
        printer = Printer(scope, (), self.is_on("Print.implicit"))
        printer.depth = self.number("Print.depth")
        printer.length = self.number("Print.length")
        return printer

    def wrapped(self, text: str) -> str:
        return wrapped(text, self.number("Print.width"), self.number("Print.indent"))

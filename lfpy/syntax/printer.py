"""Writes terms in Twelf's syntax, with the fixities and names in force."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, final

from lfpy.kernel.substitution import expose
from lfpy.kernel.terms import App, Bound, Constant, Head, Lam, Pi, Term, family_of
from lfpy.syntax.scope import MAX_PRECEDENCE, Fixity, Scope
from lfpy.syntax.telescope import Telescope

_TOP: Final = -2  # Nothing follows, so a binder needs no parentheses.
_ARROW: Final = -1
_APPLICATION: Final = MAX_PRECEDENCE + 1
_ARGUMENT: Final = MAX_PRECEDENCE + 2
DEFAULT_WIDTH: Final = 1_000_000
UNLIMITED: Final = 1_000_000_000


def show(term: Term, scope: Scope, names: Sequence[str] = (), implicit: bool = False) -> str:
    """`names` are those of the binders around `term`, outermost first."""
    return Printer(scope, names, implicit).show(term)


def show_declaration(constant: Constant, scope: Scope, implicit: bool = False) -> str:
    """As the user would write it: unless `implicit`, the implicit binders are free variables."""
    return declaration_text(constant, Printer(scope, (), implicit))


def declaration_text(constant: Constant, printer: Printer) -> str:
    type, body = constant.type, constant.definition
    for _ in range(0 if printer.implicit else constant.implicit):
        assert isinstance(type, Pi)
        printer.push(type.name)
        type = type.body
        body = body.body if isinstance(body, Lam) else None
    text = f"{constant.name} : {printer.show(type)}"
    if body is not None:
        text += f" = {printer.show_typed(body, type)}"
    return f"%abbrev {text}." if constant.abbreviation else f"{text}."


@final
class Printer:
    """Shows implicit arguments only if `implicit`. Text longer than `width` ends in `...`."""

    def __init__(self, scope: Scope, names: Sequence[str] = (), implicit: bool = False) -> None:
        self.scope = scope
        self.implicit = implicit
        self.width = DEFAULT_WIDTH
        self.depth = UNLIMITED  # An argument or domain nested this deeply is written `%%`.
        self.length = UNLIMITED  # Further arguments of one head are written `...`.
        self.contract = True  # Write `F` for `[x] F x`.
        self.head_names: dict[Head, str] = {}  # Overrides the names of unknowns.
        self.names: list[str] = []
        self.taken: set[str] = set()
        self._counters: dict[str, int] = {}
        self._pieces: list[str] = []
        self._room = 0
        for name in names:
            self.push(name)

    def show(self, term: Term, as_argument: bool = False) -> str:
        self._pieces = []
        self._room = self.width
        self._term(self.scope.simplified(term), _ARGUMENT if as_argument else _TOP)
        return "".join(self._pieces) + ("..." if self._room < 0 else "")

    def show_typed(self, term: Term, type: Term) -> str:
        """As `show`, with the types of the leading lambdas."""
        text = ""
        outer = len(self.names)
        type = expose(type)
        while isinstance(term, Lam) and isinstance(type, Pi):
            domain = self.show(type.domain)
            text += f"[{self.push(term.name or self._stem(type.domain))}:{domain}] "
            term, type = term.body, expose(type.body)
        text += self.show(term)
        self.pop_to(outer)
        return text

    def push(self, name: str) -> str:
        """Enter a binder, renamed if it would capture a name that may occur under it."""
        stem = "x" if name in ("", "_") else name
        name = stem
        while name in self.taken or self.scope.lookup(name) is not None:
            number = self._counters[stem] = self._counters.get(stem, 0) + 1
            name = f"{stem}{number}" if not stem.isdigit() else f"x{number}"
        self.names.append(name)
        self.taken.add(name)
        return name

    def pop_to(self, count: int) -> None:
        while len(self.names) > count:
            self.taken.discard(self.names.pop())
        if len(self.names) < 64:
            self._counters.clear()

    def head(self, head: Head) -> str:
        if isinstance(head, Bound):
            position = len(self.names) - head.loose
            return self.names[position] if position >= 0 else head.name
        if isinstance(head, Constant):
            current = self.scope.names.get(head.name)
            return head.name if current is head or current is None else f"%{head.name}%"
        return self.head_names.get(head) or head.name or "_"

    def _stem(self, type: Term) -> str:
        return self.scope.parameter_stem(family_of(type))

    def _write(self, text: str) -> None:
        if self._room >= 0:
            self._room -= len(text)
            self._pieces.append(text)

    def _term(self, term: Term, level: int) -> None:
        """Write `term` so that it binds at least as tightly as `level`."""
        if self._room < 0:
            return
        if self.depth <= 0:
            self._write("%%")
            return
        if isinstance(term, App):
            self._application(term.head, term.args, level)
            return
        if isinstance(term, Lam) and self.contract:
            head = contracted(term)
            if head is not None:
                self._write(self._contracted_name(term, head))
                return
        outer = len(self.names)
        self._write("(" if level > _TOP else "")
        if isinstance(term, Pi):
            self._telescope(Telescope(term))
        else:
            while isinstance(term, Lam):
                self._write(f"[{self.push(term.name)}] ")
                term = term.body
            self._term(term, _TOP)
        self._write(")" if level > _TOP else "")
        self.pop_to(outer)

    def _part(self, term: Term, level: int) -> None:
        self.depth -= 1
        self._term(term, level)
        self.depth += 1

    def _contracted_name(self, term: Term, head: Head) -> str:
        outer = len(self.names)
        while isinstance(term, Lam):
            self.names.append("")
            term = term.body
        name = self.head(head)
        del self.names[outer:]
        return name

    def _telescope(self, telescope: Telescope) -> None:
        for name, domain, used in zip(
            telescope.names, telescope.domains, telescope.used, strict=True
        ):
            if used:
                self._write("{")
                slot = len(self._pieces)
                self._write("")
                self._part(domain, _TOP)
                name = self.push(name if name not in ("", "_") else self._stem(domain))
                if slot < len(self._pieces):
                    self._pieces[slot] = f"{name}:"
                self._write("} ")
            else:
                self._part(domain, _ARROW + 1)
                self._write(" -> ")
                self.names.append("")
        self._term(telescope.target, _TOP)

    def _application(self, head: Head, args: list[Term], level: int) -> None:
        fixity: Fixity | None = None
        if isinstance(head, Constant) and not (self.implicit and head.implicit):
            args = args[head.implicit :]
            if self.scope.names.get(head.name) is head:
                fixity = self.scope.fixity(head)
        name = self.head(head)
        if fixity is not None and len(args) == fixity.arity:
            self._operator(name, fixity, args, level)
            return
        wrap = level > _APPLICATION and bool(args)
        self._write("(" if wrap else "")
        if fixity is not None and len(args) > fixity.arity:
            self._operator(name, fixity, args[: fixity.arity], _ARGUMENT)
            args = args[fixity.arity :]
        else:
            self._write(name)
        for count, arg in enumerate(args):
            if count == self.length:
                self._write(" ...")
                break
            self._write(" ")
            self._part(arg, _ARGUMENT)
        self._write(")" if wrap else "")

    def _operator(self, name: str, fixity: Fixity, args: list[Term], level: int) -> None:
        own = fixity.precedence
        self._write("(" if level > own else "")
        if fixity.form == "prefix":
            self._write(f"{name} ")
        self._part(args[0], own if self.chains(args[0], fixity, "left") else own + 1)
        if fixity.form != "prefix":
            self._write(f" {name}")
        if fixity.arity == 2:
            self._write(" ")
            self._part(args[1], own if self.chains(args[1], fixity, "right") else own + 1)
        self._write(")" if level > own else "")

    def chains(self, operand: Term, fixity: Fixity, side: str) -> bool:
        """Whether an operand of equal precedence may stand on this side without parentheses."""
        inner = self.scope.fixity(operand.head) if isinstance(operand, App) else None
        return inner is not None and fixity.form == side and inner.form == side


def contracted(term: Term) -> Head | None:
    """The head `h`, if `term` is the eta expansion of a head that is no constant."""
    count = 0
    while isinstance(term, Lam):
        term = term.body
        count += 1
    if not isinstance(term, App) or isinstance(term.head, Constant) or len(term.args) != count:
        return None
    if 0 < term.head.loose <= count:
        return None
    for position, arg in enumerate(term.args):
        head = contracted(arg)
        inner = 0
        while isinstance(arg, Lam):
            arg = arg.body
            inner += 1
        if head is None or head.loose != count - position + inner:
            return None
    return term.head

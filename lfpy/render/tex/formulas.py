"""Terms as formulas, in which each constant is its macro."""

from __future__ import annotations

from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term, family_of
from lfpy.render.tex.characters import width
from lfpy.render.tex.macros import MAX_NAME, Macros, juxtaposed, variable_text
from lfpy.syntax.printer import Printer, contracted
from lfpy.syntax.scope import MAX_PRECEDENCE, Scope
from lfpy.syntax.telescope import Telescope

# In letters. TeX cannot measure a much wider box, nor nest the macros of a much longer formula.
MEASURED_WIDTH = 1200
RUNNING_WIDTH = 5000
_TOP = -2
_DOMAIN = 0
_APPLICATION = MAX_PRECEDENCE + 1
_ARGUMENT = MAX_PRECEDENCE + 2


class Formulas:
    """Writes the parts of one declaration. `printer` names the variables in scope."""

    def __init__(self, scope: Scope, macros: Macros, most: int) -> None:
        self.printer = Printer(scope)
        self.is_cut = False  # Whether a formula was too long, and ends in dots.
        self._scope = scope
        self._macros = macros
        self._most = most
        self._room = 0

    def term(self, term: Term, as_argument: bool = False) -> str:
        self._room = self._most
        return self._term(self._scope.simplified(term), _ARGUMENT if as_argument else _TOP)

    def premise(self, type: Term) -> str:
        """Its parameters and assumptions stand before a turnstile."""
        if not isinstance(type, Pi):
            return self.term(type)
        self._room = self._most
        binders, target = self._telescope(self._scope.simplified(type))
        context = r"\lfcomma".join(
            f"\\lftyped{{{name}}}{{{domain}}}" if name else domain for name, domain in binders
        )
        return f"\\lfunder{{{context}}}{{{target}}}"

    def bind(self, name: str, type: Term | None = None) -> str:
        if name in ("", "_") and type is not None:
            name = self._scope.parameter_stem(family_of(type))
        return variable_text(self._spent(self.printer.push(name)))

    def _spent(self, name: str) -> str:
        self._room -= width(name[:MAX_NAME]) + 4  # With its spaces and parentheses.
        return name

    def _is_full(self) -> bool:
        self.is_cut |= self._room < 0
        return self._room < 0

    def _term(self, term: Term, level: int) -> str:
        """It binds at least as tightly as `level`."""
        if self._is_full():
            return r"\lfdots"
        if isinstance(term, App):
            text, own = self._application(term)
        elif isinstance(term, Lam):
            text, own = self._function(term)
        else:
            binders, text = self._telescope(term)
            for name, domain in reversed(binders):
                start = f"\\lfpi{{{name}}}" if name else r"\lfarrow"
                text = f"{start}{{{domain}}}{{{text}}}"
            own = _TOP
        return f"\\lfparens{{{text}}}" if level > own else text

    def _function(self, term: Lam) -> tuple[str, int]:
        printer, head = self.printer, contracted(term)
        outer = len(printer.names)
        names = []
        body: Term = term
        while isinstance(body, Lam) and not self._is_full():
            names.append(self.bind(body.name))
            body = body.body
        if head is not None and isinstance(body, App):
            text, own = variable_text(self._spent(printer.head(head))), _ARGUMENT
        else:
            text, own = self._term(body, _TOP), _TOP
            for name in reversed(names):
                text = f"\\lflambda{{{name}}}{{{text}}}"
        printer.pop_to(outer)
        return text, own

    def _telescope(self, type: Term) -> tuple[list[tuple[str, str]], str]:
        """The binders, of which an arrow has no name, and the target."""
        telescope, outer = Telescope(type), len(self.printer.names)
        binders = []
        for name, domain, used in zip(
            telescope.names, telescope.domains, telescope.used, strict=True
        ):
            if self._is_full():
                break
            text = self._term(domain, _DOMAIN)
            binders.append((self.bind(name, domain) if used else "", text))
            if not used:
                self.printer.names.append("")
        target = self._term(telescope.target, _TOP)
        self.printer.pop_to(outer)
        return binders, target

    def _application(self, term: App) -> tuple[str, int]:
        head = term.head
        if term is TYPE:
            return r"\lftype", _ARGUMENT
        if not isinstance(head, Constant):
            name = variable_text(self._spent(self.printer.head(head)))
            args = [self._term(arg, _ARGUMENT) for arg in term.args]
            return juxtaposed([name, *args]), _APPLICATION if args else _ARGUMENT
        self._spent(head.name)
        explicit, fixity = term.args[head.implicit :], self._scope.fixity(head)
        levels = [_ARGUMENT] * len(explicit)
        own = _APPLICATION if explicit else _ARGUMENT
        if fixity is not None and len(explicit) == fixity.arity:
            own = fixity.precedence
            levels = [
                own if self.printer.chains(arg, fixity, side) else own + 1
                for arg, side in zip(explicit, ("left", "right"), strict=False)
            ]
        args = [self._term(arg, level) for arg, level in zip(explicit, levels, strict=True)]
        return self._macros.applied(head, args), own

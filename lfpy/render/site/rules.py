"""Constants as inference rules, and moded families as statements."""

from __future__ import annotations

import re

from lfpy.development.contents import Development
from lfpy.kernel.terms import Constant, Pi
from lfpy.render.graph_data import LABEL_LENGTH
from lfpy.render.premises import premises
from lfpy.render.site.markup import Page, Target, escape
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.printer import Printer
from lfpy.syntax.telescope import telescope_of
from totality.facts import Mode

# What the printer writes is words and marks, with no comment between them.
_WORD = re.compile(r'("[^"]*"|[^ :()\[\]{}]+)')


class Typesetter:
    """It writes in the scope of the moment, which must be that of the thing written."""

    def __init__(self, development: Development, targets: dict[object, Target], page: Page) -> None:
        self.development = development
        self.targets = targets
        self.page = page

    def term(self, text: str) -> str:
        """The printer gives no variable the name of a constant, so the scope tells them apart."""
        pieces = _WORD.split(text)
        for position, piece in enumerate(pieces):
            target = self.targets.get(self.development.scope.names.get(piece))
            if target is not None:
                pieces[position] = self.page.link(target)
            elif piece == "->":
                pieces[position] = "→"
            elif position % 2 and is_variable_name(piece):
                pieces[position] = f"<var>{escape(piece)}</var>"
            else:
                pieces[position] = escape(piece)
        return "".join(pieces)

    def name(self, constant: Constant) -> str:
        target = self.targets.get(constant)
        return escape(constant.name) if target is None else self.page.link(target)

    def _printer(self) -> Printer:
        printer = Printer(self.development.scope)
        printer.width = LABEL_LENGTH
        return printer

    def typed(self, constant: Constant) -> str:
        """`c : A`, with the implicit binders left out."""
        printer, type = self._printer(), constant.type
        for _ in range(constant.implicit):
            assert isinstance(type, Pi)
            printer.push(type.name)
            type = type.body
        return f"{self.name(constant)} : {self.term(printer.show(type))}"

    def rule(self, constant: Constant) -> str:
        telescope, printer = telescope_of(constant), self._printer()
        above: dict[int, str] = {}
        for position, domain in enumerate(telescope.domains):
            if telescope.used[position]:
                printer.push(telescope.names[position])
            else:
                above[position] = f"<span>{self.term(printer.show(domain))}</span>"
                printer.names.append("")
        row = "".join(above[position] for position in premises(self.development, constant))
        return (
            f'<div class="rule"><div class="inference"><div class="premises">{row}</div>'
            f'<div class="conclusion">{self.term(printer.show(telescope.target))}</div></div>'
            f'<div class="label">{self.name(constant)}</div></div>\n'
        )

    def statement(self, mode: Mode, is_claimed: bool) -> str:
        """For all inputs there are outputs. An implicit input goes without saying."""
        family, printer = mode.family, self._printer()
        # A mode alone does not say that outputs exist.
        given, made = ("for all", "there exist") if is_claimed else ("inputs", "outputs")
        rows: dict[str, list[str]] = {given: [], made: [], "either": []}
        for position, domain in enumerate(telescope_of(family).domains):
            type = self.term(printer.show(domain))
            name = printer.push(telescope_of(family).names[position] or mode.names[position])
            entry = f"<span><var>{escape(name)}</var> : {type}</span>"
            if position in mode.outputs:
                rows[made].append(entry)
            elif position not in mode.inputs:
                rows["either"].append(entry)
            elif position >= family.implicit:
                rows[given].append(entry)
        lines = [f"<dt>{key}</dt><dd>{''.join(row)}</dd>" for key, row in rows.items() if row]
        return f'<dl class="statement">{"".join(lines)}</dl>'

"""What goes on the page for each declaration, and the file around it."""

from __future__ import annotations

import os
from importlib import resources

from lfpy.analysis.theorem_wording import argument_names, mode_and_world
from lfpy.development.contents import Block
from lfpy.kernel.terms import App, Constant, Lam, Pi, Term, family_of, is_family, variable
from lfpy.loader.state import State, Step
from lfpy.render.premises import premises
from lfpy.render.tex import statements
from lfpy.render.tex.formulas import MEASURED_WIDTH, RUNNING_WIDTH, Formulas
from lfpy.render.tex.macros import Macros, styled, variable_text
from lfpy.syntax.telescope import telescope_of
from lfpy.verdicts.report import Report, Theorem

_START = r"""\documentclass{article}
\usepackage[margin=1in]{geometry}
\usepackage{iftex}
\ifPDFTeX
  \IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\fi
\raggedbottom
"""


class Document:
    """All of a development, or only the families named in `chosen`."""

    def __init__(self, state: State, report: Report, chosen: list[Constant], proofs: bool) -> None:
        self._state = state
        self._development = state.development
        self._proofs = proofs
        self._macros = Macros(state.development)
        self._writers: list[tuple[str, Formulas]] = []
        self._blocks: set[Block] = set()  # Those that have been described.
        self._theorems: dict[Constant, list[Theorem]] = {}
        for theorem in report.theorems:
            self._theorems.setdefault(theorem.family, []).append(theorem)
        # A family whose derivations are arguments of another is a judgment, even if it is total.
        self._subjects = {
            family_of(domain)
            for family in [*self._development.declared_families(), *self._theorems]
            for domain in telescope_of(family).domains
        }
        self._parts: list[str] = []
        for family in dict.fromkeys(chosen):
            self._parts += self._family(family)
        if not chosen:
            self._add_all()

    def body(self) -> str:
        return "".join(f"{part}\n\n" for part in self._parts)

    def preamble(self) -> str:
        layout = resources.files(__package__).joinpath("layout.tex").read_text("ascii")
        return layout + "".join(f"{line}\n" for line in self._macros.definitions())

    def whole(self) -> str:
        body = self.body() or "Nothing is declared.\n"
        return f"{_START}{self.preamble()}\n\\begin{{document}}\n\n{body}\\end{{document}}\n"

    def cut_short(self) -> list[str]:
        """The names of the declarations in which a formula ends in dots."""
        return list(dict.fromkeys(name for name, formulas in self._writers if formulas.is_cut))

    def _formulas(self, name: str, most: int = RUNNING_WIDTH) -> Formulas:
        formulas = Formulas(self._development.scope, self._macros, most)
        self._writers.append((name, formulas))
        return formulas

    def _add_all(self) -> None:
        source = None
        # A statement of the prover's is no constant, so it goes where it is claimed.
        stated: dict[object, list[Constant]] = {}
        for family, (first, *_) in self._theorems.items():
            stated.setdefault((first.span.source, first.span.end), []).append(family)
        for step in self._state.steps:
            parts = self._declared(step)
            for family in stated.get((step.span.source, step.span.end), []):
                parts += self._family(family) if family in self._theorems else []
            if parts and step.span.source is not source:
                source = step.span.source
                title = styled("lffilename", os.path.basename(source.path))
                self._parts.append(f"\\lffile{{{title}}}")
            self._parts += parts

    def _declared(self, step: Step) -> list[str]:
        parts = []
        for constant in step.constants:
            if constant.definition is not None and step.keyword in ("", "abbrev"):
                parts.append(self._definition(constant))
            if is_family(constant) and (constant.definition is None or constant.clauses):
                parts += self._family(constant)
        return parts

    def _family(self, family: Constant) -> list[str]:
        facts, theorems = self._state.facts, self._theorems.pop(family, [])
        is_lemma = bool(theorems) and all(statements.is_lemma(one, facts) for one in theorems)
        is_lemma = is_lemma and (family not in self._subjects or not family.clauses)
        parts = []
        if not is_lemma:
            is_syntax = not telescope_of(family).domains and family.clauses and not theorems
            parts.append(self._grammar(family) if is_syntax else self._judgment(family))
        for theorem in theorems:
            world = mode_and_world(theorem, facts)[1]
            for block in world.blocks if world else []:
                if block not in self._blocks:
                    self._blocks.add(block)
                    parts.append(statements.block_text(block, self._formulas(block.name)))
            has_rules = not is_lemma and theorem.keyword == "total"
            formulas = self._formulas(family.name)
            parts.append(statements.theorem_text(theorem, facts, formulas, has_rules))
        if is_lemma and self._proofs and family.clauses:
            parts.append(self._judgment(family))
        return parts

    def _grammar(self, family: Constant) -> str:
        """Each constructor is applied to the types of its arguments."""
        if any(any(telescope_of(constructor).used) for constructor in family.clauses):
            return self._judgment(family)
        forms = []
        for constructor in family.clauses:
            formulas = self._formulas(constructor.name)
            args = [formulas.term(domain, True) for domain in telescope_of(constructor).domains]
            forms.append(self._macros.applied(constructor, args))
        alternatives = "\n  \\lfor ".join(forms)
        return f"\\lfgrammar{{{self._macros.applied(family, [])}}}{{{alternatives}}}"

    def _judgment(self, family: Constant) -> str:
        """Its form in a frame, with the types of the arguments, and then its rules."""
        formulas, kind = self._formulas(family.name, MEASURED_WIDTH), telescope_of(family)
        mode = self._state.facts.modes.get(family)
        if mode is None:
            stems = [self._development.scope.usual_stem(family_of(type)) for type in kind.domains]
            wanted = [name or stem or "X" for name, stem in zip(kind.names, stems, strict=True)]
            names = [formulas.printer.push(name) for name in wanted]
            formulas.printer.names = []
        else:
            names = argument_names(family, mode, formulas.printer)
        types = []
        for at, domain in enumerate(kind.domains):
            if at >= family.implicit:
                types.append(f"\\lftyped{{{variable_text(names[at])}}}{{{formulas.term(domain)}}}")
            formulas.printer.names.append(names[at])
        args: list[Term] = [variable(at, []) for at in reversed(range(len(names)))]
        listed = r"\lfcomma".join(types)
        heading = f"\\lfjudgment{{{formulas.term(App(family, args))}}}{{{listed}}}"
        if not family.clauses:
            return heading
        rules = "\n\\and\n".join(map(self._rule, family.clauses))
        return f"{heading}\n\\begin{{lfrules}}\n{rules}\n\\end{{lfrules}}"

    def _rule(self, rule: Constant) -> str:
        formulas, telescope = self._formulas(rule.name, MEASURED_WIDTH), telescope_of(rule)
        above: dict[int, str] = {}
        for at, domain in enumerate(telescope.domains):
            if telescope.used[at] or at < rule.implicit:
                formulas.bind(telescope.names[at], domain)
            else:
                above[at] = f"\\lffit{{{formulas.premise(domain)}}}"
                formulas.printer.names.append("")
        row = " \\\\\n   ".join(above[at] for at in premises(self._development, rule))
        below = f"\\lffit{{{formulas.term(telescope.target)}}}"
        return f"\\lfrule{{{self._macros.label(rule)}}}\n  {{{row or ' '}}}\n  {{{below}}}"

    def _definition(self, constant: Constant) -> str:
        """The leading lambdas become arguments on the left."""
        formulas, type, body = self._formulas(constant.name), constant.type, constant.definition
        args = []
        while isinstance(type, Pi) and isinstance(body, Lam):
            args.append(formulas.bind(body.name or type.name, type.domain))
            type, body = type.body, body.body
        assert body is not None
        left = self._macros.applied(constant, args[constant.implicit :])
        return f"\\lfdefinition{{{left}}}{{{formulas.term(body)}}}{{{formulas.term(type)}}}"

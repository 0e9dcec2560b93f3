"""Theorems and blocks, as sentences."""

from __future__ import annotations

from itertools import groupby

from lfpy.analysis.theorem_wording import argument_names, mode_and_world
from lfpy.development.contents import Block
from lfpy.kernel.terms import App, Term, family_of, variable
from lfpy.render.tex.formulas import Formulas
from lfpy.render.tex.macros import styled, variable_text
from lfpy.syntax.telescope import telescope_of
from lfpy.verdicts.report import PROVED, TRUSTED, Theorem
from totality.facts import INPUT, Facts, World

_REMARKS = {PROVED: "", TRUSTED: ", taken on trust"}


def is_proposition(type: Term) -> bool:
    """Whether its objects read as derivations: its family has indices, or is empty."""
    family = family_of(type)
    return bool(telescope_of(family).domains) or not (family.clauses or family.builtin)


def is_lemma(theorem: Theorem, facts: Facts) -> bool:
    """Whether all that it yields is derivations and their indices, so that its clauses are a proof.

    Otherwise they define a function, such as addition.
    """
    if theorem.keyword != "total":
        return True
    mode, kind = facts.modes.get(theorem.family), telescope_of(theorem.family)
    outputs = list(mode.outputs) if mode else []
    return bool(outputs) and all(
        kind.used[at] or is_proposition(kind.domains[at]) for at in outputs
    )


def theorem_text(theorem: Theorem, facts: Facts, formulas: Formulas, has_rules: bool) -> str:
    """If the family `has_rules` on the page, the theorem ends in it, and names each argument."""
    family, kind = theorem.family, telescope_of(theorem.family)
    mode, world = mode_and_world(theorem, facts)
    names = argument_names(family, mode, formulas.printer)
    given: list[tuple[str, str]] = []
    found: list[tuple[str, str]] = []
    hypotheses: list[str] = []
    conclusions: list[str] = []
    for at, domain in enumerate(kind.domains):
        is_input = mode is not None and mode.signs[at] == INPUT
        if has_rules or kind.used[at] or not is_proposition(domain):
            (given if is_input else found).append((names[at], formulas.term(domain)))
        else:
            text = formulas.premise(domain)
            text = text if isinstance(domain, App) else f"\\lfparens{{{text}}}"
            (hypotheses if is_input else conclusions).append(f"${text}$")
        formulas.printer.names.append(names[at])
    if has_rules:
        args: list[Term] = [variable(at, []) for at in reversed(range(len(names)))]
        conclusions.append(f"${formulas.term(App(family, args))}$")
    claim = _listed(conclusions)
    if found:
        there = f"there {'exists' if len(found) == 1 else 'exist'} {_variables(found)}"
        claim = f"{there} such that {claim}" if claim else there
    elif not hypotheses:
        claim = f"we have {claim}" if claim else ""
    claim = claim or "nothing more is claimed"
    clauses = [
        _contexts(world),
        f"for all {_variables(given)}" if given else "",
        f"if {_listed(hypotheses)}, then {claim}" if hypotheses else claim,
    ]
    title = f"${styled('lffamily', family.name)}${_REMARKS.get(theorem.status, ', not proved')}"
    sentence = ",\n".join(filter(None, clauses))
    sentence = sentence[0].upper() + sentence[1:]
    return f"\\begin{{lftheorem}}{{{title}}}\n{sentence}.\n\\end{{lftheorem}}"


def block_text(block: Block, formulas: Formulas) -> str:
    entries = []
    for name, domain in zip(block.telescope.names, block.telescope.domains, strict=True):
        type = formulas.term(domain)
        entries.append(f"$\\lftyped{{{formulas.bind(name, domain)}}}{{{type}}}$")
    text = f"adds {_listed(entries[block.some :]) or 'nothing'} to a context"
    if block.some:
        text += f", for some {_listed(entries[: block.some])}"
    return f"\\lfblock{{{styled('lfconst', block.name)}}}{{{text}.}}"


def _contexts(world: World | None) -> str:
    if world is None or not world.blocks:
        return ""
    names = [f"${styled('lfconst', block.name)}$" for block in world.blocks]
    return f"in every context made of {_listed(names)}"


def _variables(variables: list[tuple[str, str]]) -> str:
    """Neighbours of one type share it."""
    groups = []
    for type, members in groupby(variables, key=lambda pair: pair[1]):
        names = r"\lfcomma".join(variable_text(name) for name, _ in members)
        groups.append(f"$\\lftyped{{{names}}}{{{type}}}$")
    return _listed(groups)


def _listed(items: list[str]) -> str:
    return "\nand ".join(filter(None, [",\n".join(items[:-1]), *items[-1:]]))

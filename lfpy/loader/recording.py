"""Putting a constant or a claim into the development, with the job that will check it."""

from __future__ import annotations

from lfpy.development.contents import Origin
from lfpy.elaborate import constants
from lfpy.kernel.terms import Constant, Pi, family_of
from lfpy.loader.jobs import ClaimJob, KernelJob
from lfpy.loader.state import State, Step
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.lexer import is_variable_name, names_in
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Expr
from totality import directives as claims
from totality.facts import Claim


def add_constant(
    state: State, step: Step, constant: Constant, name: d.Word, type: Expr | None, is_clause: bool
) -> None:
    """Have the kernel check `constant`, and install it unless it is anonymous."""
    sharing = state.development.sharing
    sharing.fuel = fuel_for(step.span)
    constant._type = sharing.whole(constant.type)
    if constant.definition is not None:
        constant.definition = sharing.whole(constant.definition)
    add_shared_constant(state, step, constant, Origin(step.span, name.span, type), is_clause)


def fuel_for(span: Span) -> int:
    """How many nodes of the terms that are written at `span` are worth a visit."""
    return 1_000 + 20 * (span.end - span.start)


def add_shared_constant(
    state: State, step: Step, constant: Constant, origin: Origin, is_clause: bool
) -> None:
    if constant.name == "_":
        step.jobs.append(KernelJob(state.development, step.span, constant))
    else:
        install_constant(state, step, constant, origin, is_clause)


def restrict(state: State, step: Step, constant: Constant, is_clause: bool) -> None:
    """Refuse a clause that the constraint domains in use forbid."""
    if state.development.domains.entries and (constant.definition is None or is_clause):
        from lfpy.domains.restrictions import refuse_builtin_assumptions

        refuse_builtin_assumptions(constant, step.span)


def install_constant(
    state: State, step: Step, constant: Constant, origin: Origin, is_clause: bool
) -> None:
    development = state.development
    step.constants.append(constant)
    try:
        constants.install(development, constant, origin, is_clause)
    finally:
        # Under `%trustme`, a constant that only freezing forbids stays.
        step.jobs.append(KernelJob(development, step.span, constant))
    if not state.options.has_twelfs_names:
        _learn_stems(development.scope, constant, origin.span)
    claim = claims.clause_claim(state.facts, constant, step.span)
    if claim is not None:
        add_claim(state, step, claim)


def _learn_stems(scope: Scope, constant: Constant, span: Span) -> None:
    """Note what the author calls the variables of each family, for the names that lfpy invents."""
    unnamed: dict[str, Constant] = {}
    type = constant.type
    while isinstance(type, Pi):
        if type.name and scope.habits.get(family_of(type.domain)) is None:
            stem = type.name.rstrip("0123456789'")
            if 0 < len(stem) <= 3 and stem.isalpha() and is_variable_name(stem):
                unnamed[type.name] = family_of(type.domain)
        type = type.body
    for name in names_in(span.text) if unnamed else []:
        if name in unnamed and scope.habits.get(unnamed[name]) is None:
            scope.habits.set(unnamed[name], name.rstrip("0123456789'"))


def require_unsafe(state: State, step: Step) -> None:
    if not state.options.unsafe:
        message = f"`%{step.keyword}` can make a false claim pass, so it needs `--unsafe`"
        raise reject("unsafe", message, step.span)


def add_claim(state: State, step: Step, claim: Claim) -> None:
    job = ClaimJob(state.development, claim, state.options.twelf_compat, step.span)
    if claim.clause is None:
        step.families = job.families
    if step.is_trusted:
        job.run(state.facts)
        if job.diagnostics:
            step.is_excused = True
            claims.excuse(state.facts, claim, step.span)
            job.assumed = step.span if job.confirmed is None else None
        job.diagnostics = []
    step.jobs.append(job)
    # Without freezing, a later clause could make the claim false, so that takes `unsafe`.
    may_stay_open = state.options.unsafe and not state.options.auto_freeze
    freezes = claim.kind in ("terminates", "reduces") and not may_stay_open
    if freezes and not step.is_excused:
        state.development.freezing.freeze(claim.families, step.span)

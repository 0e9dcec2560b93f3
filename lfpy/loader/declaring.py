"""Carrying out one declaration. What can be checked later is left as jobs on its step."""

from __future__ import annotations

from lfpy.elaborate import constants, directives
from lfpy.elaborate.development import Origin
from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import ClaimJob, KernelJob
from lfpy.loader.state import State, Step
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.surface import Expr
from totality import directives as claims
from totality.facts import Claim
from totality.modes.reading import theorem_mode
from totality.termination.reading import called_families


def declare(state: State, step: Step, declaration: d.Declaration) -> None:
    development, facts, keyword = state.development, state.facts, declaration.keyword
    step.keyword = keyword
    if isinstance(declaration, d.ConstantDeclaration):
        constant = constants.elaborate_constant(development, declaration)
        if development.domains.entries and (declaration.body is None or keyword == "clause"):
            from lfpy.domains.restrictions import refuse_builtin_assumptions

            refuse_builtin_assumptions(constant, step.span)
        add_constant(state, step, constant, declaration.name, declaration.type, keyword == "clause")
    elif isinstance(declaration, d.ModeDeclaration):
        _claim(state, step, claims.declare_modes(facts, declaration))
    elif isinstance(declaration, d.WorldsDeclaration):
        _claim(state, step, claims.declare_worlds(facts, declaration))
    elif isinstance(declaration, d.OrderDeclaration):
        claim = claims.declare_order(facts, declaration)
        renewal = claims.renew_worlds(facts, claim) if keyword == "total" else None
        if renewal is not None:
            if not state.options.twelf_compat:
                development.freezing.freeze(renewal.families, step.span)
            _claim(state, step, renewal)
        _claim(state, step, claim)
    elif isinstance(declaration, d.ReducesDeclaration):
        _claim(state, step, claims.declare_reduction(facts, declaration))
    elif isinstance(declaration, d.BlockDeclaration):
        telescope = constants.declare_block(development, declaration)
        if telescope is not None:
            step.jobs.append(KernelJob(development, step.span, telescope))
    elif isinstance(declaration, d.FixityDeclaration):
        directives.declare_fixity(development, declaration)
    elif isinstance(declaration, d.NamePreference):
        directives.declare_names(development, declaration)
    elif isinstance(declaration, d.TheoremDeclaration):
        family = constants.elaborate_theorem(development, declaration)
        add_constant(state, step, family, declaration.name, None, False)
        facts.modes.set(family, theorem_mode(family, declaration.inputs, step.span))
    elif isinstance(declaration, d.AssertDeclaration):
        require_unsafe(state, step)
        step.families = called_families(development, declaration.calls, "prover")
    elif isinstance(declaration, d.NamesDeclaration) and keyword in ("freeze", "thaw", "subord"):
        _subordination(state, step, declaration)
    elif isinstance(declaration, d.UnsupportedDeclaration):
        raise reject("unsupported", f"lfpy does not implement `%{keyword}`", step.span)
    else:
        from lfpy.loader.searching import declare_search

        declare_search(state, step, declaration)


def add_constant(
    state: State, step: Step, constant: Constant, name: d.Word, type: Expr | None, is_clause: bool
) -> None:
    """Have the kernel check `constant`, and install it unless it is anonymous."""
    development = state.development
    if name.text == "_":
        step.jobs.append(KernelJob(development, step.span, constant))
        return
    step.constants.append(constant)
    try:
        constants.install(development, constant, Origin(step.span, name.span, type), is_clause)
    finally:
        # Under `%trustme`, a constant that only freezing forbids stays.
        step.jobs.append(KernelJob(development, step.span, constant))
    claim = claims.clause_claim(state.facts, constant, step.span)
    if claim is not None:
        _claim(state, step, claim)


def require_unsafe(state: State, step: Step) -> None:
    if not state.options.unsafe:
        message = f"`%{step.keyword}` can make a false claim pass, so it needs `--unsafe`"
        raise reject("unsafe", message, step.span)


def _claim(state: State, step: Step, claim: Claim) -> None:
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


def _subordination(state: State, step: Step, declaration: d.NamesDeclaration) -> None:
    development = state.development
    if step.keyword == "subord":
        directives.declare_subordination(development, declaration)
        return
    if step.keyword == "thaw":
        require_unsafe(state, step)
    step.families = directives.underlying_families(development, declaration.names)
    if step.keyword == "thaw":
        state.facts.thaw(step.families, step.span)
    else:
        development.freezing.freeze(step.families, step.span)

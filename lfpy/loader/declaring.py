"""Carrying out one declaration. What can be checked later is left as jobs on its step."""

from __future__ import annotations

from lfpy.elaborate import constants, name_directives
from lfpy.loader.jobs import KernelJob
from lfpy.loader.recording import add_claim, add_constant, require_unsafe, restrict
from lfpy.loader.state import State, Step
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import reject
from totality import directives as claims
from totality.modes.written_modes import theorem_mode


def declare(state: State, step: Step, declaration: d.Declaration) -> None:
    development, facts, keyword = state.development, state.facts, declaration.keyword
    step.keyword = keyword
    if isinstance(declaration, d.ConstantDeclaration):
        constant = constants.elaborate_constant(development, declaration)
        restrict(state, step, constant, keyword == "clause")
        add_constant(state, step, constant, declaration.name, declaration.type, keyword == "clause")
    elif isinstance(declaration, d.ModeDeclaration):
        add_claim(state, step, claims.declare_modes(facts, declaration))
    elif isinstance(declaration, d.WorldsDeclaration):
        lifts = development.lifts
        claim = claims.declare_worlds(facts, declaration)
        for repeated in claims.claims_to_repeat(facts, claim) if development.lifts > lifts else []:
            add_claim(state, step, repeated)
        add_claim(state, step, claim)
    elif isinstance(declaration, d.OrderDeclaration):
        claim = claims.declare_order(facts, declaration)
        renewal = claims.renew_worlds(facts, claim) if keyword == "total" else None
        if renewal is not None:
            if not state.options.twelf_compat:
                development.freezing.freeze(renewal.families, step.span)
            add_claim(state, step, renewal)
        add_claim(state, step, claim)
    elif isinstance(declaration, d.ReducesDeclaration):
        add_claim(state, step, claims.declare_reduction(facts, declaration))
    elif isinstance(declaration, d.BlockDeclaration):
        telescope = constants.declare_block(development, declaration)
        if telescope is not None:
            step.jobs.append(KernelJob(development, step.span, telescope))
    elif isinstance(declaration, d.FixityDeclaration):
        name_directives.declare_fixity(development, declaration)
    elif isinstance(declaration, d.NamePreference):
        name_directives.declare_names(development, declaration)
    elif isinstance(declaration, d.TheoremDeclaration):
        family, blocks = constants.elaborate_theorem(development, declaration)
        add_constant(state, step, family, declaration.name, None, False)
        facts.modes.set(family, theorem_mode(family, declaration.inputs, step.span))
        if blocks:
            facts.contexts.set(family, facts.world(blocks))
    elif isinstance(declaration, d.ProveDeclaration):
        from lfpy.loader.prover_directives import declare_proof

        declare_proof(state, step, declaration)
    elif isinstance(declaration, d.AssertDeclaration):
        from lfpy.loader.prover_directives import declare_assertion

        declare_assertion(state, step, declaration)
    elif isinstance(declaration, d.NamesDeclaration) and keyword in ("freeze", "thaw", "subord"):
        _subordination(state, step, declaration)
    elif isinstance(declaration, d.ModuleDeclaration):
        from lfpy.loader.modules.directives import declare_module

        declare_module(state, step, declaration)
    elif isinstance(declaration, d.UnsupportedDeclaration):
        raise reject("unsupported", f"lfpy does not implement `%{keyword}`", step.span)
    else:
        from lfpy.loader.search_directives import declare_search

        declare_search(state, step, declaration)


def _subordination(state: State, step: Step, declaration: d.NamesDeclaration) -> None:
    development = state.development
    if step.keyword == "subord":
        name_directives.declare_subordination(development, declaration)
        return
    if step.keyword == "thaw":
        require_unsafe(state, step)
    step.families = name_directives.underlying_families(development, declaration.names)
    if step.keyword == "thaw":
        state.facts.thaw(step.families, step.span)
    else:
        development.freezing.freeze(step.families, step.span)

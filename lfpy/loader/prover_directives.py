"""`%prove`, `%establish` and `%assert`.

The search is not left as a job. The lemmas that it uses decide the families of its statement, and
so in which worlds, and for how long, the next search may use that.
"""

from __future__ import annotations

from collections.abc import Callable
from hashlib import blake2b
from typing import Final

from lfpy.development.limits import Limits
from lfpy.elaborate.failures import FollowOn
from lfpy.explain.coverage.false_theorems import counterexample
from lfpy.kernel.budget import Budget
from lfpy.kernel.journal import ALL
from lfpy.loader.jobs import ClaimJob
from lfpy.loader.past_searches import Outcome
from lfpy.loader.recording import require_unsafe
from lfpy.loader.state import State, Step
from lfpy.search.allowance import FLAG
from lfpy.syntax.declarations import AssertDeclaration, ProveDeclaration
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Span
from totality.conjectures import statements_for, to_assert, to_prove
from totality.facts import Conjecture, Facts
from totality.failures import NoProof
from totality.kernel.ledger import Ledger
from totality.kernel.proofs import Member, Proof, Strategy
from totality.kernel.statements import RefusedError, Statement

STEPS: Final = 20_000_000  # For one search. `--max-search-steps` changes it in proportion.
# Once a lemma is refused, every proof that needs it fails, and should not take long to.
STEPS_AFTER_REFUSAL: Final = 400_000


def declare_assertion(state: State, step: Step, declaration: AssertDeclaration) -> None:
    require_unsafe(state, step)
    group = to_assert(state.facts, declaration)
    _record(step, group, statements_for(state.facts, group, []), None)


def declare_proof(state: State, step: Step, declaration: ProveDeclaration) -> None:
    facts, journal = state.facts, state.development.journal
    group = to_prove(facts, declaration)
    journal.note(state, ALL)  # This one read stands for all of the search's.
    reads, journal.reads = journal.reads, None
    try:
        uses = _uses(state, step, group)
    except NoProof:
        if not step.is_trusted:
            raise
        step.is_excused, uses = True, None
    finally:
        journal.reads = reads
    _record(step, group, statements_for(facts, group, uses or []), uses)


def _record(
    step: Step, group: list[Conjecture], statements: list[Statement], uses: list[Statement] | None
) -> None:
    step.families = [member.mode.family for member in group]
    step.conjectures = dict(zip(statements, group, strict=True))
    step.uses = uses


def _uses(state: State, step: Step, group: list[Conjecture]) -> list[Statement]:
    """The lemmas of a proof that the kernel has checked. Raises `NoProof` if there is none."""
    lemmas, withdrawn = _lemmas(state)
    # A counterexample is far quicker to find than a search is to fail. But axioms may be false.
    has_axioms = state.options.twelf_compat or any(
        earlier.is_excused or earlier.keyword == "assert" for earlier in state.steps
    )
    lacks_lemma = any(s.is_lost and s.keyword in ("prove", "assert") for s in state.steps)
    past = state.options.past_searches if state.is_cached else None
    key = b"" if past is None else _key(state, step)
    outcome = None if past is None else past.get(key)
    is_refuted_first = outcome is None and not has_axioms
    if is_refuted_first:
        _refute(state.facts, group, withdrawn)
    if outcome is None:
        outcome = _search(state.facts, group, lemmas, STEPS_AFTER_REFUSAL if lacks_lemma else STEPS)
        if past is not None:
            past.add(key, outcome)
    positions, goals = outcome
    if positions is not None:
        return [lemmas[at] for at in positions]
    if not is_refuted_first:
        _refute(state.facts, group, withdrawn)
    if lacks_lemma:
        raise FollowOn()
    failure = NoProof([member.mode.family for member in group])
    failure.goals, failure.withdrawn = goals, withdrawn
    raise failure


def _refute(facts: Facts, group: list[Conjecture], withdrawn: list[Span]) -> None:
    for member in group:
        notes = counterexample(member.mode, facts, facts.development.limits.budget())
        if notes:
            failure = NoProof([member.mode.family])
            failure.counterexample, failure.withdrawn = notes, withdrawn
            raise failure


def _search(facts: Facts, group: list[Conjecture], lemmas: list[Statement], steps: int) -> Outcome:
    proof = checked_proof(facts, group, lemmas, lambda strategy: strategy, steps)
    if isinstance(proof, list):
        return None, proof
    return [at for at, lemma in enumerate(lemmas) if lemma in proof], []


def checked_proof(
    facts: Facts,
    group: list[Conjecture],
    lemmas: list[Statement],
    watch: Callable[[Strategy], Strategy],
    steps: int = STEPS,
) -> set[Statement] | list[str]:
    """The lemmas that a proof uses, or the goals that remain. `watch` may wrap each strategy."""
    from lfpy.prover.strategies import find_proof

    limits = facts.development.limits
    budget = Budget(steps * limits.search_steps // Limits().search_steps, FLAG, limits.poll)
    orders = [member.order for member in group]
    provisional = statements_for(facts, group, [])
    found = find_proof(facts, list(zip(provisional, orders, strict=True)), lemmas, budget)
    if isinstance(found, list):
        return found
    # In the order of the lemmas, so that a remembered search leaves the very same signature.
    uses = [lemma for lemma in lemmas if lemma in found.uses]
    statements = statements_for(facts, group, uses)
    strategies = map(watch, found.strategies(statements))
    members = [Member(*parts) for parts in zip(statements, orders, strategies, strict=True)]
    try:
        proof = Proof(members, facts.development.subordination, limits.budget())
        if not proof.uses.keys() <= set(uses):
            raise RefusedError("it calls what is not a lemma")
    except RefusedError as error:
        message = f"the proof kernel refuses the proof that was found: {error}"
        raise reject("prover", message, None) from None
    return set(uses)


def _lemmas(state: State) -> tuple[list[Statement], list[Span]]:
    """The statements that may be called, oldest first; and the directives of withdrawn lemmas.

    A `%total` is checked later. If it fails, the verdict's ledger enters nothing that uses it.
    """
    facts, subordination = state.facts, state.development.subordination
    ledger: Ledger[None] = Ledger(subordination)
    claimed: dict[Statement, Step] = {}
    for step in state.steps:
        for statement in _offered(facts, step):
            ledger.advance(step.age)
            ledger.assume(statement, None)
            claimed[statement] = step
    ledger.advance(len(subordination.growth))
    latest = {m.mode.family: s for step in claimed.values() for s, m in step.conjectures.items()}
    withdrawn = [claimed[s].span for s in latest.values() if s not in ledger.standing]
    return list(ledger.standing), withdrawn


def _offered(facts: Facts, step: Step) -> list[Statement]:
    if step.keyword == "assert" or (step.keyword == "prove" and step.uses is not None):
        return list(step.conjectures)
    job = step.jobs[-1] if step.keyword == "total" and step.jobs else None
    group = job.claim.group if isinstance(job, ClaimJob) else None
    if group is None:
        return []
    return [
        statement
        for family, statement in group.statements.items()
        if facts.total.get(family) is group and facts.withdrawn.get((family, group)) is None
    ]


def _key(state: State, step: Step) -> bytes:
    limits = state.options.limits
    history = [(earlier.span.text, earlier.is_lost) for earlier in state.steps]
    text = ascii([history, step.span.text, limits.steps, limits.search_steps])
    return blake2b(text.encode(), digest_size=16).digest()

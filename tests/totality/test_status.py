"""A theorem's status comes from the kernel's ledger, whatever else goes wrong."""

import pytest
from support import NAT, ROOT, load
from totality_cases import FALSE_CLAIMS, PRELUDE

import lfpy.explain.messages
from lfpy.loader.jobs import ClaimJob
from lfpy.running.stack import run_deep
from totality.failures import Unconfirmed
from totality.proving.confirmation import confirm

DOUBLE = """
double : nat -> nat -> type. %mode double +N -M.
- : double z z. - : double (s N) (s (s M)) <- double N M.
%worlds () (double _ _). %total N (double N _).
"""
SPIN = """
void : type. spin : nat -> void -> type. %mode spin +N -V.
- : spin N V <- dn N M <- spin M V. %worlds (b) (spin _ _). %total N (spin N _).
"""


def statuses(text, **flags):
    return {t.family.name: t.status for t in load(NAT + text, unsafe=True, **flags)[1].theorems}


@pytest.mark.parametrize("twelf_compat", [False, True])
def test_a_thawed_theorem_is_proved_again_under_either_flag(twelf_compat):
    text = DOUBLE + "%thaw double. - : double z (s z). %total N (double N _)."
    assert statuses(text, twelf_compat=twelf_compat) == {"double": "proved"}


def test_a_reduction_made_while_thawed_is_proved_again_in_the_world():
    text = """dn : nat -> nat -> type. %mode dn +A -B. %block b : block {d:{n} dn n n}.
    - : dn (s A) A. %worlds (b) (dn _ _). %thaw dn. %reduces B < A (dn A B).
    %trustme %total {} (dn _ _)."""
    assert statuses(text + SPIN)["spin"] == "failed"


def test_a_trusted_reduction_is_an_axiom_of_those_that_need_it():
    text = """dn : nat -> nat -> type. %mode dn +A -B. - : dn A A. %block b : block {x:nat}.
    %worlds (b) (dn _ _). %trustme %reduces B < A (dn A B). %total {} (dn _ _)."""
    assert statuses(text + SPIN) == {"dn": "proved", "spin": "trusted"}


def test_a_trusted_world_is_an_axiom_only_if_the_proof_needs_it():
    text = """void : type. key : type. none : key -> void -> type. %mode none +K -V.
    %worlds () (none _ _). %total {} (none _ _).
    get : void -> type. %mode get -V. %worlds () (get _). %thaw get.
    - : get V <- {k} none k V. %trustme %total {} (get _).
    idle : type. %mode idle. - : idle. - : idle <- {k} none k V.
    %trustme %worlds () (idle). %total {} (idle)."""
    assert statuses(text) == {"none": "proved", "get": "trusted", "idle": "proved"}


def test_a_failure_that_gets_no_words_is_still_an_error(monkeypatch):
    monkeypatch.setattr(lfpy.explain.messages, "explain", lambda *_: [])
    _, report = load(NAT + "p : nat -> type. %mode p +N. %worlds () (p _). %total {} (p _).")
    assert (report.ok, report.theorems[0].status) == (False, "failed")


def kernel_alone(text):
    """The families that the kernel proves with no other check, and all that are claimed."""
    session, _ = load(text, unsafe=True)
    state, proved, claimed = session.state, {}, []
    for job in [job for step in state.steps for job in step.jobs]:
        if isinstance(job, ClaimJob) and job.claim.kind == "total":
            state.development.journal.seek(job.position)
            claimed += [family.name for family in job.families]
            try:
                proof = run_deep(lambda job=job: confirm(state.facts, job.claim)).proof
            except Unconfirmed:
                continue
            if all(used in proved for used in proof.uses):
                proved.update(dict.fromkeys(proof.statements))
    return [statement.family.name for statement in proved], claimed


def false_theorems():
    """In each of these, the last `%total` is false."""
    yield from (PRELUDE + text for _, text in FALSE_CLAIMS if "%total" in text)
    for path in sorted((ROOT.parent / "shared/conformance/corpus/faults").glob("*.elf")):
        text = path.read_text("utf-8")
        if "\n%total" in text.replace(". %total", "\n%total") and "Right: accept" not in text:
            yield pytest.param(text, id=path.stem)


@pytest.mark.parametrize("text", list(false_theorems()))
def test_no_false_theorem_is_proved_with_every_hole_open(text):
    proved, claimed = kernel_alone(text)
    assert claimed[-1] not in proved
    report = load(text, unsafe=True, twelf_compat=True)[1]
    assert report.theorems[-1].status != "proved"

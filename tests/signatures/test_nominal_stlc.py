"""The lambda calculus is derived in the nominal logic, and its theorems need their rules."""

from pathlib import Path

import pytest
from signature_support import compiled_only, failing_after
from support import SIGNATURES

from lfpy.kernel.terms import App, Constant, Lam
from lfpy.loader.files import sources
from lfpy.loader.session import Session
from lfpy.running.stack import run_deep

FOLDER = "nominal-stlc"
pytestmark = compiled_only


@pytest.fixture(scope="module")
def constants():
    """By name, the constants of the folder's own files, but for the comparison in `stlc.elf`."""
    session = Session()
    run_deep(lambda: session.load_all(sources([str(SIGNATURES / FOLDER)])))
    assert session.errors == 0
    found = {}
    for step in session.state.steps:
        path = Path(step.span.source.path).resolve()
        if path.parent.name == FOLDER and path.name != "stlc.elf":
            found.update({constant.name: constant for constant in step.constants})
    return found


def used_by(constant):
    """The names of all constants in the derivation, with definitions followed."""
    names, seen, terms = set(), set(), [constant.definition]
    while terms:
        term = terms.pop()
        if id(term) in seen:
            continue
        seen.add(id(term))
        if isinstance(term, Lam):
            terms.append(term.body)
        elif isinstance(term, App):
            terms.extend(term.args)
            if isinstance(term.head, Constant):
                names.add(term.head.name)
                terms.append(term.head.definition)
    return names


def test_nothing_is_added_to_the_logic(constants):
    assert {"progress", "preservation"} <= set(constants)
    assert [name for name, constant in constants.items() if constant.definition is None] == []


@pytest.mark.parametrize("theorem", ["progress", "preservation"])
def test_a_theorem_is_closed_and_rests_on_the_logic(constants, theorem):
    # The scope is the only implicit argument: reconstruction left no atom or term open.
    assert constants[theorem].implicit == 1
    assert {"induction", "axiom-compare", "axiom-fresh", "by-solver"} <= used_by(constants[theorem])


def test_progress_fails_if_only_some_abstractions_are_values(constants, tmp_path):
    old, new = "holds (v === lam a e)", "holds (v === lam a (apply e e))"
    failing = failing_after(tmp_path, FOLDER, "calculus.elf", old, new)
    assert "value/lam" in failing & used_by(constants["progress"])


def test_preservation_fails_if_substitution_may_capture(constants, tmp_path):
    failing = failing_after(tmp_path, FOLDER, "calculus.elf", "b ## v /\\ ", "")
    assert "sub-cases" in failing & used_by(constants["sub-lemma"])
    assert "sub-lemma" in used_by(constants["preservation"])


def test_the_comparison_fails_if_a_step_exchanges_function_and_argument(tmp_path):
    old = "reduces (tm/apply E1 E2) (tm/apply E1 E2')"
    new = "reduces (tm/apply E2 E1) (tm/apply E1 E2')"
    failing = failing_after(tmp_path, FOLDER, "stlc.elf", old, new)
    assert {"apply-reduces", "lf-preservation"} <= failing

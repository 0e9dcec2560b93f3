"""The developments in `signatures/` are accepted, and their proofs have no clause to spare."""

import shutil
from pathlib import Path

import pytest
from signature_support import compiled_only
from support import SIGNATURES, lfpy

from lfpy.kernel.terms import family_of
from lfpy.loader.files import sources
from lfpy.loader.session import Session
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check, Plan
from lfpy.syntax.lexer import tokenize
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import PROVED

FOLDERS = sorted(path.parent.name for path in SIGNATURES.glob("*/sources.cfg"))


def loaded(folder):
    """A session that has elaborated `folder`, and verified nothing yet."""
    session = Session()
    run_deep(lambda: session.load_all(sources([str(folder)])))
    assert session.errors == 0
    return session


def proofs(steps, folder):
    """For each `%total` in the files of `folder` itself, its index and those of its clauses."""
    found = []
    for total, step in enumerate(steps):
        if step.keyword == "total" and Path(step.span.source.path).parent == folder:
            clauses = [
                index
                for index, earlier in enumerate(steps[:total])
                if any(family_of(new.type) in step.families for new in earlier.constants)
                and earlier.keyword == ""
            ]
            found.append((total, clauses))
    return found


def text_of(step):
    return step.span.source.text[step.span.start : step.span.end]


def test_the_index_lists_every_folder():
    index = (SIGNATURES / "README.md").read_text(encoding="utf-8")
    assert "mini-list" in FOLDERS
    assert [name for name in FOLDERS if f"({name}/README.md)" not in index] == []
    assert [name for name in FOLDERS if not (SIGNATURES / name / "README.md").exists()] == []


@pytest.mark.parametrize("name", FOLDERS)
def test_accepted_with_every_theorem_proved(name):
    session = Session()
    report = run_deep(lambda: Check(session, [str(SIGNATURES / name)], Plan()).run())
    assert [found.message for found in report.diagnostics] == []
    assert {theorem.status for theorem in report.theorems} == {PROVED}

    # A file that `sources.cfg` leaves out would go unchecked.
    checked = {Path(step.span.source.path) for step in session.state.steps}
    assert set((SIGNATURES / name).rglob("*.elf")) <= checked


@compiled_only
@pytest.mark.parametrize("name", FOLDERS)
def test_rejected_without_one_proof_clause(name, tmp_path):
    folder = shutil.copytree(SIGNATURES, tmp_path / "signatures") / name
    steps = loaded(folder).state.steps
    total, clauses = [proof for proof in proofs(steps, folder) if len(proof[1]) > 1][-1]
    span = steps[clauses[-1]].span
    text = span.source.text
    Path(span.source.path).write_text(text[: span.start] + text[span.end :], encoding="utf-8")

    result = lfpy("check", folder)
    output = result.stdout + result.stderr
    assert result.returncode == 1
    assert "error[coverage]" in output
    assert any(family.name in output for family in steps[total].families)


@compiled_only
@pytest.mark.parametrize("name", ["mini-list", "nat-fold", "pcf-machine", "system-f"])
def test_every_clause_of_every_theorem_is_needed(name):
    folder = SIGNATURES / name
    session = loaded(folder)
    steps = list(session.state.steps)
    tokens = {source: tokenize(source) for source in {step.span.source for step in steps}}

    def faults(start, first, total):
        """Go back to step `start`, load steps `first` to `total`, and verify the last."""
        session.roll_back(start)
        for step in steps[first : total + 1]:
            stream = tokens[step.span.source]
            session.load_declaration(stream, stream.starts.index(step.span.start))
        session.run_jobs(session.state.steps[-1].jobs)
        return {error.kind for error in assess(session.state).errors}

    def work():
        totals = {clause: total for total, clauses in proofs(steps, folder) for clause in clauses}
        assert totals
        spare, intact = [], set()
        # From last to first, so that all that is before a clause is still as it was loaded.
        for clause, total in sorted(totals.items(), reverse=True):
            if total not in intact:
                assert faults(clause, clause, total) == set(), text_of(steps[total])
                intact.add(total)
            if "coverage" not in faults(clause, clause + 1, total):
                spare.append(text_of(steps[clause]))
        assert spare == []

    run_deep(work)

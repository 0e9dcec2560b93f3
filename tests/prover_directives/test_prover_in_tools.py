"""The cache, the workers and the other commands, on files that use the prover."""

import json
import subprocess
import sys

import pytest
from support import NAT, lfpy, load

from lfpy.loader.configurations import Configuration, Member
from lfpy.loader.session import Session
from lfpy.loader.state import Options
from lfpy.lsp.hover import hover
from lfpy.lsp.project import Project
from lfpy.prover import strategies
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check, Plan
from lfpy.syntax.decoding import from_text
from lfpy.syntax.source import Source
from lfpy.verdicts.assessment import assess

RULES = f"""{NAT}
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
"""
RIGHT = "%theorem right : forall {N:nat} exists {D:plus N z N} true.\n"
PROOF = "%prove 3 N (right N _).\n"
USER = "%theorem again : forall {N:nat} exists {D:plus N z N} true. %prove 2 {} (again _ _).\n"
TEXT = RULES + RIGHT + PROOF + USER


def summary(report):
    told = [(found.message, found.notes) for found in report.diagnostics]
    return told, [(theorem.family.name, theorem.status) for theorem in report.theorems]


@pytest.fixture
def searches(monkeypatch):
    """The theorems that have been searched for."""
    names, find = [], strategies.find_proof

    def spy(facts, members, lemmas, budget):
        names.append(members[0][0].family.name)
        return find(facts, members, lemmas, budget)

    monkeypatch.setattr(strategies, "find_proof", spy)
    return names


def checked(folder, text, is_cached=True, jobs=1):
    (folder / "a.elf").write_text(text)
    options, plan = Options(), Plan(jobs, str(folder / "cache") if is_cached else "")
    options.limits.search_steps, plan.min_parallel = 500_000, 0
    return summary(run_deep(Check(Session(options), [str(folder / "a.elf")], plan).run))


def test_the_cache_spares_the_searches_before_an_edit(tmp_path, searches):
    first = checked(tmp_path, TEXT)
    assert first == ([], [("right", "proved"), ("again", "proved")])
    assert checked(tmp_path, TEXT + "other : type.") == first
    assert searches == ["right", "again"]
    grown = TEXT + "more : nat."
    assert checked(tmp_path, grown) == checked(tmp_path, grown, is_cached=False) != first


def test_the_cache_keeps_no_proof_past_an_edit_before_it(tmp_path):
    assert checked(tmp_path, TEXT)[0] == []
    edited = RULES + "more : nat.\n" + RIGHT + PROOF + USER
    assert checked(tmp_path, edited)[1] == [("right", "failed"), ("again", "failed")]


def test_the_cache_spares_a_failing_search(tmp_path, searches):
    text = RULES + RIGHT + "%prove 3 {} (right _ _)."
    first = checked(tmp_path, text)
    assert first[1] == [("right", "failed")]
    assert (checked(tmp_path, text), searches) == (first, ["right"])


def test_workers_confirm_the_totals_that_a_proof_uses(tmp_path):
    text = RULES + "%mode plus +M +N -P. %worlds () (plus _ _ _). %total M (plus M _ _)."
    text += "%theorem sum : forall {M} {N} exists {P} {D:plus M N P} true."
    text += "%prove 2 {} (sum _ _ _ _)."
    for _ in ("cold", "warm"):
        assert checked(tmp_path, text, jobs=2) == ([], [("plus", "proved"), ("sum", "proved")])


def test_rolling_back_takes_the_lemma_away():
    session, _ = load(RULES + RIGHT + PROOF, steps=500_000)
    session.roll_back(len(session.state.steps) - 1)
    run_deep(lambda: session.load(from_text("more.elf", USER)))
    assert summary(assess(session.state))[1] == [("again", "failed")]
    families = session.state.development.signature.families
    assert [family.name for family in families] == ["nat", "plus", "right", "again"]


def test_audit():
    text = TEXT + "%mode right +N +D. %theorem a : forallG (pi {x:nat}) true. %assert (a)."
    result = json.loads(lfpy("audit", "-", "--json", input=text).stdout)
    right, _, asserted = result["theorems"]
    assert (right["status"], right["directive"], right["such_that"]) == ("proved", "prove", "true")
    assert [variable["name"] for variable in right["exists"]] == ["D"]
    assert (asserted["status"], asserted["blocks"]) == ("trusted", ["a : block {x:nat}"])
    assert [found["text"] for found in asserted["rests_on"]] == ["%assert (a)."]
    assert result["ok"] is False


def test_audit_shows_the_proof():
    done = lfpy("audit", "-", "--proof", "right", input=TEXT)
    assert done.returncode == 0
    assert "by induction" in done.stdout
    assert "return plus/z" in done.stdout
    assert "call right N" in lfpy("audit", "-", "--proof", "again", input=TEXT).stdout


def test_diff_tells_a_total_from_a_proof_and_sees_the_world(tmp_path):
    def changes(old, new):
        (tmp_path / "old.elf").write_text(RULES + old)
        (tmp_path / "new.elf").write_text(RULES + new)
        done = lfpy("diff", "old.elf", "new.elf", "--json", cwd=tmp_path)
        return done.returncode, [c["aspect"] for c in json.loads(done.stdout)["changes"]]

    moded = "%mode plus +M +N -P. %worlds () (plus _ _ _)."
    total, proof = moded + "%total M (plus M _ _).", moded + "%prove 1 {} (plus _ _ _)."
    assert changes(total, proof) == (1, ["status"])
    assert changes(proof, proof) == (0, [])
    theorem = "%theorem a : {} true. %prove 1 {{}} (a)."
    assert changes(theorem.format("forallG (pi {x:nat})"), theorem.format("")) == (1, ["world"])


def test_graphs_and_pages_show_no_stand_in(tmp_path):
    (tmp_path / "a.elf").write_text(TEXT)

    def graph(kind):
        return json.loads(lfpy("graph", kind, "a.elf", "--json", cwd=tmp_path).stdout)

    labels = [node["label"] for node in graph("subordination")["nodes"]]
    assert labels == ["nat", "plus", "right", "again"]
    assert len(graph("theorems")["edges"]) == 1
    assert lfpy("doc", "a.elf", "-o", "site", cwd=tmp_path).returncode == 0
    assert "proved" in (tmp_path / "site" / "theorems.html").read_text("utf-8")


def test_the_twelf_server(tmp_path):
    (tmp_path / "a.elf").write_text(TEXT)
    commands = "set Prover.maxSplit 4\nset Prover.strategy RFS\nloadFile a.elf\nPrint.subord\n"
    server = [sys.executable, "-m", "lfpy.cli.twelf_server"]
    output = subprocess.check_output(server, input=commands, cwd=tmp_path, encoding="utf-8")
    assert "ABORT" not in output
    assert (output.count(PROOF), output.count("\nright |>")) == (1, 1)


def test_the_shell_tells_the_status():
    assert "right: proved" in lfpy("repl", input=RULES + RIGHT + PROOF).stdout


def test_the_editor_follows_edits(searches):
    project = Project(Configuration("", {"a": Member("a")}), Options())

    def standing(text):
        project.update({"a": Source("a", text)})
        project.release()
        while not project.is_loaded:
            project.advance()
        project.session.run_jobs()
        said = hover(project, project.files[0], text.index("right N _")).lines[-1]
        return said, [found.severity for found in project.diagnostics()]

    grown = "% not proved: a family under it has grown since"
    assert run_deep(lambda: standing(TEXT)) == ("% proved", [])
    assert run_deep(lambda: standing(TEXT + "more : nat.")) == (grown, ["warning", "warning"])
    assert run_deep(lambda: standing(TEXT)) == ("% proved", [])
    assert searches == ["right", "again"]


def test_trying_a_hint_leaves_the_theorems_as_they_were():
    report = load(RULES + RIGHT + "%prove 3 N (rihgt N _)." + PROOF + USER)[1]
    assert [error.help for error in report.errors] == [["did you mean `right`?"]]
    assert summary(report)[1] == [("right", "proved"), ("again", "proved")]

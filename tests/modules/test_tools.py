"""The cache, the workers, the editor and the commands, on a development with modules."""

import random
import subprocess
import sys

import pytest
from support import NAT, errors, lfpy

from lfpy.loader.configurations import Configuration, Member
from lfpy.loader.session import Session
from lfpy.loader.state import Options
from lfpy.lsp import outline, rename
from lfpy.lsp.project import Project
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check, Plan
from lfpy.syntax.layout import formatted
from lfpy.syntax.source import Source

TEXT = f"""{NAT}
%sig BITS = {{
  bit : type.
  o : bit.
  i : bit.
  size : nat.
  flip : bit -> bit -> type.
  flip/o : flip o i.
  flip/i : flip i o.
  %block free : block {{n:nat}}.
}}.
%struct A : BITS %where {{ size := s z. }}.
%struct B : {{
  %struct I = A.
  more : nat.
}}.
%open B.I.
%mode flip +X -Y.
%worlds (A.free) (flip _ _).
%total X (flip X _).
small : nat -> type.
%mode small +N.
small/z : small z.
small/s : small (s N).
small/m : small B.more.
%worlds () (small _).
%total N (small N).
"""
EDITS = [
    ("  i : bit.\n", "  i : bit. x : bit.\n"),
    ("  flip/i : flip i o.\n", ""),
    ("flip i o", "flip i X"),
    ("{n:nat}", "{n:bit}"),
    ("  more : nat.\n", "  more : nat. most : nat.\n"),
    ("size := s z.", ""),
]


def verdict(report):
    return [(e.kind, e.message) for e in report.errors], [t.status for t in report.theorems]


def checked(path, text, plan):
    path.write_text(text)
    check = Check(Session(), [str(path)], plan)
    return verdict(run_deep(check.run)), check.reused


@pytest.mark.parametrize(("old", "new"), EDITS)
def test_a_warm_cache_and_workers_see_an_edit_in_a_body(tmp_path, old, new):
    path, cached, shared = tmp_path / "bits.elf", Plan(1, str(tmp_path / "cache")), Plan(2)
    shared.min_parallel = 0
    assert checked(path, TEXT, cached)[0] == ([], ["proved", "proved"])
    cold, _ = checked(path, TEXT.replace(old, new), Plan())
    warm, reused = checked(path, TEXT.replace(old, new), cached)
    assert cold[0]
    assert reused
    assert cold == warm == checked(path, TEXT.replace(old, new), shared)[0]


def follow(project, text):
    project.update({"bits": Source("bits", text)})
    project.release()
    while not project.is_loaded:
        project.advance()
    project.session.run_jobs()
    found = [(d.span.start, d.kind, d.message) for d in project.diagnostics()]
    return found, sorted(project.development.scope.names.entries)


def new_project():
    return Project(Configuration("", {"bits": Member("bits")}), Options())


def test_edits_in_the_editor_leave_no_trace():
    chance = random.Random(0)
    pieces = ["", ".", "}", "}.", "{", "%.", "%include {", "%open A.", "%where", "y : nat.", ":="]

    def work():
        project = new_project()
        for _ in range(150):
            at = chance.randrange(len(TEXT))
            text = TEXT[:at] + chance.choice(pieces) + TEXT[at + chance.choice([0, 2, 30, 999]) :]
            for each in (text, TEXT):
                found = follow(project, each)
                assert found == follow(new_project(), each), text
                assert "internal" not in [kind for _, kind, _ in found[0]], text

    run_deep(work)


def test_the_outline_and_renaming():
    project = new_project()
    run_deep(lambda: follow(project, TEXT))
    file = project.files[0]
    symbols = list(outline.symbols(project, file))
    assert [symbol.name.text for symbol in symbols].count("bit") == 1
    assert all(s.whole.start <= s.name.start <= s.whole.end for s in symbols)
    places = rename.rename(project, file, TEXT.index("z : nat"), "zero")
    assert TEXT.index("z. }") in [place.start for place in places]
    for word in ("more :", "B.more", "flip +X"):
        with pytest.raises(rename.RefusedError, match="signature"):
            rename.rename(project, file, TEXT.index(word), "other")


def test_a_hint_is_tried_inside_a_body():
    [found] = errors(TEXT.replace("flip o i.", "filp o i."))[:1]
    assert [edit.text for edit in found.cure.edits] == ["flip"]


def test_formatting_keeps_a_body():
    text = "%sig S = {\n  %struct I : {  t:type. }.\n} %where { }.\n"
    assert formatted(text + "c:type.") == text + "c : type.\n"


@pytest.mark.parametrize(
    ("arguments", "typed", "expected"),
    [
        (["query", "{}", "-q", "flip o X"], "", "A.i"),
        (["audit", "{}"], "", "A.flip"),
        (["diff", "{}", "{}"], "", ""),
        (["graph", "theorems", "{}"], "", "A.flip"),
        (["doc", "{}", "-o", "site"], "", ""),
        (["prove", "{}"], "", ""),
        (["repl", "{}"], "%struct C : {\n t : type.\n c : t.\n}.\nX : C.t.\n", "X = C.c"),
    ],
)
def test_commands(tmp_path, arguments, typed, expected):
    (tmp_path / "bits.elf").write_text(TEXT)
    run = lfpy(*[word.format("bits.elf") for word in arguments], input=typed, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert expected in run.stdout


def test_prove_adds_the_missing_clause_of_a_copy(tmp_path):
    (tmp_path / "bits.elf").write_text(TEXT.replace("  flip/i : flip i o.\n", ""))
    assert lfpy("prove", "--write", tmp_path / "bits.elf").returncode == 0
    assert errors((tmp_path / "bits.elf").read_text()) == []


def test_the_twelf_server_leaves_a_body_in_which_a_load_failed(tmp_path):
    (tmp_path / "bad.elf").write_text(TEXT.replace("i : bit.", "i : bot."))
    (tmp_path / "bits.elf").write_text(TEXT)
    command = [sys.executable, "-c", "from lfpy.cli.twelf_server import main; main()"]
    typed = "set chatter 0\nloadFile bad.elf\nloadFile bits.elf\ndecl A.o\n"
    run = subprocess.run(command, input=typed, capture_output=True, text=True, cwd=tmp_path)
    assert run.stdout.count("%% ABORT %%") == 1
    assert "A.o : A.bit." in run.stdout


def test_a_missing_clause_gets_a_name_that_can_be_declared():
    [found] = errors(TEXT.replace("  flip/i : flip i o.\n", ""))
    assert found.clauses == ["flip/i : A.flip A.i _."]

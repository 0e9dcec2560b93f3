"""A project that has followed edits must agree with one that has loaded the last text afresh."""

import random

import pytest
from support import NAT, load

from lfpy.loader.configurations import Configuration, Finder, Member
from lfpy.loader.state import Options
from lfpy.lsp.project import Project
from lfpy.running.stack import run_deep
from lfpy.syntax.declarations import ConstantDeclaration
from lfpy.syntax.source import Source
from lfpy.syntax.surface import Binder, Name, children
from lfpy.view.names import Local, occurrences

TEXTS = {
    "first": f"""{NAT}
plus : nat -> nat -> nat -> type. %mode plus +M +N -P.
plus/z : plus z N N. % a comment
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
""",
    "second": """
& : nat -> nat -> type. %infix none 3 &.
%{ a block comment }% same : N & N.
right : {N} plus N z N -> type. %mode right +N -D.
- : right z plus/z.
- : right (s N) (plus/s D) <- right N D.
%worlds () (right _ _). %total N (right N _).
%abbrev twice : {f:nat -> nat} nat -> nat = [f] [s] f (f s).
h : ({z:nat} z & z) -> z & z -> {x} ({x} x & x) -> x & x -> type.
""",
}
PIECES = ["", ".", " ", "\n", "%{", "}%", "%.", "% ", '"', "(", "z", "c : nat.", "%sig", "%total"]


def project_of(keys):
    return Project(Configuration("", {key: Member(key) for key in keys}), Options())


def finish(project):
    while not project.is_loaded:
        project.advance()
    project.session.run_jobs()
    found = project.diagnostics()
    places = [(d.span.source.path, d.span.start, d.span.end, d.kind, d.message) for d in found]
    return places, [constant.name for constant in project.development.signature.constants]


@pytest.mark.parametrize("seed", range(4))
def test_edits_leave_no_trace(seed):
    chance = random.Random(seed)

    def work():
        project, texts = project_of(TEXTS), dict(TEXTS)
        for _ in range(60):
            key = chance.choice(list(TEXTS))
            text, at = texts[key], chance.randrange(len(texts[key]) + 1)
            edited = text[:at] + chance.choice(PIECES) + text[at + chance.choice([0, 0, 1, 30]) :]
            texts[key] = TEXTS[key] if chance.random() < 0.4 else edited
            buffers = {key: Source(key, text) for key, text in texts.items()}
            project.update(buffers)
            project.release()
            if chance.random() < 0.3:  # The next edit comes before the check has ended.
                for _ in range(chance.randrange(8)):
                    if not project.is_loaded:
                        project.advance()
                continue
            fresh = project_of(TEXTS)
            fresh.update(buffers)
            assert finish(project) == finish(fresh), texts

    run_deep(work)


def test_declarations_before_an_edit_are_not_checked_again():
    text = TEXTS["first"]
    project = project_of(["first"])
    project.update({"first": Source("first", text)})
    run_deep(lambda: finish(project))
    before = list(project.files[0].steps)
    project.update({"first": Source("first", text.replace("plus/s", "plus/succ"))})
    assert project.files[0].steps == before[:6]
    assert not project.session.pending_jobs()


def test_an_error_forgets_a_later_declaration_that_is_deleted():
    project = project_of(["first"])

    def message(text):
        project.update({"first": Source("first", text)})
        return run_deep(lambda: finish(project))[0][0][-1]

    start = "z : nat.\na : type.\nb : type.\n"
    assert message(start + "nat : type.\n") == "`nat` is used before it is declared"
    assert message(start) == "`nat` is not declared"


def test_names_mean_what_the_checker_takes_them_for():
    text = "".join(TEXTS.values())
    assert load(text)[1].ok
    expected = {}

    def observe(_, declaration):
        if isinstance(declaration, ConstantDeclaration):
            pending = [expr for expr in (declaration.type, declaration.body) if expr is not None]
            for expr in pending:
                pending += children(expr)
                if isinstance(expr, Name):
                    meaning = expr.meaning
                    expected[expr.start] = meaning.start if isinstance(meaning, Binder) else meaning

    project = project_of(["all"])
    project.session.observer = observe
    project.update({"all": Source("all", text)})
    run_deep(lambda: finish(project))
    file, found = project.files[0], {}
    for step in file.steps:
        for occurrence in occurrences(project.state, file.tokens, step):
            meaning = occurrence.meaning
            if isinstance(meaning, Local):
                meaning = meaning.start if meaning.is_bound else None
            found[occurrence.span.start] = meaning
    assert len(expected) > 50
    assert {start: found[start] for start in expected} == expected


def test_which_configuration_a_file_belongs_to(tmp_path):
    files = {
        "sources.cfg": "base.elf\npart/sources.cfg\nloose/a.elf\nown/a.elf",
        "part/sources.cfg": "a.elf",
        "own/sources.cfg": "a.elf\nb.elf",
        "own/test.cfg": "sources.cfg\ntest.elf",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    for file, configuration in {
        "part/a.elf": "sources.cfg",
        "loose/a.elf": "sources.cfg",
        "own/a.elf": "own/sources.cfg",
        "own/test.elf": "own/test.cfg",
        "own/unlisted.elf": "own/unlisted.elf",
    }.items():
        assert Finder({}).find(str(tmp_path / file)).path == str(tmp_path / configuration)

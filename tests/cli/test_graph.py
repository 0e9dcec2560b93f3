import json
import os
import shutil

import pytest
from support import NAT, lfpy

PLUS = """
plus : nat -> nat -> nat -> type. %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _). %total M (plus M _ _).
"""


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "a.elf").write_text(NAT + PLUS)
    return lambda kind, *more, **options: lfpy(
        "graph", kind, "a.elf", *more, cwd=tmp_path, **options
    )


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
@pytest.mark.parametrize(
    ("arguments", "file", "start"),
    [
        (["theorems"], "g.svg", b"<?xml"),
        (["coverage", "--family", "plus"], "g.PNG", b"\x89PNG"),
        (["derivation", "-q", "plus (s z) z N"], "g.pdf", b"%PDF"),
    ],
)
def test_the_suffix_chooses_the_format(graph, tmp_path, arguments, file, start):
    assert graph(*arguments, "-o", file).returncode == 0
    assert (tmp_path / file).read_bytes().startswith(start)


def test_only_dot_works_without_graphviz(graph, tmp_path):
    bare = {**os.environ, "PATH": str(tmp_path)}
    assert graph("subordination", "-o", "g.dot", env=bare).returncode == 0
    assert (tmp_path / "g.dot").read_text().startswith("digraph subordination {")
    (tmp_path / "g.svg").write_text("an earlier picture")
    result = graph("subordination", "-o", "g.svg", env=bare)
    assert result.returncode == 1
    assert "apt install graphviz" in result.stderr
    assert (tmp_path / "g.svg").read_text() == "an earlier picture"


def test_json(graph):
    result = graph("derivation", "-q", "plus (s (s z)) z N", "--depth", "1", "--json")
    data = json.loads(result.stdout)
    assert (data["ok"], data["kind"], data["diagnostics"]) == (True, "derivation", [])
    assert data["edges"] == [{"from": "n0", "to": "n1", "label": ""}]
    assert data["nodes"][1] == {
        "id": "n1",
        "label": "plus (s z) z (s z)",
        "status": "rule",
        "detail": "by plus/s",
        "hidden": 1,
    }


def test_a_rejected_development_is_drawn_all_the_same(graph, tmp_path):
    (tmp_path / "a.elf").write_text(NAT + PLUS.replace("plus/z : plus z N N.", ""))
    result = graph("coverage", "--family", "plus", "--focus", "missing")
    assert result.returncode == 1
    assert "error[coverage]" in result.stderr
    assert "plus z M1 _\\nmissing" in result.stdout
    assert "plus/s" not in result.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["coverage"], 2, "needs --family"),
        (["coverage", "--family", "pluss"], 2, "did you mean `plus`?"),
        (["theorems", "--focus", "nat"], 2, "no `nat` in this graph"),
        (["theorems", "-o", "a.elf"], 2, "must end in .dot"),
        (["derivation", "-q", "plus z z (s z)"], 1, "no solution"),
        (["derivation", "-q", "plus z z one"], 1, "error[type]"),
    ],
)
def test_mistakes_are_named(graph, arguments, status, message):
    result = graph(*arguments)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr

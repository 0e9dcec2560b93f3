import json
import re
import shlex
import shutil

import pytest
from support import NAT, ROOT, SIGNATURES, lfpy

EVEN = "even : nat -> type. even/z : even z. even/ss : even N -> even (s (s N)).\n"
ALL_EVEN = "f : {N} even N -> type. %mode f +N -E. f/z : f z even/z.\n"


@pytest.fixture
def refute(tmp_path):
    def run(text, *more):
        (tmp_path / "a.elf").write_text(NAT + text)
        return lfpy("refute", "a.elf", "--family", "f", "--seconds", 3600, *more, cwd=tmp_path)

    return run


def test_the_example_of_the_manual(tmp_path):
    page = (ROOT / "docs/refute.md").read_text("utf-8")
    _, echo, command, *shown = page.split("```console\n")[1].split("```")[0].splitlines()
    for name in ("mini-list", "library"):
        shutil.copytree(SIGNATURES / name, tmp_path / "wrong" / name)
    *_, rule, _, path = shlex.split(echo)
    with open(tmp_path / path, "a") as file:
        file.write(f"{rule}\n")
    result = lfpy(*shlex.split(command)[2:], "--seconds", 3600, cwd=tmp_path)
    printed = result.stdout.splitlines()
    assert result.returncode == 1
    assert printed[:-1] == shown[:-1]
    # How far the search has come by then depends on what the unifier counts as a step.
    assert re.sub(r"[\d,]+", "", printed[-1]) == re.sub(r"[\d,]+", "", shown[-1])


def test_json(refute):
    result = refute(EVEN + ALL_EVEN, "--json")
    assert result.returncode == 1
    assert json.loads(result.stdout) == {
        "ok": False,
        "verdict": "false",
        "counterexamples": [
            {
                "kind": "false",
                "size": 2,
                "inputs": [{"name": "N", "type": "nat", "value": "s z", "implicit": False}],
                "outputs": [{"name": "E", "type": "even (s z)", "value": None, "implicit": False}],
            }
        ],
        "inputs": 2,
        "undecided": 0,
        "complete_size": 1,
        "partial": False,
        "stopped": "found",
        "diagnostics": [],
    }


def test_without_a_counterexample_it_says_how_far_it_looked(refute):
    result = refute(
        "f : nat -> type. %mode f +N. - : f z. - : f (s N) <- f (s N).", "--max-size", 2
    )
    assert result.returncode == 0
    assert "Tried 2 inputs, up to size 2" in result.stdout
    assert "Undecided, because a search did not end: 1" in result.stdout


def test_a_refused_clause_of_the_proof_does_not_stop_it(refute):
    result = refute(EVEN + ALL_EVEN + "f/s : f (s N) E <- f N E.")
    assert result.returncode == 1
    assert "`f` is false" in result.stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EVEN + "even/1 : even (s zero).\n" + ALL_EVEN, "a refused declaration may be a rule"),
        (EVEN + "%freeze even. even/1 : even (s z).\n" + ALL_EVEN, "a refused declaration"),
        (EVEN + "%name even D\neven/1 : even (s z).\n" + ALL_EVEN, "a refused declaration"),
        ("f : nat -> type.", "has no `%mode`"),
        ("f : nat -> type. %mode f *N.", "mode `*`"),
        ("f : nat.", "not a type family"),
    ],
)
def test_it_refuses_where_a_finding_would_mislead(refute, text, message):
    result = refute(text)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr

"""`lfpy query`."""

import json

import pytest
from support import NAT, SIGNATURES, lfpy

PROGRAM = f"""{NAT}
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
loop : type. %tabled loop.
again : loop <- loop.
"""


@pytest.fixture
def query(tmp_path):
    path = tmp_path / "plus.elf"
    path.write_text(PROGRAM)
    return lambda goal, *flags: lfpy("query", path, "-q", goal, *flags)


def test_mini_list():
    files = [SIGNATURES / "mini-list" / name for name in ["syntax.elf", "evaluation.elf"]]
    done = lfpy("query", *files, "-q", "eval (eappend enil (econs ez enil)) V")
    assert (done.returncode, done.stdout) == (0, "V = vcons vz vnil\n")


def test_all_solutions_with_proofs(query):
    done = query("plus X Y (s z).", "--solutions", "all", "--proof")
    assert done.stdout.splitlines() == [
        *["solution 1", "  X = z", "  Y = s z", "  proof = plus/z"],
        *["solution 2", "  X = s z", "  Y = z", "  proof = plus/s plus/z"],
        "no more solutions",
    ]


def test_no_solution(query):
    done = query("plus (s z) z (s (s z))")
    assert done.returncode == 1
    assert done.stdout.startswith("no solution\n")
    assert "`plus z z (s z)`" in done.stdout


def test_trace(query):
    assert query("plus X z (s z)", "--trace").stdout.splitlines() == [
        "goal plus X z (s z)",
        "try plus/s",
        "  goal plus X1 z z",
        "  try plus/z",
        "  proved plus z z z",
        "proved plus (s z) z (s z)",
        "X = s z",
    ]


def test_json(query):
    result = json.loads(query("plus z (F z) z", "--json", "--trace", "--solutions", "2").stdout)
    assert result.pop("trace")[0] == {"event": "goal", "depth": 0, "text": "plus z (F z) z"}
    assert result == {
        "ok": True,
        "solutions": [{"bindings": {"F": "F"}, "proof": None, "constraints": ["F z = z"]}],
        "complete": True,
        "diagnostics": [],
    }


def test_a_limit_keeps_the_solutions_before_it(query):
    done = query("nat", "--solutions", "all", "--max-search-steps", "50", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["ok"], result["complete"]) == (1, False, False)
    assert result["solutions"]
    assert [error["kind"] for error in result["diagnostics"]] == ["limit"]


def test_tabled(query):
    assert query("loop", "--tabled").stdout == "no solution\n"


def test_an_error_in_the_query_points_into_it(query):
    done = query("plus zz z z")
    assert (done.returncode, done.stdout) == (1, "")
    assert "<query>:1:6" in done.stderr


def test_a_development_with_errors_is_not_run():
    done = lfpy("query", "-", "-q", "p", input="p : type. c : p. d : missing.")
    assert (done.returncode, done.stdout) == (1, "")
    assert "`missing`" in done.stderr
    assert "<query>" not in done.stderr


def test_a_refused_name_in_the_query_is_named():
    text = "t : type. p : t -> type. d : missing."
    done = lfpy("query", "-", "-q", "p d", "--json", input=text)
    found = json.loads(done.stdout)["diagnostics"][-1]
    assert (done.returncode, found["file"], found["column"]) == (1, "<query>", 3)
    assert found["message"] == "`d` cannot be used, since its declaration was refused"
    assert found["message"] in lfpy("query", "-", "-q", "p d", input=text).stderr


def test_usage(query):
    assert query("nat", "--solutions", "0").returncode == 2

import pickle

import pytest
from prove_samples import FALSE, NAT, clauses, completed, unproved

import lfpy

TEXT = NAT + unproved("f")


def test_it_returns_clauses_and_neither_prints_nor_forks(script, capfd):
    script["f"] = [lambda search: search.first_of is None and clauses("f")]
    proofs = lfpy.prove(text=TEXT)
    assert proofs
    assert proofs.clauses == tuple(clauses("f"))
    assert pickle.loads(pickle.dumps(proofs)) == proofs
    assert capfd.readouterr() == ("", "")


def test_it_writes_only_when_asked(script, tmp_path):
    script["f"] = [clauses("f")]
    path = tmp_path / "a.elf"
    path.write_text(TEXT)
    assert (lfpy.prove(path).written, path.read_text()) == ((), TEXT)
    assert lfpy.prove(path, write=True).written == (str(path),)
    assert path.read_text() == NAT + completed("f")


def test_failures_are_in_the_result(script):
    proofs = lfpy.prove(text=TEXT + FALSE + "two = s zz.", seconds=60)
    unfinished, false = proofs.attempts
    assert not proofs
    assert proofs.clauses == ()
    assert (unfinished.status, unfinished.goals) == ("exhausted", ("N : nat\nwanted",))
    assert "N = s z" in false.counterexample
    assert [found.kind for found in proofs.diagnostics] == ["type"]


def test_a_missing_file_is_in_the_result(tmp_path):
    assert [found.kind for found in lfpy.prove(tmp_path / "none.elf").diagnostics] == ["io"]


@pytest.mark.parametrize(
    ("keywords", "error"),
    [
        ({"family": "g"}, ValueError),
        ({"family": 3}, TypeError),
        ({"seconds": 0}, ValueError),
        ({"seconds": float("nan")}, ValueError),
        ({"seconds": "5"}, ValueError),
        ({"write": True}, ValueError),
    ],
)
def test_wrong_arguments(keywords, error):
    with pytest.raises(error):
        lfpy.prove(text=TEXT, **keywords)

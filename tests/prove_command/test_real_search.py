"""The installed command, with nothing scripted."""

import json

import pytest
from prove_samples import FALSE, NAT
from support import lfpy

PLUS_ZERO = """plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus M N P -> plus (s M) N (s P).

plus-zero : {N} plus N z N -> type.
%mode plus-zero +N -D.
%worlds () (plus-zero _ _).
%total N (plus-zero N _).
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_what_is_written_passes_the_check(tmp_path, jobs):
    path = tmp_path / "a.elf"
    path.write_text(NAT + PLUS_ZERO)
    assert lfpy("check", path).returncode == 1
    result = lfpy("prove", path, "--write", "--seconds", 200, "--jobs", jobs)
    assert (result.returncode, result.stderr) == (0, "")
    assert lfpy("check", "--no-cache", path).returncode == 0


def test_a_false_theorem_read_from_standard_input():
    result = lfpy("prove", "-", "--json", input=NAT + FALSE)
    assert result.returncode == 1
    assert [theorem["status"] for theorem in json.loads(result.stdout)["theorems"]] == ["false"]

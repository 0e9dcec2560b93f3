"""Each main lemma of `signatures/library` loses its proof when one rule is broken."""

import pytest
from signature_support import failing_after

import lfpy


@pytest.mark.parametrize(
    ("file", "old", "new", "lemma"),
    [
        # 0 and 2 are neither equal nor unequal.
        ("nat.elf", "nat-neq z (s N).", "nat-neq z (s z).", "nat-eq-decide"),
        # 0 is unequal to itself.
        ("nat.elf", "nat-neq z (s N).", "nat-neq z N.", "nat-neq-irrefl"),
        # 0 and 2 are in no order.
        ("order.elf", "lt z (s N).", "lt z (s z).", "nat-compare"),
        # 0 < 1 and 1 < 2, but not 0 < 2.
        ("order.elf", "lt z (s N).", "lt z (s z).", "lt-trans"),
        # Each number is at most every other.
        ("order.elf", "leq z N.", "leq M N.", "leq-antisym"),
        # The sum of m and n is 2m + n.
        ("plus.elf", "plus (s M) N (s K)\n", "plus (s M) N (s (s K))\n", "plus-comm"),
        ("plus.elf", "plus (s M) N (s K)\n", "plus (s M) N (s (s K))\n", "plus-assoc"),
    ],
)
def test_a_lemma_that_is_made_false_is_rejected(tmp_path, file, old, new, lemma):
    assert failing_after(tmp_path, "library", file, old, new)
    # The library's clauses are all called `-`, so only the report says whose proof it was.
    theorems = lfpy.check(tmp_path / "signatures" / "library").theorems
    assert {theorem.name: theorem.status for theorem in theorems}[lemma] == "failed"

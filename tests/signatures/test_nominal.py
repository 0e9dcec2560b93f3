"""Each main result of `signatures/nominal` fails once a changed rule makes it false."""

import pytest
from signature_support import failing_after

# The file and the change to it, and the declarations that fail.
BREAKS = {
    "each constraint has an answer": (
        ("model.elf", "means _ (sym N) (leaf (symbol N))", "means _ (sym z) (leaf (symbol z))"),
        {"means"},
    ),
    "each constraint has only one answer": (
        ("model.elf", "decide/equal : ", "decide/wrong : decide _ (_ == _) true.\ndecide/equal : "),
        {"decide"},
    ),
    "only a symbol has the shape of a symbol": (
        ("trees.elf", "erase (leaf (free _)) blank", "erase (leaf (free N)) (leaf (symbol N))"),
        {"shape-of-symbol"},
    ),
    "a dangling index is captured": (
        (
            "trees.elf",
            "bind-if true Depth _ (bound Depth)",
            "bind-if true Depth _ (bound (s Depth))",
        ),
        {"dangling-true"},
    ),
    "Nat and PlusEq have a kind": (
        (
            "solver.elf",
            "show/right : show D (smaller S1 (s-app _ S2))",
            "show/right : show D (smaller S1 (s-app S2 _))",
        ),
        {"nat-decreases", "plus-decreases"},
    ),
    "1 is a number": (
        ("solver.elf", "show _ (equal (sym N) (sym N))", "show _ (equal (sym z) (sym z))"),
        {"one-equal"},
    ),
}


@pytest.mark.parametrize("result", BREAKS)
def test_a_wrong_rule_breaks_the_result(result, tmp_path):
    change, failing = BREAKS[result]
    assert failing <= failing_after(tmp_path, "nominal", *change)

"""The nominal solver's soundness proof fails once a changed rule makes the solver unsound."""

import pytest
from signature_support import failing_after
from support import lfpy

# The file and the change to it; the part of the proof that fails; and assumptions and a goal that
# the solver then derives, though the valuation `sample` refutes them.
BREAKS = {
    "the goal a # (a1 a2)t, as printed": (
        (
            "solver.elf",
            "D (fresh A2 T')\n  <- solve (agree (id @ N) A2 , none) D (fresh A1 T').",
            "D (fresh A1 T')\n  <- solve (agree (id @ N) A2 , none) D (fresh A2 T').",
        ),
        "show-sound",
        ("nil & a # atm b", "a # atm (swap a b id @ s z)"),
    ),
    "a bound on X is not compared with the goal": (
        (
            "solver.elf",
            "X S2\n  <- show D (similar S1 S2).",
            "X S2\n  <- show D (similar S2 S2).",
        ),
        "show-sound",
        ("nil & y < x", "x < x"),
    ),
    "the assumption a # b.t, as printed": (
        ("solver.elf", "solve (agree (id @ N) A , G)", "solve (differ (id @ N) A , G)"),
        "assume-sound/fresh-abs",
        ("nil & a # abs a (atm a)", "b # atm b"),
    ),
    "a binder is renamed without a fresh atom": (
        ("solver.elf", "show D (fresh A1 (abs A2 T2))", "show D (fresh A2 (abs A2 T2))"),
        "show-sound",
        ("nil", "abs a (atm b) == abs b (atm a)"),
    ),
    "the store records the wrong variable": (
        (
            "solver.elf",
            "(fresh (id @ N) (var id X) , Fresh)",
            "(fresh (id @ N) (var id z) , Fresh)",
        ),
        "assume-sound",
        ("nil & a # y", "a # x"),
    ),
    "a substitution replaces every variable": (
        ("solver-constraints.elf", "(replace Y _) X (var id X)", "(replace Y T) X T"),
        "sub-var-means",
        ("nil & y == sym z", "x == sym z"),
    ),
    "a variable occurs in a symbol": (
        ("solver-store.elf", "occurs _ _ (s-sym _) false", "occurs _ _ (s-sym _) true"),
        "occurs-smaller",
        ("nil & y == sym z", "b # atm b"),
    ),
    "a dangling index counts as closed": (
        ("trees.elf", "in-range z (s _)", "in-range z _"),
        "in-range-irrefl",
        ("nil & abs a w == abs a (atm a)", "w == atm a"),
    ),
}

COUNTEREXAMPLE = """
%abbrev a = id @ z.
%abbrev b = id @ s z.
%abbrev x = var id z.
%abbrev y = var id (s z).
%abbrev w = var id (s (s z)).
%abbrev sample = valued themselves
  (next-tree (pair (leaf (free z)) (leaf (symbol z)))
    (next-tree (leaf (symbol z)) (next-tree {w} symbol-0))).

%solve derived : {assumptions} |= {goal}.
%solve is-closed : locally-closed sample.
%solve is-true : satisfies sample ({assumptions}).
%solve is-false : decide sample ({goal}) false.
"""


@pytest.mark.parametrize("name", BREAKS)
def test_an_unsound_rule_breaks_the_proof(name, tmp_path):
    (file, old, new), failing, (assumptions, goal) = BREAKS[name]
    assert failing in failing_after(tmp_path, "nominal-soundness", f"../nominal/{file}", old, new)

    # The proof must fail because the theorem is now false.
    folder = tmp_path / "signatures" / "nominal-soundness"
    w = "blank" if "dangling" in name else "(leaf (free z))"
    text = COUNTEREXAMPLE.format(assumptions=assumptions, goal=goal, w=w)
    (folder / "counterexample.elf").write_text(text, encoding="utf-8")
    config = folder / "sources.cfg"
    system = [line for line in config.read_text(encoding="utf-8").splitlines() if "../" in line]
    config.write_text("\n".join([*system, "counterexample.elf\n"]), encoding="utf-8")
    result = lfpy("check", folder)
    assert result.returncode == 0, result.stdout + result.stderr

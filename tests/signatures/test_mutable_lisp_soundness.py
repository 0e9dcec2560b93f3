"""The soundness proof of the Lisp rules fails once a changed rule is unsound."""

import pytest
from signature_support import failing_after
from support import lfpy

FOLDER = "mutable-lisp-soundness"

# Variables 0 and 1 both denote the one cell, which holds Nil twice.
PRELUDE = """
%abbrev x = var z.
%abbrev y = var (s z).
%abbrev start = [e] desc e (loc z ; loc z ; empty) (mem (nil-value ; empty) (nil-value ; empty)).
%abbrev nil-is-no-cell : S |- cell ($ nil) ~= $ nil
  = S-ii atom-not-cell (S-i last translates/not-cell).
"""


def differ(constraints, left, right, derivation):
    """A derived equivalence whose sides return T and Nil, in a model of `constraints`."""
    return f"""
derived : {constraints} |- {left} ~= {right} = {derivation}.
%solve left : eval end (start ({left})) true-value _.
%solve right : eval end (start ({right})) nil-value _.
"""


def returns(expression, derivation):
    """An expression that is derived undefined, and has a value."""
    return f"""
derived : no-constraint |- diverges ({expression}) = {derivation}.
%solve run : eval end (start ({expression})) _ _.
"""


ALIASED = "no-constraint & is-cell x & has first y nil"
SET_X = "seq (setcar ($ x) ($ true))"
ALIAS_MODEL = """(satisfies/more
  (satisfies/more satisfies/none
    (holds/cell (means/variable number/var assigns/always) (contents/car lookup/here)))
  (holds/has (means/variable number/var assigns/always) means/atom (contents/car lookup/here))
  : satisfies (always (loc z)) (mem (nil-value ; empty) (nil-value ; empty)) _)"""

# The file and the change to it, the part of the proof that fails, and what is then derivable.
BREAKS = {
    "(set.vii) allows an alias": (
        ("constraints.elf", "-> S |= X != Y -> unaliased", "-> S |= X == X -> unaliased"),
        "sat-write/same",
        differ(
            f"{ALIASED} & has first x nil",
            f"{SET_X} (car ($ y))",
            f"{SET_X} ($ nil)",
            f"""set-vii (given (earlier last))
              (lacks/if {ALIAS_MODEL} (unaliased/same (unaliased/cell unaliased/none) reflexive))
              (S-i (earlier last) translates/has)""",
        ),
    ),
    "garbage may set an old cell": (
        ("rules.elf", "-> fills (also Zs Z) E G.", "-> fills (also Zs _) E G."),
        "skip-fills",
        differ(
            "no-constraint",
            f"let new-cell ([c] {SET_X} (seq (setcdr ($ x) ($ nil)) (car ($ x))))",
            "car ($ x)",
            "G-i (garbage/new [c] garbage/fill (fills/more fills/none))",
        ),
    ),
    "(eq.i) takes the wrong answer": (
        ("rules.elf", "($ Y) ~= $ true -> S |- $ X", "($ Y) ~= $ nil -> S |- $ X"),
        "translate/eq-i",
        differ(
            "no-constraint",
            "$ true",
            "$ nil",
            "eq-i (S-ii (atoms-differ nat-neq/sz) (S-i last translates/differ))",
        ),
    ),
    "(D.iv) tests the wrong operand": (
        ("rules.elf", "D-iv : S |- cell ($ X)", "D-iv : S |- cell ($ Y)"),
        "translate",
        returns("setcar ($ x) ($ nil)", "D-iv nil-is-no-cell"),
    ),
    "a new rule pushes divergence through any context": (
        (
            "rules.elf",
            "R-ii :",
            "CI : {C:exp -> exp} S |- diverges E -> S |- diverges (C E).\nR-ii :",
        ),
        "translate",
        returns(
            "if ($ nil) (car ($ nil)) ($ true)",
            "CI ([h] if ($ nil) h ($ true)) (D-iii nil-is-no-cell)",
        ),
    ),
    "the semantics takes Nil for true": (
        ("reduction.elf", "branch nil-value _ E E.", "branch nil-value E _ E."),
        "mirror-branch",
        differ("no-constraint", "if ($ nil) ($ true) ($ nil)", "$ nil", "if-ii"),
    ),
}


@pytest.mark.parametrize("name", BREAKS)
def test_an_unsound_rule_breaks_the_proof(name, tmp_path):
    (file, old, new), failing, counterexample = BREAKS[name]
    assert failing in failing_after(tmp_path, FOLDER, f"../mutable-lisp/{file}", old, new)

    # The proof must fail because the theorem is now false.
    folder = tmp_path / "signatures" / FOLDER
    (folder / "counterexample.elf").write_text(PRELUDE + counterexample, encoding="utf-8")
    system = ["syntax", "memory", "contexts", "reduction", "constraints", "rules"]
    files = ["../library/void", "../library/nat", *(f"../mutable-lisp/{part}" for part in system)]
    listing = "".join(f"{path}.elf\n" for path in [*files, "counterexample"])
    (folder / "sources.cfg").write_text(listing, encoding="utf-8")
    result = lfpy("check", folder)
    assert result.returncode == 0, result.stdout + result.stderr

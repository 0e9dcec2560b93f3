import pytest
from support import NAT, load

from lfpy.analysis.changes import compare_developments
from lfpy.analysis.claim_changes import Loaded
from lfpy.running.stack import run_deep

A = f"""{NAT}
%block var : block {{x:nat}}.
same : nat -> nat -> type.
same/z : same z z.
same/s : same M N -> same (s M) (s N).
sym : same M N -> same N M -> type.
%mode sym +D -E.
- : sym same/z same/z.
- : sym (same/s D) (same/s E) <- sym D E.
%worlds () (sym _ _).
%total D (sym D _).
"""


def compare(a, b):
    sides = [load(text, unsafe=True) for text in (a, b)]
    loaded = [Loaded(session.state, report) for session, report in sides]
    return run_deep(lambda: compare_developments(*loaded))


def changes(a, b):
    return [(c.name, c.what, c.aspect, c.is_breaking) for c in compare(a, b).changes]


def edit(old, new):
    assert old in A
    return A.replace(old, new)


def test_names_of_variables_and_clauses_and_their_order_do_not_count():
    b = edit("same M N -> same (s M) (s N)", "same (s A) (s B) % layout\n  <- same A B")
    b = b.replace("- : sym same/z same/z.", "").replace(
        "%worlds", "z! : sym same/z same/z. %worlds"
    )
    result = compare(A, b)
    assert result.changes == []
    assert result.same == {"family": 2, "rule": 4, "theorem": 1, "proof": 2}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("<- sym D E.", "<- sym D E <- sym D _.", [("-", "proof", "declaration", False)] * 2),
        ("%worlds ()", "%worlds (var)", [("sym", "theorem", "world", True)]),
        ("+D -E.", "+D +E.", [("sym", "theorem", "mode", True)]),
        ("%total D (sym D _).", "", [("sym", "theorem", "status", True)]),
        ("%total D (sym D _).", "%trustme %total {} (sym _ _).",
         [("sym", "theorem", "status", True)]),
        ("z : nat.", "z : nat. w : nat.", [("w", "rule", "declaration", True)]),
        ("z : nat.", "z : nat. t : type.", [("t", "family", "declaration", False)]),
        ("same/z : ", "%mode same +M -N. same/z : ", [("same", "family", "mode", False)]),
    ],
)  # fmt: skip
def test_one_edit(old, new, expected):
    assert changes(A, edit(old, new)) == expected


def test_a_changed_rule_affects_the_theorems_about_it():
    result = compare(A, edit("same z z", "same (s z) (s z)"))
    assert [(c.name, c.aspect) for c in result.changes if c.is_breaking] == [("same/z", "type")]
    assert result.affected == ["sym"]


def test_a_weaker_statement_is_no_change_of_proof():
    b = edit("same N M -> type", "same M N -> type")
    assert ("sym", "theorem", "type", True) in changes(A, b)


def test_finishing_an_exercise_breaks_nothing():
    unfinished = edit("- : sym same/z same/z.", "")
    unclaimed = unfinished.replace("%total D (sym D _).", "")
    for a, what in [(unfinished, "theorem"), (unclaimed, "family")]:
        expected = [("sym", what, "status", False), ("-", "proof", "declaration", False)]
        assert changes(a, A) == expected


def test_the_clauses_of_a_total_family_are_rules_once_a_statement_depends_on_them():
    def text(value, rest):
        claims = "%worlds () (f _). %total {} (f _)."
        return f"{NAT} f : nat -> type. %mode f -N. c : f {value}. {claims} {rest}"

    for rest, what in [
        ("", "proof"),
        ("t : f N -> type.", "rule"),
        ("g : nat -> type. - : g N <- f N. t : g N -> type.", "rule"),
    ]:
        assert changes(text("z", rest), text("(s z)", rest)) == [
            ("c", what, "type", what == "rule")
        ]


def test_definitions_count_by_what_they_stand_for():
    a = f"{NAT} p : nat -> type. one = s z. c : p one."
    assert changes(a, a.replace("p one", "p (s z)")) == []
    assert changes(a, a.replace("= s z", "= s (s z)")) == [
        ("one", "definition", "definition", True),
        ("c", "rule", "type", True),
    ]


def test_a_shadowed_family_is_not_its_namesake():
    a = "t : type. %abbrev old = t. t : type. u : type. c : t -> u."
    assert changes(a, a) == []
    assert changes(a, a.replace("c : t", "c : old")) == [("c", "rule", "type", True)]


def test_implicit_arguments_and_blocks_may_be_reordered():
    def text(implicit, some, world):
        return f"""{NAT} q : nat -> nat -> type.
        %theorem t : forall* {implicit} forall {{D:q M N}} true.  - : t (D : q z (s z)).
        %block b : some {some} block {{d:q M N}}.  %block c : block {{x:nat}}.
        %worlds ({world}) (t _)."""

    a = text("{M} {N}", "{M} {N}", "b | c")
    assert changes(a, text("{N} {M}", "{N} {M}", "c | b")) == []
    assert changes(a, text("{M} {N}", "{M} {N}", "c")) == [("t", "family", "world", True)]


@pytest.mark.parametrize(
    ("claim", "aspect"),
    [
        ("%unique f +M -1N.", "unique"),
        ("%covers f +M -N.", "covers"),
        ("%reduces N <= M (f M N).", "reduces"),
    ],
)
def test_a_dropped_claim_is_breaking(claim, aspect):
    text = f"{NAT} f : nat -> nat -> type. %mode f +M -N. - : f N N. %worlds () (f _ _). "
    assert changes(text + claim, text + claim) == []
    assert changes(text + claim, text) == [("f", "family", aspect, True)]
    assert changes(text, text + claim) == [("f", "family", aspect, False)]


def test_a_change_in_implicit_arguments_alone_is_shown():
    a = f"{NAT} p : nat -> type. d : p N. r : p N -> type. c : r (d : p z)."
    (change,) = compare(a, a.replace("p z", "p (s z)")).changes
    assert (change.before.text, change.after.text) == ("c : r z (d z).", "c : r (s z) (d (s z)).")


def test_a_constraint_domain_is_not_a_family_of_the_same_name():
    assert changes("string : type.", "%use equality/strings.") == [
        ("string", "family", "type", True)
    ]


def test_arithmetic_counts_by_its_value():
    def text(sum):
        return f"%use equality/rationals. p : rational -> rational -> type. c : p X ({sum})."

    assert changes(text("X + 2 * Y"), text("Z + X + Z")) == []
    assert changes(text("X + 2 * Y"), text("2 * X + Y")) == [("c", "rule", "type", True)]

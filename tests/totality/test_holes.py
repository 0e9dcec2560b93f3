"""False claims that Twelf accepts. Each is refused, and `twelf_compat` makes that a warning."""

import pytest
from support import load
from totality_cases import FALSE_CLAIMS, KERNEL, LOOP, PRELUDE, UNIQUE

from lfpy.explain.claims.twelf_faults import excuse
from lfpy.loader.state import Options
from lfpy.verdicts.report import PROVED
from totality.failures import Unconfirmed
from totality.holes import Hole


def test_every_hole_has_a_case():
    assert {hole for hole, _ in FALSE_CLAIMS} == {KERNEL, *Hole}


@pytest.mark.parametrize(("hole", "text"), FALSE_CLAIMS)
def test_is_refused_and_says_why_twelf_is_wrong(hole, text):
    error = load(PRELUDE + text, unsafe=True)[1].errors[0]
    assert isinstance(error.cause, Unconfirmed) if hole is KERNEL else excuse(hole) in error.notes


@pytest.mark.parametrize(("hole", "text"), FALSE_CLAIMS)
def test_twelf_compat_only_warns_but_proves_nothing_by_it(hole, text):
    _, report = load(PRELUDE + text, unsafe=True, twelf_compat=True)
    assert report.ok
    assert {found.severity for found in report.diagnostics} == {"warning"}
    assert not report.theorems or any(theorem.status != PROVED for theorem in report.theorems)


def test_twelf_compat_excuses_nothing_else():
    text = LOOP + "- : spin N <- spin N. %terminates N (spin N). "
    assert not load(PRELUDE + text, twelf_compat=True)[1].ok


@pytest.mark.parametrize(
    "text",
    [
        # A variable without a value is harmless if its type has a term.
        "tag : nat -> type. %mode tag +N. ok : type. %mode ok. - : ok. t : type. %mode t. "
        "- : t <- (tag _ -> ok). %block b : some {n} block {d:tag n}. %worlds (b) (ok) (t). "
        "%total {} (ok). %total {} (t).",
        # Twelf needs its wrong use of `%unique` here, but further splits show the case empty.
        "up : nat -> nat -> type. u0 : up z (s z). u1 : up N M -> up (s N) (s M). "
        "ev : nat -> nat -> type. e0 : ev z (s z). e1 : up M K -> ev N M -> ev (s N) K. "
        "%worlds () (up _ _) (ev _ _). %unique up +A -1B. %unique ev +A -1B. "
        "t : ev N M -> ev N (s K) -> type. %mode t +D -E. - : t D D. "
        "%worlds () (t _ _). %total {} (t _ _).",
        # An argument of another type cannot be what a smaller term equals.
        "lt : nat -> type. l : {n} lt n. no : void -> lt A -> lt B -> type. "
        "%reduces X < Y (no _ X Y). t : void -> lt A -> lt B -> type. "
        "- : t V D (l N) <- no V D (l N). %reduces X < Y (t _ X Y).",
        # A `%clause` may come late if it keeps to the order.
        LOOP + "up : spin (s N) <- spin N. %terminates N (spin N). "
        "%clause up2 : spin N -> spin (s (s N)) = [d] up (up d).",
        # A `some` variable that occurs in the input is there, so `%unique` applies to it.
        UNIQUE + "at : is z (s z) -> type. %block b : some {d} block {a:at d}. "
        "q : is z z -> at D -> void -> type. %mode q +E +A -V. "
        "%worlds (b) (q _ _ _). %total {} (q _ _ _).",
        # No instance of the block exists, since each `some` variable that it mentions has a value.
        "r : (void -> nat) -> type. t : nat -> type. "
        "%block b : some {f:void -> nat} {e:void} block {c:r f} {d:t (f e)}. "
        "q : t N -> void -> type. %mode q +D -V. %worlds (b) (q _ _). %total {} (q _ _).",
        # A family strictly below another is smaller, whatever the terms.
        "c : ((nat -> nat) -> nat) -> key. get : key -> ((nat -> nat) -> nat) -> type. "
        "- : get (c F) F. %reduces F < K (get K F). r : key -> (nat -> nat) -> nat -> type. "
        "- : r K G (F G) <- get K F. %reduces M < K (r K _ M).",
        # A split may solve a `some` function, and so leave a variable of the block's clause bare.
        "at : (nat -> nat) -> type. is : (nat -> nat) -> type. it : is [n] n. "
        "t : at F -> is F -> nat -> type. %mode t +A +I +N. "
        "%block b : some {f} block {a:at f} {c:{i} {n} t a i (f n)}. "
        "%worlds (b) (t _ _ _). %total {} (t _ _ _).",
        # A witness may be large if its type leaves no choice.
        "len : nat -> type. l0 : len z. l1 : len N -> len (s N). tag : len N -> type. "
        "%mode tag +L. ok : type. %mode ok. - : ok. t : type. %mode t. "
        f"- : t <- (tag (L : len {'(s ' * 30}z{')' * 30}) -> ok). "
        "%block b : some {n} {l:len n} block {d:tag l}. %worlds (b) (ok) (t). "
        "%total {} (ok). %total {} (t).",
        # A witness may be a parameter of the block whose clause needs it.
        "tag : key -> type. %mode tag +K. ok : type. %mode ok. - : ok. %subord (tag ok). "
        "%block n : some {k} block {t:tag k}. %block v : block {k:key}. "
        "%worlds (n | v) (ok). %total {} (ok). t : key -> type. %mode t +K. "
        "%block b : block {k} {d:{j} t k <- (tag j -> ok)}. %worlds (b) (t _). %total {} (t _).",
        # A block's clause that no case needs may have a partial premise.
        "no : type. %mode no. %worlds () (no). %terminates {} (no). t : key -> type. %mode t +K. "
        "- : t K. %block b : block {k} {d:t k <- no}. %worlds (b) (t _). %total {} (t _).",
        # Its premise may return what only `%unique` shows to be the block's own value.
        "at : key -> nat -> type. %mode at +K -N. %block a : some {n} block {k} {d:at k n}. "
        "%worlds (a) (at _ _). %total {} (at _ _). %unique at +K -1N. t : key -> type. %mode t +K. "
        "%block b : some {n} block {k} {d:at k n} {e:t k <- at k n}. "
        "%worlds (b) (t _). %total {} (t _).",
        # A constant function is lower than one whose body is higher.
        "r : (nat -> nat) -> type. %mode r +F. - : r ([n] s (s n)) <- r ([n] s z). "
        "%terminates F (r F).",
        # A block may hold a proper clause.
        "id : nat -> nat -> type. %mode id +A -B. - : id A A. %worlds () (id _ _). "
        "%total {} (id _ _). at : key -> nat -> nat -> type. %mode at +K +A -B. "
        "%block b : block {k} {d:{a} {b} id a b -> at k a b}. %worlds (b) (at _ _ _). "
        "%total {} (at _ _ _).",
        # A `%unique` carries over to a world in which it still holds.
        "v : key -> nat -> type. %block b1 : block {k} {d:v k z}. "
        "%block b2 : block {k} {d:v k (s z)}. "
        "%worlds (b1) (v _ _). %unique v +K -1N. same : nat -> nat -> type. rf : same A A. "
        "u : v K A -> v K B -> same A B -> type. %mode u +P +Q -R. - : u P Q rf. "
        "%worlds (b1 | b2) (u _ _ _). %total {} (u _ _ _).",
    ],
)
def test_the_sound_rules_keep_true_claims(text):
    assert load(PRELUDE + text)[1].diagnostics == []


THAW = LOOP + "- : spin z. - : spin (s N). %worlds () (spin _). %total {} (spin _). %thaw nat. "


@pytest.mark.parametrize(
    ("added", "later", "kind"),
    [
        ("inf : nat. - : spin inf.", "", None),
        ("inf : nat.", "", "coverage"),
        ("- : spin (s N) <- {n} spin n.", "", "worlds"),
        ("", "inf : nat.", "freeze"),
    ],
)
def test_a_thawed_family_can_be_proved_total_again(added, later, kind):
    text = f"{PRELUDE} {THAW} {added} %total N (spin N). {later}"
    errors = load(text, unsafe=True)[1].errors
    assert [error.kind for error in errors[:1]] == ([kind] if kind else [])


def test_a_trusted_constant_puts_earlier_theorems_on_trust():
    text = PRELUDE + THAW.replace("%thaw nat.", "%trustme inf : nat.")
    assert [theorem.status for theorem in load(text, unsafe=True)[1].theorems] == ["trusted"]


@pytest.mark.parametrize(("unsafe", "expected"), [(False, ["freeze"]), (True, [])])
def test_freezing_can_be_turned_off_only_when_unsafe(unsafe, expected):
    options = Options(unsafe)
    options.auto_freeze = False
    text = PRELUDE + LOOP + "%terminates N (spin N). - : spin N <- spin N."
    assert [error.kind for error in load(text, options)[1].errors] == expected

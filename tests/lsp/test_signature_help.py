"""Signature help. In a text, `‸` is the cursor; in an answer, `«»` mark the active argument."""

import pytest
from cursor_support import at_cursor

from lfpy.lsp.signature_help import signature_at

BASE = """\
nat : type. z : nat. s : nat -> nat. fix : (nat -> nat) -> nat -> nat.
+ : nat -> nat -> nat. %infix left 5 +.
* : nat -> nat -> nat. %infix left 6 *.
^ : nat -> nat -> nat. %infix right 7 ^.
~ : nat -> nat. %prefix 8 ~. ! : nat -> nat. %postfix 9 !.
le : nat -> nat -> type. %mode le +M -N.
== : nat -> nat -> type. %infix none 1 ==.
refl : {n} le n n.
up : le M N -> le (s M) (s N) -> type. %mode up +D -E.
"""
LE_1, LE_2 = "le «+{M:nat}» -{N:nat} : type", "le +{M:nat} «-{N:nat}» : type"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a : le ‸", LE_1),
        ("a : le‸", LE_1),
        ("a : le z‸", LE_1),
        ("a : le z ‸", LE_2),
        ("a : le z % why\n ‸z.", LE_2),
        ("a : le (s z)‸ z.", LE_1),
        ("a : le (s z) ‸.", LE_2),
        ("a : le (s‸ z) z.", LE_1),
        ("a : le (s z ‸) z.", LE_1),
        ("a : le (s ‸", "s «(nat)» : nat"),
        ("a : le z z <- le _ ‸\nb : nat.", LE_2),
        ("a : le ‸ -> le z z.", LE_1),
        ("a : {d:le z ‸} le z z.", LE_2),
        ("a = fix ([x] ‸", "fix «(nat -> nat)» (nat) : nat"),
        ("a = fix ([x] s x) ‸", "fix (nat -> nat) «(nat)» : nat"),
        ("a = fix [s] s ‸", "fix «(nat -> nat)» (nat) : nat"),
        ("a = refl ‸", "refl «{n:nat}» : le n n"),
        ("a : up D ‸", "up +{D:le M N} «-{E:le (s M) (s N)}» : type"),
        ("a = z + ‸", "(nat) + «(nat)» : nat"),
        ("a = ‸z + z.", "«(nat)» + (nat) : nat"),
        ("a = z + ‸z * z.", "«(nat)» * (nat) : nat"),
        ("a = z * ‸z + z.", "(nat) * «(nat)» : nat"),
        ("a = z + ‸z + z.", "(nat) + «(nat)» : nat"),
        ("a = z ^ ‸z ^ z.", "«(nat)» ^ (nat) : nat"),
        ("a = z + s ‸", "s «(nat)» : nat"),
        ("a = ~ ‸", "~ «(nat)» : nat"),
        ("a = ‸z !.", "«(nat)» ! : nat"),
        ("%total M (le M ‸", LE_2),
        ("%mode == +A ‸", "== (nat) «(nat)» : type"),
        ("%query 1 * le z ‸", LE_2),
        ("a : le z z ‸", None),
        ("a : le z z. ‸", None),
        ("a : le z % ‸\n z.", None),
        ("%freeze le ‸", None),
        ("a : ) ] } ‸", None),
        ("s ‸: nat.", None),
    ],
)
def test_the_argument_at_the_cursor(text, expected):
    found = at_cursor(BASE + text, signature_at)
    if found is not None:
        active = found.arguments[found.active]
        found.words[active] = f"«{found.words[active]}»"
    assert (found and " ".join(found.words)) == expected

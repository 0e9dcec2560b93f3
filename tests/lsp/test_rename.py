"""Renaming. In a text, `‸` is the cursor."""

import pytest
from cursor_support import at_cursor

from lfpy.lsp.rename import RefusedError, rename

NAT = "nat : type. z : nat. s : nat -> nat.\n"
LE = NAT + "le : nat -> nat -> type.\n"
SUM = NAT + "+ : nat -> nat -> nat. %infix left 5 +.\n"


def renamed(text, new):
    places = at_cursor(text, lambda *where: rename(*where, new))
    text = text.replace("‸", "")
    for place in reversed(places):
        text = text[: place.start] + new + text[place.end :]
    return text


# Each `@` is the name that changes, and the cursor is tried at each.
@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (NAT + "@ : nat. a = s @. % one\n one : nat. b = s one.", "one", "uno"),
        (NAT + "one : nat. a = one. @ : nat = s one. b = @.", "one", "two"),
        (NAT + "@ : nat. a = [one] s one. b = [x] s @.", "one", "𝟙"),
        (NAT + "@ : nat. a = @. two : nat. b = two.", "one", "two"),
        (NAT + "@ : nat -> nat -> nat. %infix left 5 @. a = z @ z.", "+", "left"),
        (
            NAT + "@ : nat -> type. %name @ D. %mode @ +N. c : @ N. %worlds () (@ _).\n"
            "%total {} (@ _). %covers @ +N. %freeze @. %query 1 * @ z. %solve d : @ z.",
            "p",
            "Holds",
        ),
        (LE + "%block @ : block {x:nat}. %block u = (@ | @). %worlds (@) (le _ _).", "b", "some"),
        (LE + "a : le @ (s @). b : le N N.", "N", "M"),
        (LE + "a : {@} le @ z -> {x} le x x.", "x", "y"),
        (LE + "a : {x} le x z -> {@:nat} le @ @.", "x", "z"),
        (LE + "%mode le +@ -N.", "M", "Left"),
        (LE + "%mode +{@:nat} -{n:nat} le @ n.", "m", "k"),
        (LE + "%mode le +M +N. %terminates {@ N} (le @ N).", "M", "K"),
        (LE + "%block b : some {@:nat} block {d:le @ @}.", "n", "m"),
        (LE + "D : nat. r : le z z. %query 1 * @ : le z z.", "D", "E"),
        (LE + "r : le z z. %define @ = N %solve d : le N z. a = s @.", "n", "m"),
        (LE + "%theorem t : forallG (pi {@:nat} {d:le @ z} | pi {d:le z z}) true.", "y", "x"),
        (LE + "@ : nat. %theorem t : forallG (pi {y:nat} | pi {d:le @ z}) true.", "y", "x"),
        (NAT + "%trustme @ : nat. a = @.", "one", "uno"),
        (NAT + "@ : nat = s s. a = @.", "one", "uno"),
        ("%use equality/integers. @ : integer = 1 + 2. a = @ + 2.", "three", "drei"),
    ],
)
def test_all_uses_change_and_nothing_else(text, old, new):
    parts = text.split("@")
    for count in range(1, len(parts)):
        marked = old.join(parts[:count]) + "‸" + old + old.join(parts[count:])
        assert renamed(marked, new) == new.join(parts)


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        (NAT + "‸one : nat. a = s z.", "z", "would capture the `z` at test.elf:2:18"),
        (
            NAT + "‸one : nat. b : nat. a = one.",
            "b",
            "captured by the `b` declared at test.elf:2:12",
        ),
        (
            NAT + "‸one : nat. a = [x:nat] one.",
            "x",
            "captured by the variable `x` at test.elf:2:17",
        ),
        (LE + "‸one : nat. a : le N N.", "N", "would capture the `N`"),
        (LE + "a : {‸x} le x z.", "z", "would capture the `z`"),
        (LE + "a : {x} {‸y} le x y.", "x", "would capture the `x`"),
        (LE + "a : {‸x} {y} le x y.", "y", "captured by the variable `y`"),
        (LE + "a : le ‸M N.", "N", "would capture the `N`"),
        (LE + "a : le M ‸N.", "M", "captured by the variable `M`"),
        (LE + "a : {X} le X ‸N.", "X", "captured by the variable `X`"),
        (LE + "K : nat. a : le ‸N N.", "K", "captured by the `K` declared"),
        (LE + "a : le ‸N N.", "n", "must start with A to Z"),
        (LE + "%mode le +‸M -N.", "N", "would capture the `N`"),
        (LE + "%mode le +‸M -N.", "1N", "must start with A to Z"),
        (LE + "‸one : nat. a : le two z.", "two", "would capture the `two`"),
        (SUM + "a = [‸x:nat] z.", "+", "cannot be bound"),
        (SUM + "a = z ‸+ z. b = [x:nat] x.", "x", "cannot be bound"),
        (SUM + "‸+ : nat. a = [+ : nat] z.", "plus", "`+` would be an operator"),
        (LE + "‸c : le z z. %query 1 * c : le z z.", "C", "part of the directive"),
        (LE + "r : le z z. %define ‸n = N %solve d : le N z.", "d", "declared too"),
        ("%use equality/integers. ‸n : integer. a = 1 + n.", "1", "would capture the `1`"),
        ("‸t : type. %use equality/integers. a : t.", "integer", "of a constraint domain"),
        ("%use equality/integers. a = 1 ‸+ 2.", "plus", "belongs to a constraint domain"),
        (NAT + "a = ‸nowhere.", "b", "is not declared"),
        (NAT + "a = z. % ‸z", "b", "no name here"),
        (NAT + "‸one : nat. a = (s one.", "b", "test.elf:2:12 has an error"),
        (NAT + "‸one : nat. %infix left 5 one. a = one.", "b", "has an error"),
        (NAT + "‸one : nat. %use nothing. a = one.", "b", "an error stops loading"),
        *((NAT + "‸a = z.", new, "cannot be empty") for new in ["", "a b", "a\u00a0", "\ud800"]),
        *((NAT + "‸a = z.", new, "cannot hold") for new in ["a.b", "a:", "%a", '"a"', "(a)"]),
        *((NAT + "‸a = z.", new, "is reserved") for new in ["type", "_", "->", "<-", "="]),
    ],
)
def test_what_would_change_a_meaning_is_refused(text, new, reason):
    with pytest.raises(RefusedError) as refusal:
        renamed(text, new)
    assert reason in str(refusal.value)

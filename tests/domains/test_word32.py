import pytest
from support import kinds


@pytest.mark.parametrize(
    ("goals", "expected"),
    [
        (["+ 3 4 X"], {"X": "7"}),
        (["+ 3 X 9"], {"X": "6"}),
        (["+ X 3 9"], {"X": "6"}),
        (["+ 1 X 0"], None),
        (["+ 1 1 3"], None),
        (["+ 4294967294 1 X"], {"X": "4294967295"}),
        (["+ 4294967295 1 X"], None),
        (["* 65536 65536 X"], None),
        (["* 3 X 12"], {"X": "4"}),
        (["* X 3 13"], None),
        (["* 0 X 0"], {"X": "0"}),
        (["* 0 X 1"], None),
        (["/ 7 2 X"], {"X": "3"}),
        (["/ 7 0 X"], None),
        (["+ X Y 5", "* 2 X 4"], {"X": "2", "Y": "3"}),
        (["/ 7 X 3", "X == 1"], None),
        (["prove+ 92 X 105 P"], {"X": "13", "P": "92+13"}),
        (["prove* 2 X Y P", "X == 4"], {"X": "4", "Y": "8", "P": "2*4"}),
    ],
)
def test_answers(use, goals, expected):
    assert use("word32").answer(*goals) == expected


def test_facts_are_literals_that_the_kernel_checks():
    assert kinds("%use word32. a : / 7 2 3 = 7/2. %solve b : prove* 6 _ 42 _.") == []
    assert kinds("%use word32. a : + 3 4 8 = 3+4.") == ["type"]
    assert kinds("%use word32. %solve a : + X Y 3.") == ["type"]


@pytest.mark.parametrize(
    ("mode", "sign", "is_right"),
    [
        ("+A +B -C", "+", True),
        ("+A -B +C", "+", True),
        ("-A +B +C", "*", True),
        ("+A +B -C", "/", True),
        ("-A -B +C", "+", False),
        ("+A -B +C", "/", False),
    ],
)
def test_an_operation_has_a_mode_for_each_way_that_it_computes(mode, sign, is_right):
    text = f"%use word32. p : word32 -> word32 -> word32 -> type. %mode p {mode}."
    assert kinds(f"{text} p/i : p A B C <- {sign} A B C.") == ([] if is_right else ["mode"])

import doctest
import gc
import itertools
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import NAT, ROOT

import lfpy

PLUS = f"""{NAT}
plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).  %total M (plus M _ _).
"""
# The search takes exponential time, and little memory.
SLOW = f"""{NAT}
busy : nat -> type.
- : busy z.
- : busy (s N) <- busy N.
- : busy (s N) <- busy N.
no : type.
slow : type.
- : slow <- busy {"(s " * 60}z{")" * 60} <- no.
"""


def python(script, folder):
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_the_examples_of_the_manual(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = doctest.testfile(str(ROOT / "docs" / "api.md"), False, encoding="utf-8")
    assert results.attempted > 10
    assert results.failed == 0


def test_importing_the_package_imports_nothing_else(tmp_path):
    script = "import sys; old = set(sys.modules); import lfpy; print(*set(sys.modules) - old)"
    assert python(script, tmp_path) == "lfpy\n"


def test_exports():
    assert all(getattr(lfpy, name).__name__ == name for name in lfpy.__all__)
    assert set(lfpy.__all__) <= set(dir(lfpy))
    assert not hasattr(lfpy, "Session")


@pytest.mark.parametrize("path", ["missing.elf", "-", "."])
def test_an_unreadable_path_is_reported_and_nothing_printed(path, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    report = lfpy.check(path)
    assert not report
    assert [error.kind for error in report.errors] == ["io"]
    assert capfd.readouterr() == ("", "")


def test_text_follows_the_paths(tmp_path):
    (tmp_path / "nat.elf").write_text(NAT)
    signature = lfpy.load(tmp_path / "nat.elf", text="one = s z.")
    assert (signature["z"].file, signature["z"].line) == (str(tmp_path / "nat.elf"), 3)
    assert (signature["one"].file, signature["one"].text) == ("<text>", "one : nat = s z.")
    assert (signature["nat"].is_family, signature["z"].is_family) == (True, False)
    assert "two" not in signature
    assert signature.get("two") is None


def test_misuse_is_an_ordinary_exception():
    for arguments, keywords in [((), {}), ((["a.elf"],), {}), ((), {"text": b"a : type."})]:
        with pytest.raises(TypeError):
            lfpy.check(*arguments, **keywords)
    with pytest.raises(ValueError, match="max_steps"):
        lfpy.check(text="", max_steps=0)


def test_load_raises_an_error_that_can_cross_processes():
    with pytest.raises(lfpy.Error, match="<text>:1:5") as raised:
        lfpy.load(text="z : nat.")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert [(found.kind, found.column) for found in copy.diagnostics] == [("type", 5)]


def test_a_theorem_has_the_errors_that_it_rests_on_and_no_others():
    report = lfpy.check(
        text=f"""{PLUS}
        a : nat -> type.  %mode a +N.  %worlds () (a _).  %total {{}} (a _).
        b : type.  %mode b.  - : b <- a z.  %worlds () (b).  %total {{}} (b).
        c : nat -> type.  %mode c +N.  %worlds () (c _).  %total {{}} (c _)."""
    )
    first, second = report.errors
    assert [(t.name, t.status, t.errors) for t in report.theorems] == [
        ("plus", "proved", ()),
        ("a", "failed", (first,)),
        ("b", "unproved", (first,)),
        ("c", "failed", (second,)),
    ]


def test_unsafe():
    text = "a : type.  %mode a.  %worlds () (a).  %trustme %total {} (a)."
    assert lfpy.check(text=text).errors[0].kind == "unsafe"
    assert lfpy.check(text=text, unsafe=True).theorems[0].status == "trusted"


def test_queries_of_two_developments_interleave():
    one = lfpy.load(text=PLUS)
    other = lfpy.load(text="nat : type.  o : nat.  plus : nat -> type.  - : plus o.  - : plus o.")
    rows = zip(
        one.query("plus M z P"), other.query("plus M"), one.query("plus M z P"), strict=False
    )
    values = [[solution.bindings["M"] for solution in row] for row in rows]
    assert values == [["z", "o", "z"], ["s z", "o", "s z"]]


def test_threads_share_a_signature_and_the_recursion_limit_comes_back():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(5000)
    try:
        shared = lfpy.load(text=PLUS)

        def work(count):
            signature = shared if count % 2 else lfpy.load(text=PLUS)
            found = next(itertools.islice(signature.query("plus M z P"), count, None))
            return found.bindings["P"].count("s")

        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(12))) == list(range(12))
        assert sys.getrecursionlimit() == 5000
    finally:
        sys.setrecursionlimit(limit)


def test_a_search_that_is_cut_short_never_looks_finished():
    solutions = lfpy.load(text=SLOW, max_steps=20_000).query("slow")
    with pytest.raises(lfpy.Error) as raised:
        next(solutions)
    assert raised.value.diagnostics[0].kind == "limit"
    with pytest.raises(RuntimeError):
        next(solutions)


def test_a_tabled_query_ends_where_a_plain_one_would_loop():
    signature = lfpy.load(text="a : type.  %tabled a.  - : a <- a.  fact : a.")
    assert [found.proof for found in signature.query("a", tabled=True, proofs=True)] == ["fact"]


def test_deep_terms_are_made_shown_and_freed(tmp_path):
    script = f"""
import gc, lfpy
signature = lfpy.load(text={NAT!r} + "deep = " + "s (" * 9000 + "z" + ")" * 9000 + ".")
print(signature["deep"].text.count("s"))
del signature
gc.collect()
"""
    assert python(script, tmp_path) == "9000\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
@pytest.mark.parametrize("raised", ["KeyboardInterrupt", "TimeoutError"])
def test_an_interrupt_stops_the_work_and_spares_the_signature(raised, tmp_path):
    script = f"""
import signal, lfpy
def interrupt(*_):
    raise {raised}
signal.signal(signal.SIGALRM, interrupt)
signature = lfpy.load(text={SLOW!r}, max_steps=10**15)
for work in (
    lambda: next(signature.query("slow")),
    lambda: lfpy.check(text={SLOW!r} + "%query 0 * slow.", max_steps=10**15),
):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        work()
    except {raised}:
        print("stopped")
print(len(list(signature.query("busy (s z)"))))
"""
    assert python(script, tmp_path) == "stopped\nstopped\n2\n"


def test_a_development_is_freed_with_its_signature():
    text = "t : type." + "".join(f" c{at} : t -> t." for at in range(2000))
    lfpy.check(text=text)
    gc.collect()
    before = sys.getallocatedblocks()
    assert len(lfpy.load(text=text)) == 2001
    gc.collect()
    assert sys.getallocatedblocks() - before < 2000

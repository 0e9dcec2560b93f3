import os
import sys

import pytest
from support import NAT, lfpy

PLUS = """
plus : nat -> nat -> nat -> type. %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
forever : type. again : forever <- forever.
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.elf").write_text(NAT + PLUS)
    return tmp_path / "a.elf"


class Terminal:
    """The REPL on a pseudo-terminal."""

    def __init__(self, file, *more):
        pexpect = pytest.importorskip("pexpect")
        if not hasattr(pexpect, "spawn"):
            pytest.skip("needs a pseudo-terminal")
        # Nothing here would answer a request for the cursor's position.
        settings = {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "lfpy", "repl", file.name, *more],
            cwd=file.parent,
            env={**os.environ, **settings, "XDG_STATE_HOME": str(file.parent / "state")},
            encoding="utf-8",
            timeout=120,
        )
        self.end, self.silence = pexpect.EOF, pexpect.TIMEOUT
        self.expect("ok: 9 declarations")

    def expect(self, text):
        """`text`, and then a prompt."""
        self.child.expect_exact(text)
        self.child.expect_exact("?-")

    def type(self, keys, answer):
        self.child.send(keys)
        self.expect(answer)

    def interrupt(self):
        """Ctrl-C reaches the query only once the prompt has given the terminal back."""
        self.child.expect_exact("\x1b[?2004l")
        for _ in range(60):
            if self.child.getecho():
                self.child.sendintr()
            if self.child.expect_exact(["interrupted", self.silence], timeout=1) == 0:
                self.child.expect_exact("?-")
                return
        pytest.fail("Ctrl-C did not stop the query")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.close(force=True)

    def leave(self, keys):
        self.child.send(keys)
        self.child.expect(self.end)
        return self.child.wait()


def test_a_session_on_a_terminal(file):
    with Terminal(file) as terminal:
        terminal.type("plus M N (s z)\r", "M = z\r\nN = s z")
        terminal.type(";\r", "M = s z\r\nN = z")
        terminal.type(";\r", "no more solutions")
        terminal.type("one =\rs z.\r", "one : nat = s z.")
        terminal.type("plus one nut N\r", "`nut` is not declared")
        terminal.child.send(":type forev\t")
        terminal.child.expect_exact("er")
        terminal.type("\r", "forever : type.")
        file.write_text(NAT + PLUS + "two = s (s z).")
        terminal.type(":reload\r", "ok: 10 declarations")
        terminal.type("plus two two N\r", "N = s (s two)")
        assert terminal.leave("\x04") == 0


def test_ctrl_c_stops_the_query_and_history_outlasts_the_session(file):
    with Terminal(file, "--max-search-steps", "999999999999") as terminal:
        terminal.type("one = s z.\r", "one : nat")
        terminal.child.send("forever\r")
        terminal.interrupt()
        terminal.type("half typed\x03", "half typed")
        terminal.type(":type s one\r", "s one : nat")
        terminal.type("plus z (s z) Sum\r", "Sum = s z")
        assert terminal.leave(":quit\r") == 0
    with Terminal(file) as terminal:
        terminal.child.send("\x12Sum")
        terminal.child.expect_exact("plus z (s z)")
        terminal.type("\r\r", "Sum = s z")


def script(file, text):
    result = lfpy("repl", file, input=text)
    return result.returncode, result.stdout.splitlines()[1:], result.stderr


def test_entries_from_a_pipe(file):
    text = "D : plus (s\nz) z N.\n% a comment\n\n:t [x] plus/s x\n:rules nat\n"
    assert script(file, text) == (
        0,
        [
            "N = s z",
            "D = plus/s plus/z",
            "([x:plus N1 N2 N3] plus/s x) : plus N1 N2 N3 -> plus (s N1) N2 (s N3)",
            *(f"  where N{number} : nat" for number in (1, 2, 3)),
            *("nat : type.", "z : nat.", "s : nat -> nat."),
        ],
        "",
    )


def test_quit_leaves_unless_it_is_declared(file):
    assert script(file, "quit\nplus z z N\n") == (0, [], "")
    status, lines, _ = script(file, "quit : type. q : quit.\nquit\nplus z z N\n")
    assert (status, lines[-1]) == (0, "N = z")


def test_a_refused_entry_leaves_no_trace(file):
    status, lines, errors = script(
        file,
        "p : nat -> type. %mode p +N. p/z : p z.\n"
        "%worlds () (p _). %total N (p N).\n"
        "z : nut.\n"
        "p/s : p (s N) <- p N.\n"
        "%worlds () (p _). %total N (p N).\n"
        "p (s z)\n",
    )
    assert status == 1
    assert [line[:15] for line in errors.splitlines() if line.startswith("error")] == [
        "error[coverage]",
        "error[type]: `n",
    ]
    assert lines[-2:] == ["p: proved", "yes"]


def test_a_declaration_ends_the_search_and_can_be_taken_back(file):
    _, lines, errors = script(file, "plus M N P\n:declare One : nat.\n;\n:undo\n:undo\n:rules nat")
    assert lines[3:] == ["One : nat.", "took back One : nat.", *NAT.split("\n")[1:-1]]
    assert "no search is under way" in errors
    assert "no declaration was typed" in errors


def test_a_theorem_that_rests_on_an_error_in_the_files_is_not_called_proved(file):
    file.write_text(NAT + "p : nat -> type. %mode p +N. %worlds () (p _). %total {} (p _).")
    text = "q : type. %mode q. - : q <- p z. %worlds () (q). %total {} (q).\n"
    status, lines, _ = script(file, text)
    assert (status, lines[-1]) == (1, "q: unproved")


def test_a_goal_with_a_refused_name_says_so(file):
    file.write_text(NAT + "p : nut -> type.")
    assert "a name whose declaration was refused" in script(file, "p z\n")[2]


ZERO = "zero : {N} plus N z N -> type. %mode zero +N -D.\n"
WORLDS, TOTAL = "%worlds () (zero _ _).\n", "%total N (zero N _).\n"
SUCC = "succ : plus M N P -> plus M (s N) (s P) -> type. %mode succ +D -E.\n"


def test_load_replaces_the_files_unless_one_cannot_be_read(file):
    other = file.with_name("two words.elf")
    other.write_text("t : type.")
    entries = ["one = s z.", ":load gone.elf", ":load -", ":t one", f":load {other}", ":reload"]
    _, lines, errors = script(file, "\n".join([*entries, f':load "{other}" "{file}"']))
    assert "cannot read `gone.elf`" in errors
    assert "`-` is no file" in errors
    assert [line.split(",")[0] for line in lines[1:]] == [
        "one : nat = s z.",
        "dropped 1 typed declaration",
        *["ok: 1 declaration"] * 2,
        "ok: 10 declarations",
    ]


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("plus", ["plus/z", "plus/s", "zero", "succ", "open"]),
        ("plus N z N", ["zero"]),
        ("plus _ (s _) _", ["succ"]),
        ("plus z z _", ["open"]),
        ("plus M N P -> plus M (s N) _", ["succ"]),
        ("plus (s M) _ _ <- plus M _ _", ["plus/s"]),
        ("plus M (s N) _ -> plus M N _", []),
        ("forever -> forever -> forever", []),
        ("nat -> nat", ["s", "plus"]),
    ],
)
def test_search_by_type(file, pattern, names):
    file.write_text(NAT + PLUS + ZERO + SUCC + "open : ({x} plus z z x) -> forever.")
    status, lines, _ = script(file, f":search {pattern}")
    assert (status, [line.split()[0] for line in lines]) == (0, [*names, str(len(names))])


def test_prove_shows_the_clauses_and_writes_only_when_asked(file):
    text = NAT + PLUS + ZERO + WORLDS + TOTAL
    file.write_text(text)
    lines = script(file, ":prove zero\n:search plus N z N")[1]
    assert "% `zero`: proved." in lines
    assert lines[-2].endswith("% theorem, failed")
    assert file.read_text() == text
    lines = script(file, ":prove --write --seconds 3600\n:search plus N z N")[1]
    assert lines[-2].endswith("% theorem, proved")
    assert lfpy("check", file).returncode == 0


@pytest.mark.parametrize(
    ("in_file", "typed", "given"),
    [("", ZERO, WORLDS + TOTAL), ("", ZERO + WORLDS, TOTAL), (ZERO, "", WORLDS + TOTAL)],
)
def test_prove_declares_a_typed_theorem(file, in_file, typed, given):
    file.write_text(NAT + PLUS + in_file)
    entry = f":prove --seconds 3600 {' '.join(given.split())}"
    status, lines, _ = script(file, f"{typed}{entry}\nzero (s z) D")
    assert (status, lines[-2:]) == (0, ["zero: proved", "D = plus/s plus/z"])


def test_a_false_typed_theorem_declares_nothing(file):
    claim = " ".join((ZERO.replace("N z N", "N N N") + WORLDS + TOTAL).split())
    status, lines, errors = script(file, f":prove --seconds 3600 {claim}\n:rules zero")
    assert status == 1
    assert "% `zero` is false." in lines
    assert "there is no family `zero`" in errors


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (":prove --seconds 0", "positive whole number"),
        (":prove two words", "expected a family"),
        (":prove %total {} (plus", "is still open"),
        (":prove --write %total M (plus M _ _).", "this one is typed"),
        (":prove nat", "no `%mode`"),
        (":search plux _", "`plux` is not declared"),
    ],
)
def test_faulty_arguments(file, entry, words):
    status, _, errors = script(file, entry)
    assert status == 1
    assert words in errors

"""`lfpy-twelf-server`, as a script drives it."""

import os
import re
import signal
import subprocess
import sys

import pytest
from support import NAT

COMMAND = [sys.executable, "-m", "lfpy.cli.twelf_server"]
# Twelf's Emacs mode does not ask that a reply start its line.
REPLY = re.compile(r"%% (OK|ABORT) %%\n")
PLUS = """\
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
"""
PARTIAL = PLUS.replace("plus/z : plus z N N.", "")


@pytest.fixture
def talk(tmp_path):
    """Each command's reply and output."""
    (tmp_path / "nat.elf").write_text(NAT)
    (tmp_path / "plus.elf").write_text(PLUS)
    (tmp_path / "sources.cfg").write_text("nat.elf\nplus.elf\n")

    def talk(*commands):
        script = "".join(f"{command}\n" for command in commands).encode()
        result = subprocess.run(
            COMMAND, input=script, capture_output=True, cwd=tmp_path, timeout=120
        )
        assert (result.returncode, result.stderr) == (0, b"")
        *parts, rest = REPLY.split(result.stdout.decode())
        assert rest == ""
        assert parts[0].startswith("Twelf 1.7.1")
        return list(zip(parts[3::2], parts[2::2], strict=True))

    return talk


def verdicts(replies):
    return " ".join(verdict for verdict, _ in replies)


def regions(output):
    return re.findall(r"^(.+:\d+\.\d+-\d+\.\d+) Error: $", output, re.MULTILINE)


def test_chatter(talk):
    replies = talk(*(line for level in "0123" for line in (f"set chatter {level}", "make")))
    quiet, brief, files, full = (output for _, output in replies[1::2])
    assert quiet == ""
    assert brief == "[Loading file nat.elf ...\n]\n[Loading file plus.elf ...\n]\n"
    assert files.endswith("[Opening file plus.elf]\n[Closing file plus.elf]\n")
    assert "plus/z : {N:nat} plus z N N.\n" in full


def test_loading_stops_at_the_first_bad_declaration_and_keeps_the_earlier(talk, tmp_path):
    (tmp_path / "a b.elf").write_text("a : type.\nb : oops.\nc : type.\nd : oops.")
    replies = talk("loadFile a b.elf", "decl a", "decl b", "decl c", "readDecl\nb : a.", "decl b")
    assert verdicts(replies) == "ABORT OK ABORT ABORT OK OK"
    assert regions(replies[0][1]) == ["a b.elf:2.5-2.9"]
    assert replies[5][1] == "b : a.\n"


def test_a_refused_theorem_cannot_be_used(talk, tmp_path):
    (tmp_path / "plus.elf").write_text(PARTIAL)
    (tmp_path / "use.elf").write_text(
        "u : nat -> type. %mode u +N. - : u N <- plus N N _. %worlds () (u _). %total {} (u _)."
    )
    replies = talk("make", "loadFile use.elf")
    assert verdicts(replies) == "ABORT ABORT"
    assert regions(replies[0][1]) == ["plus.elf:6.2-6.23"]


@pytest.mark.parametrize(
    ("data", "region"),
    [
        ("é∀ :\toops.".encode(), "1.9-1.13"),
        ("é :\toops.".encode("latin-1"), "1.5-1.9"),
        (b"a : type.\r\nb : oops.\r\n", "2.5-2.9"),
    ],
)
def test_columns_count_bytes(talk, tmp_path, data, region):
    (tmp_path / "f.elf").write_bytes(data)
    assert regions(talk("loadFile f.elf")[0][1]) == [f"f.elf:{region}"]


def test_read_declaration(talk):
    replies = talk(
        "readDecl\na : type.%.",
        "readDecl\n% not yet.\nb %{ nor\n here. }% :\n a. ignored : type.",
        "decl ignored",
        "readDecl\n\nc :\n oops.",
        "readDecl\nc : a%.",
        "readDecl\n%.",
        "readDecl\nc : (",
    )
    assert verdicts(replies) == "OK OK ABORT ABORT ABORT ABORT ABORT"
    assert replies[1][1] == "b : a.\n"
    assert regions(replies[3][1]) == ["stdIn:3.2-3.6"]


def test_a_quoted_comment_is_no_reply(talk):
    assert verdicts(talk("readDecl\nc : oops. %% OK %%", "decl %% OK %%")) == "ABORT ABORT"


def test_reset_and_configurations(talk, tmp_path):
    (tmp_path / "other").mkdir()
    replies = talk(
        *("set chatter 1", "Config.read", "decl z", "Config.load", "Config.append"),
        *("reset", "decl z", "OS.chDir other", "OS.getDir", "Config.load", "decl z"),
    )
    assert verdicts(replies) == "OK OK ABORT OK OK OK ABORT OK OK OK OK"
    assert replies[4][1] == ""
    assert os.path.samefile(replies[8][1].strip(), tmp_path / "other")


def test_settings(talk, tmp_path):
    (tmp_path / "plus.elf").write_text(PARTIAL.replace("%total", "%trustme %total"))
    replies = talk(
        *("make", "set unsafe true", "make", "get unsafe", "set Print.implicit true"),
        *("readDecl\nd = [p:plus z z z] plus/s p.", "set Print.width 120", "get Print.width"),
    )
    assert verdicts(replies) == "ABORT OK OK OK OK OK OK OK"
    assert (replies[3][1], replies[7][1]) == ("true\n", "120\n")
    assert "plus/s z z z p" in replies[5][1]


def test_each_fault_gets_a_message_and_the_server_carries_on(talk, tmp_path):
    (tmp_path / "binary.elf").write_bytes(b"\x7fELF\0")
    faults = [
        *("nonsense", "Trace.all", "Print.TeX.sgn 1", "reset now", "loadFile", "loadFile -"),
        *("loadFile absent.elf", "loadFile .", "loadFile binary.elf", "loadFile \0", "make no.cfg"),
        *("OS.chDir absent", "set chatter", "set chatter -1", "set unsafe 1", "get nothing"),
    ]
    replies = talk(*faults, "", "  ", "version", "quit", "version")
    assert verdicts(replies) == "ABORT " * len(faults) + "OK"
    assert all(output and "fault of lfpy" not in output for _, output in replies)


def test_printing(talk):
    replies = talk("make", "Print.sgn", "Print.prog", "Print.subord", "Timers.show", "help")
    assert verdicts(replies) == "OK OK OK OK OK OK"
    assert replies[1][1].endswith("plus/s : plus M N P -> plus (s M) N (s P).\n")
    assert replies[2][1].endswith("plus/s : plus (s M) N (s P) <- plus M N P.\n")
    assert replies[3][1] == "nat #> nat \nplus #> plus nat \n"


def test_queries(talk):
    session = "top\nplus X Y\n (s z).\ny\ny\noops.\nD : plus z z z.\nn\n%."
    replies = talk("make", session, "readDecl\n%query 1 * plus z z X.")
    assert verdicts(replies) == "OK OK OK"
    answers = replies[1][1]
    assert "Y = s z;\nX = z.\nMore? Y = z;\nX = s z.\nMore? No more solutions\n" in answers
    assert regions(answers) == ["?- stdIn:1.1-1.5"]
    assert "D = plus/z.\n" in answers
    assert "X = z" in replies[2][1]


def test_tabled_queries_and_domains(talk, tmp_path):
    (tmp_path / "loop.elf").write_text("a : type. %tabled a. again : a <- a. once : a.")
    replies = talk("loadFile loop.elf", "Table.top\na.\ny\n%.", "Print.domains")
    assert verdicts(replies) == "OK OK OK"
    assert "Empty Substitution.\nMore? No more solutions" in replies[1][1]
    assert "word32\n" in replies[2][1]


def test_q_leaves_the_queries(talk):
    replies = talk("make", "top\nplus X Y (s z).\nq", "get chatter")
    assert replies[1:] == [("OK", "?- Solving...\nY = s z;\nX = z.\nMore? "), ("OK", "3\n")]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("depth 0", "plus/s : %%.\n"),
        ("depth 1", "plus/s : {M:%%} {N:%%} {P:%%} %% -> plus %% %% %%.\n"),
        ("length 1", "plus/s : {M:nat} {N:nat} {P:nat} plus M ... -> plus (s M) ....\n"),
        (
            "width 45",
            "plus/s :\n   {M:nat} {N:nat} {P:nat}\n      plus M N P -> plus (s M) N (s P).\n",
        ),
    ],
)
def test_print_parameters(talk, setting, expected):
    assert talk("make", f"set Print.{setting}", "decl plus/s")[2] == ("OK", expected)


@pytest.mark.parametrize(("width", "indent"), [(0, 0), (20, 0), (30, 5), (40, 10**17)])
def test_wrapping_changes_only_spaces(talk, width, indent):
    deep = f"readDecl\nn = {'(s ' * 2000}z{')' * 2000}."
    narrow = (f"set Print.width {width}", f"set Print.indent {indent}", "Print.sgn")
    replies = talk("make", deep, "set Print.width 99999", "Print.sgn", *narrow)
    assert replies[3][1].split() == replies[6][1].split()
    lines = replies[6][1].splitlines()
    assert all(len(line) <= width or len(line.split()) == 1 for line in lines)


def test_answers_obey_the_print_parameters(talk):
    replies = talk("make", "set Print.depth 2", "top\nplus (s z) (s (s z)) N.\nq")
    assert "N = s (s %%).\n" in replies[2][1]


def test_tex_listings(talk):
    replies = talk(
        "make", "readDecl\n$_^ : {N1} plus N1 z z -> type.", "Print.TeX.sgn", "Print.TeX.prog"
    )
    assert replies[2][1].startswith("\\begin{bigcode}\n\\Const{nat} : {\\Type}.\n")
    assert r"\Const{\$\_\^{\ }} : $\Pi$\BVar{N$_1$}:\Const{nat}. \Const{plus}" in replies[2][1]
    assert r"$\leftarrow$ \Const{plus} \BVar{M} \BVar{N} \BVar{P}." in replies[3][1]


def events(output):
    return re.findall(r"% ([A-Z][a-z]+(?: [a-z0-9(][^\s:]*)*)", output)


def test_a_trace_follows_the_search_and_its_backtracking(talk):
    replies = talk("make", "Trace.traceAll", "top\nplus (s z) z N.\ny\n%.")
    assert events(replies[2][1]) == [
        *("Goal 1", "Resolved with clause plus/s", "Solving subgoal (1) of clause plus/s"),
        *("Goal 2", "Resolved with clause plus/z", "Goal 2 succeeded", "Goal 1 succeeded"),
        *("Backtracking from clause plus/z", "Retrying goal 2", "Failed goal 2"),
        *("Backtracking from clause plus/s", "Retrying goal 1", "Failed goal 1"),
    ]
    assert "% Resolved with clause plus/s\nN = s X1.\n" in replies[2][1]


def test_only_what_is_chosen_is_traced_and_only_once(talk):
    query = "readDecl\n%query 1 1 plus (s z) z N."
    replies = talk(
        *(
            "Trace.trace plus/z oops",
            "make",
            "Trace.show",
            query,
            "readDecl\n%solve _ : plus z z _.",
        ),
        *("set Trace.detail 0", query, "Trace.reset", "Trace.show"),
    )
    assert replies[2][1] == "trace = Some [ plus/z oops]\nbreak = None\ndetail = 1\n"
    assert events(replies[3][1]) == ["Resolved with clause plus/z", "Goal 2 succeeded"]
    assert "undeclared constant oops" in replies[3][1]
    assert events(replies[4][1]) == ["Resolved with clause plus/z", "Goal 1 succeeded"]
    assert events(replies[6][1]) == []
    assert replies[8][1] == "trace = None\nbreak = None\ndetail = 1\n"


def test_detail_2_shows_each_clause_that_is_tried(talk):
    session = "top\n({M} plus M M M) -> plus (s z) z N.\ny\n%."
    output = talk("make", "set Trace.detail 2", "Trace.traceAll", session)[3][1]
    attempts = re.findall(r"% (Trying|Unification failed with|Resolved with) clause (\S+)", output)
    assert " ".join(f"{event[0]}:{name}" for event, name in attempts) == (
        "T:x U:x T:plus/z U:plus/z T:plus/s R:plus/s T:x R:x T:plus/z R:plus/z"
    )
    assert "plus z N1 N1 = plus (s z) z N. \n" in output


def test_a_skip_at_a_new_parameter_ends_with_the_calling_goal(talk):
    program = ("readDecl\np : type.", "readDecl\nunder : p <- ({x} plus z x x).")
    output = talk("make", *program, "Trace.break under", "top\np.\nn\nn\ng\ns\nr\nq")[4][1]
    assert "x:nat.  p.  % Goal 1 succeeded" in output


def test_the_dialogue_at_a_breakpoint(talk):
    actions = "\n".join(["g", "h", "v N Q", "d x", "what", "?", "n", "s", "i", "r"])
    session = f"top\n{{x}} plus z x x -> plus (s z) x N' -> plus (s z) z N.\n{actions}\nq"
    replies = talk("make", "Trace.break plus/s", session, "Trace.show")
    output = replies[2][1]
    assert "x:nat. \nx1:plus z x x. \nx2:plus (s z) x " in output
    assert "unknown variable Q\nN = " in output
    assert "unrecognized command" in output
    assert events(output) == [
        "Resolved with clause plus/s",
        "Solving subgoal (1) of clause plus/s",
        "Goal 1 succeeded",
    ]
    assert "break = None" in replies[3][1]


def test_a_breakpoint_does_not_wait_at_the_end_of_the_input(talk):
    replies = talk("make", "Trace.breakAll", "readDecl\n%query 1 * plus (s z) z N.")
    assert verdicts(replies) == "OK OK OK"
    assert events(replies[2][1]) == ["Goal 1"]


def test_strengthening_ends_a_search_whose_context_grows(talk, tmp_path):
    (tmp_path / "grow.elf").write_text(
        "t : type. a : type. junk : type. p : type. %tabled p. "
        "again : p <- (a -> junk -> p). base : p <- a."
    )
    query = "Table.top\nD : p.\ny\n%."
    replies = talk("loadFile grow.elf", "set Table.strengthen true", query, "get Table.strengthen")
    assert "D = again ([u] [u1] base u).\nMore? No more solutions" in replies[2][1]
    assert replies[3][1] == "true\n"


@pytest.fixture
def server(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(COMMAND, cwd=tmp_path, text=True, bufsize=1, **pipes) as process:
        read_until(process, "%% OK %%")
        yield process
        process.kill()


def read_until(process, *lasts):
    lines = []
    while not lines or lines[-1] not in lasts:
        line = process.stdout.readline()
        assert line, lines
        lines.append(line.rstrip("\n"))
    return lines


def send(process, command):
    print(command, file=process.stdin)
    return read_until(process, "%% OK %%", "%% ABORT %%")


def test_append_loads_from_the_first_changed_file(server, tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.elf").write_text(f"{name} : type.")
    (tmp_path / "sources.cfg").write_text("a.elf\nb.elf\nc.elf")
    send(server, "make")
    (tmp_path / "b.elf").write_text("b : a -> type.")
    assert [line for line in send(server, "Config.append") if " : " in line] == [
        "b : a -> type.",
        "c : type.",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_an_interrupt_abandons_the_command_and_keeps_the_signature(server, tmp_path):
    (tmp_path / "nat.elf").write_text(
        f"{NAT} b : nat -> type. b/1 : b (s N) <- b N. b/2 : b (s N) <- b N."
    )
    (tmp_path / "slow.elf").write_text(f"%query 0 * b {'(s ' * 60}z{')' * 60}. after : type.")
    send(server, "loadFile nat.elf")
    print("loadFile slow.elf", file=server.stdin)
    read_until(server, "[Opening file slow.elf]")
    for _ in ("busy", "idle"):
        server.send_signal(signal.SIGINT)
        assert read_until(server, "%% OK %%", "%% ABORT %%")[-2:] == ["interrupt", "%% OK %%"]
    assert send(server, "decl z") == ["z : nat.", "%% OK %%"]
    assert send(server, "decl after")[-1] == "%% ABORT %%"

import codecs
import io
import os
import sys

import pytest
from prove_samples import NAT, claims, clauses, completed, paragraph, statement, unproved

from lfpy.syntax.decoding import decode, with_insertion

BEFORE, AFTER = NAT + unproved("f"), NAT + completed("f")


@pytest.fixture(autouse=True)
def answers(script):
    script.update(f=[clauses("f")], g=[clauses("g")])


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding", "comment"),
    [
        (b"", "utf-8", "λ 𝔸"),
        (codecs.BOM_UTF8, "utf-8", "λ 𝔸"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "λ 𝔸"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "λ 𝔸"),
        (b"", "utf-16-le", "é"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "λ 𝔸"),
        (codecs.BOM_UTF32_BE, "utf-32-be", "λ 𝔸"),
        (b"", "latin-1", "é \x85"),
    ],
)
def test_a_file_stays_as_it_was_saved(prove, mark, encoding, comment, line_end):
    def saved(text):
        return mark + f"% {comment}\n{text}".replace("\n", line_end).encode(encoding)

    result = prove(saved(BEFORE + unproved("g")), "--write")
    assert (result.status, result.data) == (0, saved(AFTER + completed("g")))


def test_mixed_line_ends_follow_the_line_above(prove):
    start = NAT.replace("\n", "\r") + statement("f").replace("\n", "\r\n")
    new = f"\n{paragraph('f')}\n".replace("\n", "\r\n")
    assert prove(start + claims("f"), "--write").text == start + new + claims("f")


def test_an_insertion_reads_back_at_every_offset():
    data = "a\r\n\r\né\rb\n\r\nc".encode()
    text = decode("", data).text
    for at in range(len(text) + 1):
        assert decode("", with_insertion("", data, at, "\nx")).text == f"{text[:at]}\nx{text[at:]}"


def test_without_the_flag_nothing_is_written(prove):
    result = prove(BEFORE)
    assert (result.status, result.text) == (0, BEFORE)
    assert paragraph("f") in result.out


@pytest.mark.skipif(sys.platform == "win32", reason="a symbolic link needs a privilege there")
def test_a_link_and_the_permissions_stay(prove, tmp_path):
    real = tmp_path / "folder" / "real.elf"
    real.parent.mkdir()
    real.write_text(BEFORE)
    real.chmod(0o751)
    (tmp_path / "link.elf").symlink_to(real)
    assert prove(None, "link.elf", "--write").status == 0
    assert (tmp_path / "link.elf").is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == (AFTER, 0o751)
    assert list(real.parent.iterdir()) == [real]


def test_a_file_that_was_edited_meanwhile_is_left_alone(prove, script, tmp_path):
    def search(self):
        (tmp_path / "a.elf").write_text(BEFORE + "% mine\n", newline="")
        return clauses("f")

    script["f"] = [search]
    result = prove(BEFORE, "--write")
    assert (result.status, result.text) == (1, BEFORE + "% mine\n")
    assert "cannot write `a.elf`: it has changed since it was read" in result.err
    assert paragraph("f") in result.out


def test_one_read_only_file_keeps_all_from_being_written(prove, tmp_path):
    (tmp_path / "b.elf").write_text(unproved("g"))
    (tmp_path / "b.elf").chmod(0o444)
    result = prove(BEFORE, "b.elf", "--write")
    assert (result.status, result.text) == (1, BEFORE)
    assert "cannot write `b.elf`: it is read-only" in result.err
    assert sorted(os.listdir(tmp_path)) == ["a.elf", "b.elf"]


def test_a_failed_move_takes_back_those_before_it(prove, tmp_path, monkeypatch):
    def replace(source, target, replace=os.replace):
        if target.endswith("b.elf"):
            raise OSError(16, "Device or resource busy")
        replace(source, target)

    (tmp_path / "b.elf").write_text(unproved("g"))
    monkeypatch.setattr(os, "replace", replace)
    result = prove(BEFORE, "b.elf", "--write")
    assert (result.status, result.text) == (1, BEFORE)
    assert "cannot write `b.elf`: device or resource busy" in result.err
    assert sorted(os.listdir(tmp_path)) == ["a.elf", "b.elf"]


def test_the_files_of_a_configuration(prove, tmp_path):
    for name, text in [
        ("a.elf", BEFORE),
        ("b.elf", unproved("g")),
        ("sources.cfg", "a.elf\nb.elf"),
    ]:
        (tmp_path / name).write_text(text, newline="")
    result = prove(None, ".", "--write")
    assert (result.text, (tmp_path / "b.elf").read_text()) == (AFTER, completed("g"))
    assert result.out.endswith("ok: 2 theorems proved; wrote a.elf, b.elf\n")


def test_a_character_that_the_encoding_lacks(prove, script):
    script["f"] = [["f/λ : f M M."]]
    data = f"% é\n{BEFORE}".encode("latin-1")
    result = prove(data, "--write")
    assert (result.status, result.data) == (1, data)
    assert "its encoding, LATIN-1, has no `λ`" in result.err


@pytest.mark.parametrize(("flags", "status"), [([], 0), (["--write"], 1)])
def test_standard_input(prove, monkeypatch, flags, status):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(BEFORE.encode())))
    result = prove(None, "-", *flags)
    assert result.status == status
    assert paragraph("f") in result.out
    assert ("cannot write `<stdin>`" in result.err) == bool(flags)

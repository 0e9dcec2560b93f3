import os

import pytest
from support import lfpy

UNTIDY, TIDY = "% é\nc:a <- b.\n", "% é\nc : a\n  <- b.\n"


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.elf").write_text(text, "utf-8")


def test_check_lists_what_would_change_and_writes_nothing(tmp_path):
    write(tmp_path, a=UNTIDY, b=TIDY)
    done = lfpy("fmt", "--check", "a.elf", "b.elf", "a.elf", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout == "would format a.elf\nfailed: 1 file would be formatted, 1 file in order\n"
    assert (tmp_path / "a.elf").read_text("utf-8") == UNTIDY
    assert lfpy("fmt", "--check", "b.elf", cwd=tmp_path).returncode == 0


def test_a_folder_is_searched_and_a_configuration_is_followed(tmp_path):
    for name in ("deep", ".hidden"):
        (tmp_path / name).mkdir()
        write(tmp_path / name, a=UNTIDY, b=UNTIDY)
    (tmp_path / "sources.cfg").write_text("deep/a.elf\n")

    def tidy():
        paths = sorted(path for path in tmp_path.rglob("*.elf") if path.read_text("utf-8") == TIDY)
        return [path.relative_to(tmp_path).as_posix() for path in paths]

    assert (lfpy("fmt", tmp_path / "sources.cfg").returncode, tidy()) == (0, ["deep/a.elf"])
    assert (lfpy("fmt", tmp_path).returncode, tidy()) == (0, ["deep/a.elf", "deep/b.elf"])


@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("latin-1", "\r")],
)
def test_a_file_stays_as_it_was_saved(tmp_path, encoding, end):
    path = tmp_path / "a.elf"
    path.write_bytes(UNTIDY.replace("\n", end).encode(encoding))
    assert lfpy("fmt", path).returncode == 0
    assert path.read_bytes() == TIDY.replace("\n", end).encode(encoding)
    assert os.listdir(tmp_path) == ["a.elf"]


def test_faulty_files_are_reported_and_the_others_formatted(tmp_path):
    write(tmp_path, a="a:(t.", b=UNTIDY, c=UNTIDY)
    (tmp_path / "b.elf").chmod(0o444)
    (tmp_path / "empty").mkdir()
    done = lfpy("fmt", "a.elf", "b.elf", "gone.elf", "empty", "c.elf", cwd=tmp_path)
    assert done.returncode == 1
    for words in ("a.elf:1:5", "it is read-only", "cannot read `gone.elf`", "found no file"):
        assert words in done.stderr
    texts = [(tmp_path / f"{name}.elf").read_text("utf-8") for name in "abc"]
    assert texts == ["a:(t.", UNTIDY, TIDY]


@pytest.mark.parametrize(("text", "status", "output"), [(UNTIDY, 0, TIDY), ("a:(t.", 1, "a:(t.")])
def test_as_a_filter(text, status, output):
    done = lfpy("fmt", "-", input=text)
    assert (done.returncode, done.stdout) == (status, output)
    assert lfpy("fmt", "--check", "-", input=text).returncode == 1

import pytest

from lfpy.loader.files import members
from lfpy.loader.session import Session
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check, Plan


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def check(*paths):
    return run_deep(lambda: Check(Session(), [str(path) for path in paths], Plan()).run())


def test_configurations_nest_and_list_each_file_once(tmp_path):
    write(
        tmp_path,
        {
            "sources.cfg": "\ufeff% comment\r\n\r\n  a.elf % first\r\nlib\\all.cfg\r\n%c.elf\r\nd",
            "lib/all.cfg": "../a.elf\n./b.elf\n../sources.cfg\n".encode("utf-16"),
        },
    )
    found = [path for path, _ in members([str(tmp_path)])]
    assert found == [str(tmp_path / name) for name in ("a.elf", "lib/b.elf", "d")]


def test_several_paths_make_one_signature(tmp_path):
    write(tmp_path, {"a.elf": "t : type.", "b c.elf": "k : t."})
    assert check(tmp_path / "a.elf", tmp_path / "b c.elf").ok
    assert not check(tmp_path / "b c.elf", tmp_path / "a.elf").ok


def test_a_missing_member_is_met_in_its_turn_at_its_line(tmp_path):
    write(tmp_path, {"sources.cfg": "a.elf\nmy file.elf\n", "a.elf": "k : t."})
    first, second = check(tmp_path).errors
    assert (first.kind, second.kind, second.span.text) == ("type", "io", "my")
    assert "first space" in second.notes[0]


@pytest.mark.parametrize(
    ("name", "cause"), [("", "no sources.cfg"), ("gone.elf", "no such file"), ("a\0b", "null")]
)
def test_names_why_a_path_cannot_be_read(tmp_path, name, cause):
    [error] = check(f"{tmp_path}/{name}").errors
    assert error.kind == "io"
    assert cause in error.message


def test_a_name_with_a_null_in_a_configuration_is_no_crash(tmp_path):
    write(tmp_path, {"sources.cfg": "a\0.elf"})
    assert [error.kind for error in check(tmp_path).errors] == ["syntax"]

import hashlib
import sys

import pytest

from lfpy.render.site.folder import MANIFEST, FolderError, write


def files(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != MANIFEST}


def test_a_second_run_replaces_and_removes_only_its_own_files(tmp_path):
    (tmp_path / "notes.html").write_text("mine")
    write(tmp_path, {"index.html": b"1", "old.html": b"1", "edited.html": b"1"})
    (tmp_path / "edited.html").write_text("mine too")
    (tmp_path / "copy.html").write_text("1")
    write(tmp_path, {"index.html": b"2"})
    assert files(tmp_path) == {
        "index.html": "2",
        "notes.html": "mine",
        "edited.html": "mine too",
        "copy.html": "1",
    }


@pytest.mark.parametrize("name", ["index.html", MANIFEST])
def test_a_file_in_the_way_stops_everything(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(FolderError, match="is in the way"):
        write(tmp_path, {"a.html": b"new", "index.html": b"new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}


def test_a_page_that_was_edited_is_not_replaced(tmp_path):
    write(tmp_path, {"index.html": b"1"})
    (tmp_path / "index.html").write_text("edited")
    with pytest.raises(FolderError, match="changed since"):
        write(tmp_path, {"index.html": b"2"})
    assert files(tmp_path) == {"index.html": "edited"}


@pytest.mark.skipif(sys.platform == "win32", reason="a symbolic link needs a privilege there")
def test_neither_a_link_nor_the_manifest_leads_out_of_the_folder(tmp_path):
    site, outside = tmp_path / "site", tmp_path / "outside"
    outside.write_text("1")
    write(site, {"index.html": b"1"})
    with open(site / MANIFEST, "a") as manifest:
        manifest.write(f"{hashlib.sha256(b'1').hexdigest()}  ../outside\n")
    write(site, {"index.html": b"1"})
    (site / "index.html").unlink()
    (site / "index.html").symlink_to(outside)
    with pytest.raises(FolderError):
        write(site, {"index.html": b"2"})
    assert outside.read_text() == "1"


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(FolderError, match="not a folder"):
        write(tmp_path / "file", {"index.html": b""})

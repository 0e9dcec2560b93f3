"""Saved work, links and downloads. The literal samples are of version 1, and must never change."""

import base64
import io
import json
import shutil
import subprocess
import sys
import zipfile
import zlib

import pytest
from playground_support import NAT, link_to, zip_of

LINK = (
    "#share=1.eJxVjUEKhDAQBL8SGrwFH5BveFz3EHACwmQMZIRdxZftH3yTGQRhr9XV3Tt0ViYEDGuu8EgzU0V47ZCY"
    "jUvUnji1SOmjN3DB6bdQPwoO_5jbv7c1y8quc-fPzLdHS0gmmhBS5EoGYi72Lyuzx1JInqXjAp-4MzM"
)
KEY = "lfpy-playground:/class/lf/#"
RECORD = (
    '{"version":1,"title":"Sums","files":[{"name":"nat.elf","text":"nat : type.\\n"}],'
    '"extended":false,"example":null,"base":null,"saved":1798000000000}'
)
FIRST = "Numbers and a first theorem"
MARKUP = "<script>alert(1)</script><img src=x onerror=alert(2)>"


def saved_texts(tab):
    return sorted(json.loads(record)["files"][0]["text"] for record in tab.storage.values())


@pytest.fixture
def publish(built, tmp_path, monkeypatch):
    """Builds a teacher's site from the cache, beside the first. Gives its path on the host."""
    monkeypatch.setenv("LFPY_CACHE_DIR", str(built / "cache"))
    folder = built / "www" / tmp_path.name

    def run(files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, "utf-8")
        names = [name for name in files if name.endswith(".elf")]
        command = [sys.executable, "-m", "lfpy", "playground", "-o", folder, f"--title={MARKUP}"]
        subprocess.run([*command, *names], cwd=tmp_path, check=True)
        return f"/{folder.name}/"

    yield run
    shutil.rmtree(folder)


def test_work_survives_a_reload_and_a_new_visit(new_tab):
    tab = new_tab()
    assert tab.text.startswith("% plus.elf") and tab.storage == {}
    tab.choose("mini-list")
    tab.page.select_option("#files", index=1)
    tab.append("% mine\n")
    name, text = tab.page.input_value("#files"), tab.text
    assert text.endswith("% mine\n")
    assert tab.reload().text == text
    later = new_tab(path="/class/lf/index.html")
    later.page.select_option("#files", name)
    assert later.text == text


def test_work_of_version_1_is_read_and_written(new_tab):
    tab = new_tab()
    tab.store(f"{KEY}own/abc", RECORD)
    tab.reload().choose("Sums")
    assert tab.text == "nat : type.\n"
    tab.append("z : nat.")
    record = json.loads(tab.storage[f"{KEY}own/abc"])
    files = [{"name": "nat.elf", "text": "nat : type.\nz : nat."}]
    assert record == json.loads(RECORD) | {"files": files, "saved": record["saved"]}


def test_a_link_of_version_1_is_read_and_written(new_tab):
    tab = new_tab(LINK)
    assert tab.text == "z : nat. % λ\n"
    version, _, data = tab.share().partition("#share=")[2].partition(".")
    assert version == "1"
    assert json.loads(zlib.decompress(base64.urlsafe_b64decode(f"{data}=="))) == {
        "title": "Sums (shared)",
        "files": [
            {"name": "nat.elf", "text": "nat : type.\n"},
            {"name": "z.elf", "text": "z : nat. % λ\n"},
        ],
        "extended": False,
        "example": None,
        "open": "z.elf",
    }


def test_a_shared_link_opens_the_same_text_and_overwrites_nothing(new_tab):
    sender = new_tab()
    sender.append("% λ 𝔸 & #+\n")
    sent, link = sender.text, sender.share()
    sender.append("% later\n")
    before = sender.storage
    reader = new_tab(link)
    assert reader.text == sent and reader.storage == before
    assert reader.reload().text == sent
    reader.append("% reply\n")
    assert reader.reload().text == f"{sent}% reply\n"
    assert saved_texts(reader) == [f"{sent}% later\n", f"{sent}% reply\n"]
    # Pasted into a tab that is open, it loads no page.
    sender.page.goto(link)
    sender.wait_for("#works option:checked", "(shared)")
    assert sender.text == sent


def test_markup_in_a_link_stays_text(new_tab):
    tab = new_tab(link_to({"title": MARKUP, "files": [{"name": MARKUP, "text": MARKUP}]}))
    assert (
        tab.text == tab.page.inner_text(".cm-content") == tab.page.input_value("#files") == MARKUP
    )
    tab.append(" ")
    assert f"{MARKUP} (shared)" in tab.reload().works
    assert tab.page.locator("body script, main img").count() == 0
    assert not set(tab.download()[0]) & set("<>/ ")


def test_a_link_that_cannot_be_read_says_why(new_tab):
    tab = new_tab()
    tab.append("% mine\n")
    text, before, file = tab.text, tab.storage, {"name": "a.elf", "text": ""}
    for link, reason in [
        (LINK.replace("=1.", "=2."), "newer version"),
        (LINK[:-9], "damaged or cut short"),
        (link_to({"title": "", "files": [file | {"text": " " * 2**24}]}), "more than 16 MiB"),
        ("#share=<b>", "damaged"),
        (link_to({"title": "", "files": [file, file]}), "damaged"),
        (link_to({"title": "", "files": [None]}), "damaged"),
        ("#open=own/elsewhere", "not in this browser"),
    ]:
        tab.go(link).wait_for(".notice", reason).get_by_text("Dismiss").click()
        assert (tab.text, tab.storage) == (text, before)
    assert new_tab(LINK[:-9]).text == text


@pytest.mark.parametrize(
    ("record", "reason"),
    [(RECORD.replace(":1,", ":2,"), "newer version"), (RECORD[:50], "damaged")],
    ids=["newer", "damaged"],
)
def test_work_that_cannot_be_read_is_left_alone(new_tab, record, reason):
    tab = new_tab()
    tab.store(f"{KEY}example/tutorial", record)
    tab.reload().wait_for(".notice", reason)
    assert tab.download("text=Download what was saved")[1].decode() == record
    tab.append("% mine\n")
    assert tab.reload().text.endswith("% mine\n")
    assert tab.storage[f"{KEY}example/tutorial"] == record


def test_two_tabs_keep_both_texts(new_tab):
    one, other = new_tab(), new_tab()
    start = one.text
    one.append("% one\n")
    other.wait_for("#works option", "(edited)")
    other.append("% other\n")
    other.wait_for(".notice", "Both are kept")
    one.wait_for("#works option", "(copy)")
    assert saved_texts(one) == [f"{start}% one\n", f"{start}% other\n"]
    assert (one.reload().text, other.reload().text) == (f"{start}% one\n", f"{start}% other\n")


FILL = """() => {
    for (let size = 1 << 22; size; size >>= 1) {
        try { localStorage.setItem(`filler ${size}`, "x".repeat(size)); } catch {}
    }
}"""
SWITCH_OFF = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("denied", "SecurityError"); }
})"""


@pytest.mark.parametrize("is_full", [True, False], ids=["full", "off"])
def test_without_storage_the_page_says_so_and_keeps_the_text(new_tab, profile, is_full):
    if not is_full:
        profile.add_init_script(SWITCH_OFF)
    tab = new_tab()
    if is_full:
        tab.page.evaluate(FILL)
    tab.append("% mine\n")
    tab.wait_for(".notice", "Your work is not saved")
    tab.choose("mini-list")
    tab.choose(f"{FIRST} (edited)")
    assert tab.download("button:text-is('Download it')")[1].decode().endswith("% mine\n")
    assert not tab.page.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")
    if is_full:
        tab.page.evaluate("localStorage.clear()")
        tab.append("% more\n")
        assert not tab.page.locator(".notice").count()
        assert tab.reload().text.endswith("% mine\n% more\n")


def test_the_offered_download_is_of_the_work_that_is_not_saved(new_tab, profile):
    profile.add_init_script(SWITCH_OFF)
    tab = new_tab()
    tab.append("% mine\n")
    text = tab.text
    tab.choose("mini-list")
    assert tab.download("button:text-is('Download it')") == ("plus.elf", text.encode())


def test_changed_and_withdrawn_exercises_lose_no_work(new_tab, publish):
    other_site = new_tab()
    other_site.append("% elsewhere\n")
    path = publish({"tutorial.elf": NAT, "gone.elf": "% gone\n"})
    tab = new_tab(path=path)
    assert (tab.text, tab.works) == (NAT, ["tutorial", "gone"])
    tab.choose("gone")
    tab.append("% kept\n")
    tab.choose("tutorial")
    tab.append("% mine\n")
    publish({"tutorial.elf": f"{NAT}% new\n"})
    assert tab.reload().text == f"{NAT}% mine\n"
    tab.wait_for(".notice", "has changed").get_by_text("Open the new version").click()
    assert tab.reload().text == f"{NAT}% new\n"
    tab.choose("tutorial (earlier)")
    assert tab.text == f"{NAT}% mine\n"
    tab.choose("gone")
    assert tab.text == "% gone\n% kept\n"
    tab.menu("Delete this work")
    assert tab.works == ["tutorial", "tutorial (earlier)"]
    assert other_site.reload().text.endswith("% elsewhere\n")


def test_a_teachers_guide_is_shown_and_holds_no_markup(new_tab, publish):
    guide = f"# Week *one*\n\n{MARKUP} [bad](javascript:alert) [next](two.md)\n\n- a\n- `b`\n"
    tab = new_tab(path=publish({"one.elf": NAT, "one.md": guide, "two.elf": "% two\n"}))
    assert tab.page.title() == tab.page.inner_text("#title") == MARKUP
    assert tab.page.inner_text("#guide h2") == "Week one"
    assert tab.page.inner_text("#guide p") == f"{MARKUP} bad next"
    assert tab.page.locator("#guide li").all_inner_texts() == ["a", "b"]
    tab.page.locator("#guide a").click()
    tab.wait_for(".cm-content", "% two")


def test_a_download_is_checked_by_lfpy_and_opens_again(new_tab, tmp_path):
    tab = new_tab()
    assert tab.download() == ("plus.elf", tab.text.encode())
    tab.choose("mini-list")
    tab.append("% mine λ\n")
    text, names = tab.text, tab.page.locator("#files option").all_text_contents()
    name, content = tab.download()
    assert name == "mini-list.zip"
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path / "work")
    subprocess.run([sys.executable, "-m", "lfpy", "check", tmp_path / "work"], check=True)
    # As it came, and as packed again by another program, with its folder.
    shutil.make_archive(tmp_path / "again", "zip", tmp_path, "work")
    for archive, folder in [(content, ""), ((tmp_path / "again.zip").read_bytes(), "work/")]:
        tab.open_file(name, archive)
        assert tab.text == text
        listed = tab.page.locator("#files option").all_text_contents()
        assert listed == [folder + name for name in names]
    tab.upload("cut.zip", content[:-100])
    tab.wait_for(".notice", "is damaged")
    tab.upload("program.elf", b"\x7fELF\0\0")
    tab.wait_for(".notice", "binary data")
    tab.open_file("windows.elf", "% é\r\nz.\r\n".encode("utf-16"))
    assert tab.text == "% é\nz.\n"


def test_an_archive_opens_as_its_configuration_says(new_tab):
    tab = new_tab()
    texts = {
        "w/old.cfg": "old.elf\n",
        "w/old.elf": "% lfpy: extended\n",
        "w/sources.cfg": "lib/sources.cfg\na.elf\nnotes.sig\n./a.elf\n",
        "w/lib/sources.cfg": "% lfpy: extended\nz.elf\n../sources.cfg\n",
        "w/lib/z.elf": NAT,
        "w/a.elf": "one = s z.\n",
        "w/notes.sig": "wrong : missing.\n",
        "w/picture.png": "\0",
    }
    tab.open_file("w.zip", zip_of(texts))
    [record] = map(json.loads, tab.storage.values())
    assert [file["name"] for file in record["files"]] == ["w/lib/z.elf", "w/a.elf", "w/notes.sig"]
    assert record["extended"]
    assert "w/old.elf" in tab.page.inner_text("#notices")


def test_an_archive_that_lacks_a_listed_file_is_not_opened(new_tab):
    tab = new_tab()
    tab.upload("w.zip", zip_of({"sources.cfg": "a.elf\nproofs.elf\n", "a.elf": NAT}))
    tab.wait_for(".notice, #saving:not(:empty)")
    assert "lacks proofs.elf" in tab.page.inner_text("#notices")
    assert tab.storage == {}


def test_files_picked_from_several_folders_keep_the_listed_order(new_tab):
    tab = new_tab()
    texts = {"sources.cfg": "lib/z.elf\na.elf\n", "a.elf": "", "z.elf": NAT}
    picked = [{"name": n, "mimeType": "", "buffer": text.encode()} for n, text in texts.items()]
    tab.page.set_input_files("#upload", picked)
    tab.wait_for("#saving:not(:empty)")
    assert tab.page.locator("#files option").all_text_contents() == ["z.elf", "a.elf"]


def test_a_phone_shows_each_panel_without_overflow(new_tab):
    tab = new_tab()
    tab.page.set_viewport_size({"width": 360, "height": 700})
    for pane in ("guide", "proof", "theorems", "queries"):
        tab.page.click(f"#tabs [data-pane={pane}]")
        assert tab.page.locator(".pane:visible").get_attribute("id") == pane
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 360

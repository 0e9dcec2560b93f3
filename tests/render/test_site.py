import json
import shutil
from html.parser import HTMLParser

import pytest
from support import NAT, load

from lfpy.render.site import folder
from lfpy.render.site.pages import Site
from lfpy.running.stack import run_deep

SOURCE = (
    NAT
    + """
%{ a <script>alert(1)</script> comment
over two lines }%
plus : nat -> nat -> nat -> type. %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%block b : block {x : nat}.
%worlds () (plus _ _ _). %total M (plus M _ _).
double : nat -> nat -> type. %mode double +N -D.
double/ : double N D <- plus N N D.
%worlds () (double _ _). %total {} (double _ _).
tm : type. lam : (tm -> tm) -> tm.
id = lam [z] z.
<img/src=x/onerror=alert&lt|\\> : type. </script> : <img/src=x/onerror=alert&lt|\\>.
%mode <img/src=x/onerror=alert&lt|\\>.
z : tm.
second = z.
"""
)


class Document(HTMLParser):
    """The elements of a page, each as its attributes with `tag` and `text`."""

    def __init__(self, content):
        super().__init__()
        self.elements, self.open = [], []
        self.feed(content.decode())
        self.tips = json.loads(self.find(type="application/json")[0]["text"])

    def handle_starttag(self, tag, attributes):
        self.elements.append({**dict(attributes), "tag": tag, "text": ""})
        self.open.append(self.elements[-1])

    def handle_endtag(self, tag):
        while self.open.pop()["tag"] != tag:
            pass

    def handle_data(self, data):
        for element in self.open:
            element["text"] += data

    def find(self, **wanted):
        wanted = {key.rstrip("_"): value for key, value in wanted.items()}
        return [element for element in self.elements if wanted.items() <= element.items()]

    def tips_of(self, name):
        return [self.tips[int(e["data-tip"])] for e in self.find(text=name) if "data-tip" in e]


def build(text):
    session, report = load(text)
    return run_deep(lambda: Site(session.state, report, "A <b> title").contents)


@pytest.fixture(scope="module")
def contents():
    return build(SOURCE)


@pytest.fixture(scope="module")
def pages(contents):
    return {name: Document(content) for name, content in contents.items() if name.endswith("html")}


def test_the_listing_is_the_source_text(pages):
    lines = [line["text"] for line in pages["source-test.html"].find(class_="line")]
    assert lines == SOURCE.splitlines()


def test_every_link_leads_to_something_in_the_site(contents, pages):
    checked = 0
    for name, page in pages.items():
        ids = [element["id"] for element in page.elements if "id" in element]
        assert len(ids) == len(set(ids))
        for element in page.elements:
            address = element.get("href") or element.get("xlink:href") or element.get("src")
            if address and address != "data:,":
                file, _, anchor = address.partition("#")
                assert (file or name) in contents
                assert not anchor or pages[file or name].find(id=anchor)
                checked += 1
    assert checked > 100


def test_names_and_comments_stay_text(pages):
    for page in pages.values():
        assert not page.find(tag="img")
        assert len(page.find(tag="script")) == 2
    tip = "</script> : <img/src=x/onerror=alert&lt|\\>."
    assert pages["source-test.html"].tips_of("</script>") == [tip]


def test_a_name_links_to_the_declaration_that_is_in_scope(pages):
    page = pages["source-test.html"]
    binder = page.find(tag="a", text="z", class_="variable")[0]["id"]
    addresses = [link["href"] for link in page.find(tag="a", text="z")]
    assert addresses == ["#z", "#z", f"#{binder}", f"#{binder}", "#z.2", "#z.2"]
    assert page.tips_of("z") == ["z : nat."] * 2 + ["z : tm"] * 2 + ["z : tm."] * 2
    assert page.tips_of("P") == ["P : nat"] * 2
    assert page.tips_of("x") == ["x : nat"]


def test_judgments_are_inference_rules(pages):
    page = pages["rules-test.html"]
    parts = [[e["text"] for e in page.find(class_=c)] for c in ("premises", "conclusion", "label")]
    assert list(zip(*parts, strict=True)) == [
        ("", "plus z N N", "plus/z"),
        ("plus M N P", "plus (s M) N (s P)", "plus/s"),
        ("plus N N D", "double N D", "double/"),
    ]


def test_a_theorem_has_its_statement_status_and_uses(pages):
    text = pages["theorems.html"].find(id="double")[0]["text"]
    assert text.startswith("double provedfor allN : natthere existD : nat")
    assert text.endswith("usesplus")


def test_errors_are_shown_at_their_line():
    contents = build(NAT + "bad : nut.\nworse : (.\ngood : nat.\n")
    page = Document(contents["source-test.html"])
    blocks = [e for e in page.elements if e.get("class") in ("line", "diagnostic error")]
    texts = [block["text"] for block in blocks]
    assert texts[texts.index("bad : nut.") + 1].startswith("error[type]")
    assert texts[texts.index("worse : (.") + 1].startswith("error[syntax]")
    assert page.find(id="good")
    assert Document(contents["index.html"]).find(text="rejects")


def test_a_browser_follows_a_link_and_shows_a_type(contents, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs Chromium")
    folder.write(tmp_path, contents)
    flags = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium, args=flags).new_page()
        page.set_default_timeout(120_000)
        requests, faults = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto((tmp_path / "index.html").as_uri())
        page.get_by_role("link", name="rules", exact=True).click()
        page.wait_for_url("**/rules-test.html")
        link = page.locator(".conclusion").get_by_role("link", name="s", exact=True).first
        link.hover()
        assert page.get_by_role("tooltip").inner_text() == "s : nat -> nat."
        link.click()
        page.wait_for_url("**/source-test.html#s")
        assert page.locator(".line:has(:target)").inner_text() == "s : nat -> nat."
        page.goto((tmp_path / "names.html").as_uri())
        page.get_by_role("searchbox").fill("plus/")
        assert page.locator("li:visible a").all_inner_texts() == ["plus/s", "plus/z"]
    assert not faults
    assert all(url.startswith(("file:", "data:")) for url in requests)


def test_a_mode_alone_is_not_stated_as_a_theorem():
    page = Document(build(NAT + "f : nat -> nat -> type. %mode f +M -N.")["theorems.html"])
    assert page.find(id="f")[0]["text"] == "f uncheckedinputsM : natoutputsN : nat"

"""How the site looks in Chromium: on a desk and on a phone, light and dark."""

import re
import shutil

import pytest
from support import NAT, lfpy

LONG = "a_name_that_is_much_longer_than_any_line_on_the_screen_of_a_phone"
# Each lemma calls the one before it, so the graph is wide.
LEMMAS = "".join(
    f"lemma{n} : nat -> type. %mode lemma{n} +N.\n"
    f"- : lemma{n} N{f' <- lemma{n - 1} N' if n else ''}.\n"
    f"%worlds () (lemma{n} _). %total {{}} (lemma{n} _).\n"
    for n in range(12)
)
SOURCE = f"""{NAT}{LEMMAS}
{LONG} : nat -> type. %mode {LONG} +N.
{LONG}/case : {LONG} (s N) <- lemma3 N <- {LONG} N.
%worlds () ({LONG} _). %total N ({LONG} N).
user : nat -> type. %mode user +N. - : user N <- {LONG} N.
%worlds () (user _). %total {{}} (user _).
unchecked : nat -> type. %mode unchecked +N.
"""
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
FLAGS += ["--disable-background-networking", "--disable-component-update"]
# A section cuts off what sticks out of it, so the width of the page would not show that.
TOO_WIDE = """[document.documentElement, ...document.querySelectorAll("section")]
    .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent)"""
needs_dot = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("layout")
    (root / f"{LONG}.elf").write_text(SOURCE)
    assert lfpy("doc", f"{LONG}.elf", "-o", "site", cwd=root).stdout.startswith("wrote")
    return root / "site"


@pytest.fixture(scope="module")
def page():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium, args=FLAGS).new_page()
        page.set_default_timeout(120_000)
        yield page


@pytest.mark.parametrize("width", [390, 800, 1280])
def test_no_page_overflows(site, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    files = sorted(site.glob("*.html"))
    assert len(files) == 5
    for file in files:
        page.goto(file.as_uri())
        page.add_style_tag(content="section { content-visibility: visible }")
        assert page.evaluate(TOO_WIDE) == [], file.name


@needs_dot
def test_a_graph_stays_legible_on_a_phone_and_scrolls(site, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((site / "theorems.html").as_uri())
    size = "(text) => text.getScreenCTM().a * parseFloat(getComputedStyle(text).fontSize)"
    assert page.locator("svg text").first.evaluate(size) > 10.5
    page.locator("svg a", has_text="lemma0").click()
    page.wait_for_url("**#lemma0")


def brightness(page, selector, property="fill"):
    colour = page.locator(selector).first.evaluate(f"(it) => getComputedStyle(it).{property}")
    return sum(map(int, re.findall(r"\d+", colour)[:3])) / (3 * 255)


@needs_dot
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_graph_has_the_colours_of_the_page(site, page, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto((site / "theorems.html").as_uri())
    paper = brightness(page, "body", "backgroundColor")
    assert (paper < 0.5) == (scheme == "dark")
    backdrop = page.locator("svg > g > polygon")
    assert backdrop.evaluate("(it) => getComputedStyle(it).fill") == "none"
    assert abs(brightness(page, ".edge path", "stroke") - paper) > 0.4
    for status in ["proved", "failed", "unproved", "unchecked"]:
        box = brightness(page, f".node.{status} path")
        assert abs(box - paper) < 0.2
        assert abs(brightness(page, f".node.{status} text") - box) > 0.6

"""lfpy itself, under Pyodide in Chromium."""

import re

import pytest
from playground_support import ENDLESS, NAT, PLUS, RIGHT, link_to, zip_of
from support import SIGNATURES

from lfpy.loader.files import sources

MARKUP = "<script>alert`1`</script><img/src=x/onerror=alert`2`>"


def test_mini_list_checks_shows_a_missing_case_and_has_it_finished(tab):
    tab.choose("mini-list")
    accepted = tab.verdict()
    files = list(sources([str(SIGNATURES / "mini-list")]))
    count = int(re.fullmatch(r"Accepted: (\d+) theorems proved", accepted)[1])
    assert count >= sum(len(re.findall("(?m)^%total", file.text)) for file in files) > 20
    assert tab.page.locator("#theorem-list .standing").all_text_contents() == ["proved"] * count

    clauses = re.compile(r"(?m)^\S+ :\s+fappend-exists\s[^.]*\.\n")
    file = next(file for file in files if clauses.search(file.text))
    tab.page.select_option("#files", file.path.replace("\\", "/").rpartition("/")[2])
    assert tab.text == file.text
    *_, clause = clauses.finditer(file.text)
    tab.select(*clause.span())
    tab.page.keyboard.press("Delete")
    assert "error" in tab.verdict()  # Sample queries that run the proof may fail too.
    problem = tab.wait_for(".problem")
    assert "the clauses of fappend-exists miss 1 case" in problem.inner_text()
    assert "fappend-exists (vcons" in problem.locator("pre").inner_text()
    assert "not proved" in tab.wait_for("#theorem-list button", "fappend-exists").inner_text()
    tab.wait_for("#theorem-list button", "rests on an error")
    assert tab.wait_for(".cm-lintRange-error").inner_text().startswith("%total")

    problem.get_by_role("button", name="Finish the proof of fappend-exists").click()
    assert tab.verdict() == accepted
    assert len(clauses.findall(tab.text)) == len(clauses.findall(file.text))


@pytest.mark.parametrize(
    ("title", "theorems"), [("Numbers and a first theorem", 4), ("Binders and type safety", 6)]
)
def test_a_tutorial_can_be_followed_by_its_buttons(tab, title, theorems):
    tab.choose(title)
    for step in tab.page.locator("#guide button").all()[1:]:
        step.click()
    assert not tab.page.locator(".notice").count()
    if title.startswith("Binders"):  # It leaves one lemma to the prover.
        assert tab.verdict() == "1 error"
        tab.page.get_by_role("button", name="Finish the proof of app-unstuck").first.click()
    assert tab.verdict() == f"Accepted: {theorems} theorems proved"


def test_a_goal_is_shown_split_and_finished_by_keyboard(tab):
    # The page counts two units for such a letter, and Python one.
    text = f"% 𝔸𝔹ℂ 𝔻𝔼𝔽 𝔾\n{RIGHT}"
    tab.open_file("right.elf", text)
    assert tab.verdict() == "1 open goal"
    assert tab.wait_for(".open-goal").inner_text() == "?goal"
    assert tab.wait_for(".token-type.declared").inner_text() == "nat"
    keys = tab.page.keyboard
    tab.select(0)
    keys.press("F8")
    tab.wait_for("#cursor pre", re.compile(r"\?goal : plus \w+ \(s \w+\) \(s \w+\)"))
    keys.press("ArrowLeft")
    keys.press("ArrowLeft")
    keys.press("Alt+Enter")
    tab.wait_for("#cursor button:focus", "Split D into 2 cases")
    keys.press("Enter")
    assert tab.verdict() == "2 open goals"
    keys.press("ControlOrMeta+z")
    assert tab.text == text
    assert tab.verdict() == "1 open goal"
    keys.press("F8")
    tab.wait_for("#cursor:not(.stale) button", "Finish the proof of right").press("Enter")
    tab.wait_for("#status", "Accepted: 1 theorem proved")


def test_names_are_completed_and_errors_come_as_one_types(tab):
    tab.open_file("typing.elf", PLUS)
    tab.append("one = plu")
    tab.wait_for(".cm-tooltip-autocomplete li", "plus/z").click()
    tab.page.keyboard.insert_text(" nought.")
    assert tab.text.endswith("one = plus/z nought.")
    tab.wait_for(".problem", "nought is not declared")


def test_a_name_leads_to_its_declaration_and_the_layout_is_tidied(tab):
    tab.open_file("untidy.elf", "nat   :type.\nz  : nat.\n")
    tab.verdict()
    tab.menu("Tidy the layout")
    tab.wait_for(".cm-line", re.compile(r"^nat : type\.$"))
    assert tab.text == "nat : type.\nz : nat.\n"
    tab.select(len("nat : type.\nz : n"))
    tab.wait_for("#cursor:not(.stale) button", "Declared at untidy.elf:1").click()
    tab.wait_for(".cm-activeLine", "nat : type.")


def test_a_false_theorem_is_not_finished_and_the_page_says_why(tab):
    text = f"{NAT}zero : nat -> type. %mode zero +N. zero/z : zero z.\n"
    text += "all : {N:nat} zero N -> type. %mode all +N -D. %worlds () (all _ _).\n"
    text += "%total N (all N _).\n"
    tab.open_file("false.elf", text)
    tab.wait_for(".problem button", "Finish the proof of all").click()
    tab.wait_for(".notice", "all is not finished: it is false")
    assert tab.text == text


def test_a_query_gives_one_solution_at_a_time(tab):
    tab.open_file("query.elf", PLUS)
    tab.query("plus M N (s z)")
    tab.wait_for(".solution", "M = z")
    for _ in range(2):
        tab.page.get_by_role("button", name="Next solution").click()
    tab.wait_for("#answers", "no more solutions")
    found = tab.page.locator(".solution").all_text_contents()
    assert found == ["M = z\nN = s z", "M = s z\nN = z"]
    tab.query("plus zz z z")
    tab.wait_for("#answers .problem", "zz is not declared")


@pytest.fixture
def patient(tab):
    """The page never gives up on its worker, so only the signal can stop that."""
    tab.page.evaluate("""() => {
        const later = (window.later = setTimeout);
        window.setTimeout = (act, time) => (time > 3000 ? 0 : later(act, time));
    }""")
    yield
    tab.page.evaluate("() => { window.setTimeout = window.later }")


def test_an_endless_search_is_stopped_and_the_text_stays(tab, patient):
    tab.open_file("endless.elf", ENDLESS)
    tab.verdict()
    tab.query("spin")
    tab.wait_for("#status", "Searching")
    tab.page.click("#stop")
    tab.wait_for("#answers", "stopped")
    added = "%query 1 * spin.\nwrong : missing.\n"
    tab.append(added)
    tab.wait_for("#status", "Checking endless.elf, line 8")
    tab.wait_for(".problem", "missing is not declared")
    tab.page.click("#stop")
    assert tab.verdict() == "Stopped at endless.elf, line 8"
    assert tab.text == ENDLESS + added
    # An edit ends it too.
    tab.page.click("#resume")
    tab.wait_for("#status", "Checking endless.elf, line 8")
    tab.select(len(ENDLESS), len(ENDLESS + added))
    tab.page.keyboard.press("Delete")
    assert tab.verdict() == "Accepted: no errors"


def test_a_left_recursive_search_is_freed_without_overflow(tab):
    tab.open_file("left.elf", "a : type. a/ : a <- a <- a.\n%query 1 1 a.\n")
    tab.wait_for("#status", "Checking left.elf, line 2")
    tab.select(len(tab.text) - len("%query 1 1 a.\n"))
    tab.page.keyboard.insert_text("% ")
    assert tab.verdict() == "Accepted: no errors"


def test_a_deep_term_is_an_error_and_the_checker_lives_on(tab):
    nested = f"x = {'(s ' * 5000}z{')' * 5000}.\n"
    grown = "up : nat -> type. up/ : up N <- up (s N).\n%query 1 1 up z.\n"
    tab.open_file("deep.elf", f"{NAT}{grown}{nested}")
    assert tab.verdict() == "2 errors"
    assert all(
        "nested more than" in text for text in tab.page.locator(".problem").all_inner_texts()
    )
    tab.query("D : nat")
    tab.wait_for(".solution", "D = z")


def test_markup_in_names_stays_text(tab):
    text = f"{MARKUP} : type.\n%mode {MARKUP}.\nc : {MARKUP}.\n"
    text += f"%worlds () ({MARKUP}).\n%total {{}} ({MARKUP}).\n"
    tab.open_file(f"{MARKUP}.elf", f"{text}d : {MARKUP}2.\n")
    assert tab.verdict() == "1 error"
    assert tab.wait_for("#theorem-list code").inner_text() == MARKUP
    assert "<script>alert" in tab.wait_for(".problem p").inner_text()
    assert tab.wait_for(".problem button").inner_text().startswith("<script>alert")
    assert tab.page.input_value("#files") == f"{MARKUP}.elf"
    tab.select(3)
    tab.wait_for("#cursor pre", f"{MARKUP} : type.")
    tab.wait_for(".token-type.declared", MARKUP).hover()
    tab.wait_for(".cm-tooltip pre", f"{MARKUP} : type.")
    tab.query(f"D : {MARKUP}")
    tab.wait_for(".solution", "D = c")
    assert tab.page.locator("body script, main img").count() == 0


def test_the_policy_binds_the_page_and_its_worker(tab):
    """`data:` is no host, and the policy refuses it as it does all that is not the site's."""
    attempt = "fetch('data:,').then(() => 'allowed', () => 'refused')"
    worker = tab.page.workers[-1]
    assert [tab.page.evaluate(attempt), worker.evaluate(attempt)] == ["refused", "refused"]
    assert any(url.endswith("/class/lf/pyodide.asm.wasm") for url in tab.requests)
    tab.faults = [fault for fault in tab.faults if "data:," not in str(fault)]


def test_a_worker_that_does_not_heed_a_stop_is_replaced(tab):
    tab.open_file("deaf.elf", f"{ENDLESS}%query 1 * spin.\n")
    tab.wait_for("#status", "Checking deaf.elf, line 8")
    tab.page.evaluate(
        "() => { window.revoke = URL.revokeObjectURL; URL.revokeObjectURL = () => {} }"
    )
    tab.page.click("#stop")
    assert tab.verdict() == "Stopped"
    tab.page.evaluate("() => { URL.revokeObjectURL = window.revoke }")
    tab.select(len(ENDLESS))
    tab.page.keyboard.insert_text("% ")
    assert tab.text == f"{ENDLESS}% %query 1 * spin.\n"
    assert tab.verdict() == "Accepted: no errors"


TRUE = "t : type. %mode t. t/ : t. %worlds () (t).\n%total {} (t).\n"
# All in one turn of the page, so that no report comes in between.
BREAK_AND_LOOK = """async (other) => {
    const {EditorView} = await import("./codemirror-view.js");
    const view = EditorView.findFromDOM(document.querySelector(".cm-editor"));
    view.dispatch({changes: {from: 0, insert: "%{"}});
    const files = document.getElementById("files");
    files.value = other;
    files.dispatchEvent(new Event("change"));
    return [...document.querySelectorAll(".sign")].map((sign) => sign.title);
}"""


@pytest.mark.parametrize("other", ["a.elf", "b.elf"])
def test_an_edit_withdraws_every_proved_at_once(tab, other):
    texts = {"a.elf": TRUE, "b.elf": "u : type. %mode u. u/ : u <- t. %worlds () (u).\n"}
    texts["b.elf"] += "%total {} (u).\n"
    tab.open_file("two.zip", zip_of(texts))
    assert tab.verdict() == "Accepted: 2 theorems proved"
    for name in ("b.elf", "a.elf"):
        tab.page.select_option("#files", name)
        tab.wait_for(".cm-signs .proved")
    assert tab.page.evaluate(BREAK_AND_LOOK, other) == ["not checked yet"] * 3


def test_a_verdict_names_the_mode_that_a_link_brings(tab):
    content = {"title": "t", "files": [{"name": "t.elf", "text": TRUE}], "extended": True}
    tab.go(link_to(content)).wait_for("#works option:checked", "(shared)")
    assert tab.verdict() == "Accepted with --extended: 1 theorem proved"
    tab.open_file("t.elf", TRUE)
    assert tab.verdict() == "Accepted: 1 theorem proved"


def test_a_null_character_is_an_error_as_it_is_in_a_file(tab):
    content = {"title": "null", "files": [{"name": "null.elf", "text": f"{NAT}% \0\n"}]}
    tab.go(link_to(content)).wait_for("#works option:checked", "null (shared)")
    assert tab.verdict() == "1 error"
    assert "null.elf:4" in tab.wait_for(".problem").inner_text()


def test_a_finish_that_waits_for_a_new_worker_is_not_done_in_another_work(tab):
    tab.open_file("asked.elf", RIGHT)
    assert tab.verdict() == "1 open goal"
    tab.page.workers[-1].evaluate("postMessage({type: 'crash', text: 'it ran out of memory'})")
    tab.wait_for(".notice", "has stopped")
    tab.page.locator(".problem").get_by_role("button", name="Finish the proof").click()
    tab.open_file("other.elf", RIGHT)
    assert tab.verdict() == "1 open goal"
    assert tab.text == RIGHT

"""Using the playground's page as a student does."""

import base64
import io
import json
import zipfile
import zlib

NAT = "nat : type.\nz : nat.\ns : nat -> nat.\n"
PLUS = f"""{NAT}plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
"""
RIGHT = f"""{PLUS}right : plus M N P -> plus M (s N) (s P) -> type.
%mode right +D -E.
right/all : right D ?goal.
%worlds () (right _ _).
%total D (right D _).
"""
# It takes steps for ever, and no memory.
ENDLESS = f"""{NAT}bit : type. o : bit. i : bit.
never : type.
spin : type.
spin/ : spin{" <- bit" * 60} <- never.
"""
_VIEW = """(await import("./codemirror-view.js")).EditorView.findFromDOM(
    document.querySelector(".cm-editor"))"""


def link_to(content, version=1):
    data = base64.urlsafe_b64encode(zlib.compress(json.dumps(content).encode()))
    return f"#share={version}.{data.decode().rstrip('=')}"


def zip_of(texts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return data.getvalue()


class Tab:
    def __init__(self, context, host):
        self.host = host
        self.page = context.new_page()
        self.page.set_default_timeout(240_000)
        self.requests, self.faults = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("dialog", self._answer)
        self.page.on("console", self._read_console)

    def _answer(self, dialog):
        if dialog.type == "alert":
            self.faults.append(dialog.message)
        dialog.accept()

    def _read_console(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def assert_quiet(self):
        """No script has failed, and no other host was asked for anything."""
        faults, self.faults = self.faults, []
        assert not faults
        own = (f"{self.host}/", f"blob:{self.host}/", "data:")
        assert [url for url in self.requests if not url.startswith(own)] == []

    def go(self, address="", path="/class/lf/"):
        self.page.goto(address if address.startswith("http") else f"{self.host}{path}{address}")
        return self._loaded()

    def reload(self):
        # The browser may not know yet of an address that the page has just set.
        with self.page.expect_navigation():
            self.page.evaluate("location.reload()")
        return self._loaded()

    def _loaded(self):
        self.page.wait_for_selector("#files option", state="attached")
        return self

    def wait_for(self, selector, text=None):
        found = self.page.locator(selector, has_text=text).first
        found.wait_for(state="attached")
        return found

    def verdict(self):
        states = "[data-state=accepted], [data-state=rejected], [data-state=stopped]"
        return self.wait_for(f"#status:is({states})").text_content()

    @property
    def text(self):
        """From the editor's state, since only the lines in view are in the page."""
        return self.page.evaluate(f"async () => {_VIEW}.state.doc.toString()")

    @property
    def works(self):
        return self.page.locator("#works option").all_text_contents()

    def choose(self, title):
        self.page.select_option("#works", label=title)

    def select(self, start, end=None):
        selection = {"anchor": start, "head": start if end is None else end}
        # Focused from outside, the editor would start with the browser's own selection.
        script = f"""async (selection) => {{
            const view = {_VIEW};
            view.focus();
            view.dispatch({{selection, scrollIntoView: true}});
        }}"""
        self.page.evaluate(script, selection)

    def append(self, text):
        self.select(len(self.text.encode("utf-16-le")) // 2)
        self.page.keyboard.insert_text(text)
        assert self.text.endswith(text)

    def menu(self, label):
        self.page.click("#more")
        self.page.get_by_role("button", name=label).click()

    def upload(self, name, content):
        content = content.encode() if isinstance(content, str) else content
        self.page.set_input_files("#upload", {"name": name, "mimeType": "", "buffer": content})

    def open_file(self, name, content):
        before = self.page.input_value("#works")
        self.upload(name, content)
        self.wait_for(f"#works option:checked:not([value='{before}'])")

    def query(self, text):
        self.page.fill("#goal", text)
        self.page.keyboard.press("Enter")

    def share(self):
        self.page.click("#share")
        self.page.wait_for_selector("#sharing[open]")
        link = self.page.input_value("#link")
        self.page.keyboard.press("Escape")
        return link

    def download(self, selector="#download"):
        with self.page.expect_download() as started:
            self.page.click(selector)
        return started.value.suggested_filename, started.value.path().read_bytes()

    @property
    def storage(self):
        return self.page.evaluate("({...localStorage})")

    def store(self, key, value):
        self.page.evaluate("([key, value]) => localStorage.setItem(key, value)", [key, value])

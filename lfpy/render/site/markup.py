"""A page being written, and the addresses of things on the site."""

from __future__ import annotations

import html
import json
import re
from dataclasses import dataclass

from lfpy.syntax.source import Source, Span


def escape(text: str) -> str:
    return html.escape(text)


class Names:
    """Makes distinct names that are safe in any file system and in any address."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}

    def make(self, text: str, case_matters: bool) -> str:
        name = re.sub(r"[^A-Za-z0-9_-]+", "_", text)[:60]
        key = name if case_matters else name.lower()
        count = self.counts[key] = self.counts.get(key, 0) + 1
        return name if count == 1 else f"{name}.{count}"


@dataclass
class Target:
    """A declared name. `sort` is `family`, `constant` or `block`."""

    name: str
    sort: str
    page: str
    anchor: str
    tip: str

    @property
    def address(self) -> str:
        return f"{self.page}#{self.anchor}"


class Page:
    """`parts` are HTML. Each tip is stored once, since a name may occur thousands of times."""

    def __init__(self, file: str, title: str) -> None:
        self.file = file
        self.title = title
        self.parts: list[str] = []
        self.tips: dict[str, int] = {}

    def tip(self, text: str) -> str:
        return f' data-tip="{self.tips.setdefault(text, len(self.tips))}"' if text else ""

    def link(self, target: Target, more: str = "") -> str:
        address = f"#{target.anchor}" if target.page == self.file else target.address
        attributes = f'class="{target.sort}" href="{address}"{self.tip(target.tip)}{more}'
        return f"<a {attributes}>{escape(target.name)}</a>"

    def content(self, site_title: str) -> bytes:
        # Without a `<`, no text can end the script element.
        tips = json.dumps(list(self.tips), ensure_ascii=False).replace("<", "\\u003c")
        title = site_title if self.title == site_title else f"{self.title} · {site_title}"
        return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="lfpy doc">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="lfpy.css">
<script defer src="lfpy.js"></script>
</head>
<body>
<nav><a class="home" href="index.html">{escape(site_title)}</a>
<a href="theorems.html">Theorems</a> <a href="names.html">Names</a></nav>
<main>
<h1>{escape(self.title)}</h1>
{"".join(self.parts)}
</main>
<script type="application/json">{tips}</script>
</body>
</html>
""".encode(errors="replace")


class File:
    """The two pages of one source file."""

    def __init__(self, source: Source, title: str, stem: str) -> None:
        self.source = source
        self.title = title
        self.listing = Page(f"source-{stem}.html", title)
        self.rules = Page(f"rules-{stem}.html", title)
        self.anchors = Names()
        for page in (self.listing, self.rules):
            views = [
                f"<b>{name}</b>" if view is page else f'<a href="{view.file}">{name}</a>'
                for name, view in (("Source", self.listing), ("Rules", self.rules))
            ]
            page.parts.append(f'<p class="views">{" ".join(views)}</p>\n')

    def line_address(self, span: Span) -> str:
        # No anchor of a name starts with a dot.
        return f"{self.listing.file}#.{self.source.position(span.start)[0]}"

"""Where each section of the five texts is proved and taught."""

from __future__ import annotations

import re
from collections.abc import Iterator

from derivations.render import Shown, show
from derivations.theorems.catalogue import CATALOGUE
from derivations.theorems.entry import SOURCES, Entry


def sections(entry: Entry) -> dict[str, str]:
    """An entry's source, "C 4.6.2, D 5.3", as the section that it names in each text."""
    marks = "".join(SOURCES)
    _, *parts = re.split(rf"(?:^|, )([{marks}])\b ?", entry.source)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def summary(entry: Entry) -> str:
    """Its one line, as Markdown."""
    return show(entry.summary.replace("{", "{{").replace("}", "}}")).markdown


def _in_reading_order(row: tuple[str, Entry]) -> list[object]:
    words = re.split(r"(\d+)", row[0])
    return [row[1].kind == "erratum", *(int(w) if k % 2 else w for k, w in enumerate(words))]


def _table(title: str, rows: list[tuple[str, Entry]]) -> Iterator[str]:
    lead = any(section for section, _ in rows)
    yield from (f"**{title}**", "")
    yield "| Section " * lead + "| Result | What it says | Chapter |"
    yield "| :-- " * (2 + lead) + "| --: |"
    for section, entry in sorted(rows, key=_in_reading_order):
        chapter = f"[{int(entry.chapter[:2])}]({entry.chapter}.ipynb)"
        yield f"| {section} " * lead + f"| `{entry.name}` | {summary(entry)} | {chapter} |"
    yield ""


def source_table() -> Shown:
    """For each text, a table from its sections to their results and chapters."""
    found = [(entry, sections(entry)) for entry in CATALOGUE.values()]
    tables = {
        f"{mark}. {title}": [(named[mark], entry) for entry, named in found if mark in named]
        for mark, title in SOURCES.items()
    }
    tables["Beyond the five texts"] = [("", entry) for entry, named in found if not named]
    text = "\n".join(line for title, rows in tables.items() for line in _table(title, rows))
    return Shown(text, text)

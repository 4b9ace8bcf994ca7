"""Finding and decoding source text, without importing or running anything."""

from __future__ import annotations

import codecs
import io
import json
import re
import sys
import tokenize
from collections.abc import Iterable
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from pathlib import Path

from sampling.errors import BadInput
from sampling.program import limits, syntax

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TIMED = re.compile(r"(\s*)%time\s+(.*)")
_ASSIGNED = re.compile(r"(\s*[\w\s,]+=)\s*[%!].*")
_ESCAPED = re.compile(r"(\s*)(?:[%!?].*|[\w.*]+\?\??\s*|(?:pip|conda|cd|ls|cat)\s.*)")
_PYTHON_CELL = re.compile(r"%%(time|capture|prun)\b")


def read_file(path: Path) -> str:
    """The Python in a file. The code cells of a notebook are joined into one text."""
    notebook = path.suffix.lower() == ".ipynb"
    limit = limits.NOTEBOOK_BYTES if notebook else limits.FILE_BYTES
    try:
        if not path.is_file():
            raise BadInput(f"{path} is not a file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit:
        raise BadInput(f"{path} is too large: the limit is {limit:,} bytes")
    text = _decode(data, str(path))
    return _join_cells(text, str(path)) if notebook else normalise(text)


def normalise(text: str) -> str:
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def find_module(name: str, folders: Iterable[Path]) -> Path | None:
    """The file of a top-level module, or the folder of a package."""
    portion = None
    for folder in folders:
        if (folder / name / "__init__.py").is_file():
            return folder / name
        for suffix in (*EXTENSION_SUFFIXES, ".py"):
            if (folder / (name + suffix)).is_file():
                return folder / (name + suffix)
        if portion is None and (folder / name).is_dir():
            portion = folder / name
    return portion


def find_installed(name: str) -> Path | None:
    """As `import` would find a top-level module. Asking the finders loads nothing."""
    found = find_module(name, map(Path, sys.path))
    if found is not None and (found.is_file() or (found / "__init__.py").is_file()):
        return found
    # An editable install is found by a finder of its own.
    for finder in sys.meta_path:
        if finder is not PathFinder and "editable" in repr(finder).lower():
            spec = finder.find_spec(name, None)
            if spec and spec.origin and (origin := Path(spec.origin)).is_file():
                return origin.parent if origin.name == "__init__.py" else origin
    return found


def _decode(data: bytes, label: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        lines = io.BytesIO(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
        return data.decode(encoding or tokenize.detect_encoding(lines.readline)[0])
    except (SyntaxError, UnicodeError, LookupError) as error:
        raise BadInput(
            f"cannot decode {label} ({error}): save it as UTF-8, or name its encoding"
            " in a first line such as `# coding: latin-1`"
        ) from None


def _join_cells(text: str, label: str) -> str:
    try:
        cells = [
            (number, normalise("".join(cell["source"])))
            for number, cell in enumerate(json.loads(text)["cells"], 1)
            if cell["cell_type"] == "code"
        ]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise BadInput(f"{label} is not a Jupyter notebook in format 4") from None
    if sum(len(cell) for _, cell in cells) > limits.FILE_BYTES:
        raise BadInput(f"{label} has too much code: the limit is {limits.FILE_BYTES:,} characters")
    return "\n".join(_python_of(cell, f"{label}, cell {number}") for number, cell in cells)


def _python_of(cell: str, label: str) -> str:
    """Blank out magics and shell lines. Only the parser can tell them from `% 2` or `!= 0`."""
    lines = cell.split("\n")
    if cell.lstrip().startswith("%%"):
        if not _PYTHON_CELL.match(cell.lstrip()):
            return ""
        lines = ["", *cell.lstrip().split("\n")[1:]]
    for _ in range(limits.ITEMS):
        try:
            syntax.parse_quietly("\n".join(lines))
        except SyntaxError as error:
            index = min(error.lineno or 1, len(lines)) - 1
            if timed := _TIMED.fullmatch(lines[index]):
                lines[index] = timed[1] + timed[2]
            elif assigned := _ASSIGNED.fullmatch(lines[index]):
                lines[index] = f"{assigned[1]} ..."
            elif escaped := _ESCAPED.fullmatch(lines[index]):
                while lines[index].endswith("\\") and index + 1 < len(lines):
                    lines[index], index = "", index + 1
                lines[index] = f"{escaped[1]}pass"
            else:
                break
        except (RecursionError, MemoryError, ValueError):
            break
        else:
            break
    syntax.parse("\n".join(lines), label)
    return "\n".join(lines)

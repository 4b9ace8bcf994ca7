"""However a file was saved, it gives the values of a clean one, or a message with its line."""

import io
import re
import tracemalloc

import numpy as np
import pytest

from sampling import BadInput, check
from sampling.data import Options, read_values, text

VALUES = np.random.default_rng(0).normal(size=60).round(6)
TEXTS = [f"{x:.6f}" for x in VALUES]


def table(pattern, head="", mark="."):
    return head + "".join(
        pattern.format(x=x.replace(".", mark), i=i, j=i + 1) for i, x in enumerate(TEXTS)
    )


@pytest.fixture
def read(tmp_path):
    def values(content, **options):
        path = tmp_path / "values"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with read_values(path, Options(**options)) as found:
            return np.array(found.rows)

    return values


def saved(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


SPELLINGS = {
    "clean": table("{x}\n"),
    "no last newline": table("{x}\n").strip(),
    "windows": table("{x}\r\n", "\ufeffx\r\n") + "\x1a",
    "old mac": table("{x}\r"),
    "title": table("{x}\n", "Normal draws, run 3 of 5; seed 1\n\nvalue\n"),
    "title with a number": table("{x}\n", "Run 3\n"),
    "title over an empty cell": table("{x}\n", 'Report\n""\nx\n'),
    "title with a fraction": table("{x}\n", "shape 2.5\n"),
    "blank lines": table("{x}\n\n  \n"),
    "pandas": table("{i},{x}\n", ",0\n"),
    "R write.csv": table('"{j}",{x}\n', '"","x"\n'),
    "R write.csv2": table('"{j}";{x}\n', '"";"x"\n', ","),
    "R write.table": table('"{j}" {x}\n', '"x"\n'),
    "index without a header": table("{j}\t{x}\n"),
    "numpy header": table("{x}\n", "# made by a program\n# x\n"),
    "decimal commas": table("{x}\n", mark=","),
    "decimal commas under a header": table("{x}\n", "Wert, roh\n", ","),
    "quoted decimal commas": table('{j},"{x}"\n', "n,x\n", ","),
    "spaces and decimal commas": table("{j}   {x}\n", "n   x\n", ","),
    "spreadsheet": table("{j};{x};;\n;;;\n", "sep=;\nMesures;;;\nn°;durée;;\n", ",").encode(
        "cp1252"
    ),
    "labels": table("run a, {x}\n", "label, x\n"),
    "typeset minus": table("\xa0{x}\n").replace("-", "−"),
    "fortran": table("  {x}D+00\n"),
    "one line": ", ".join(TEXTS),
    "one line of decimal commas": ";".join(TEXTS).replace(".", ","),
    **{
        name: table("{j}\t{x}\r\n", "n\tx\r\n").encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "npy": saved(VALUES),
    "npy, big-endian": saved(VALUES.astype(">f8")),
    "npy, one row": saved(VALUES[None]),
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_values(read, content):
    assert read(content).tolist() == VALUES[:, None].tolist()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table("0.5,{x}\n", "u,Durée x\n"), {"columns": ("dure\u0301e  X",)}),
        (table("0.5,{x}\n", "u,x\n"), {"columns": ("2",)}),
        (table("0.5 {x}\n", "# u x\n"), {"columns": ("x",)}),
        (table("{x}\n", "60\n"), {"skip": 1}),
        ("\n".join(" ".join(TEXTS[i : i + 7]) for i in range(0, 60, 7)), {"columns": ("all",)}),
        (saved(np.c_[-VALUES, VALUES]), {"columns": (2,)}),
        (saved(np.rec.fromarrays([-VALUES, VALUES], names="a,b")), {"columns": ("b",)}),
    ],
    ids=range(7),
)
def test_options_say_what_the_file_leaves_open(read, content, options):
    assert read(content, **options).ravel().tolist() == VALUES.tolist()


def test_other_shapes_of_number(read):
    assert read("1,5\n2,5\n7,5\n", decimal=",").ravel().tolist() == [1.5, 2.5, 7.5]
    assert read("1,5\n2,7\n3,5\n").ravel().tolist() == [5, 7, 5]
    assert read("x\n1.234,5\n12,05\n").ravel().tolist() == [1234.5, 12.05]
    assert read('"1,234.5"\n-Inf\n3\n').ravel().tolist() == [1234.5, -np.inf, 3]
    assert read("a,b\n4,5\n1,7\n", width=2).tolist() == [[4, 5], [1, 7]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no values"),
        ("x\n", "line 1: 'x' is not a number"),
        ("NA\n" + table("{x}\n"), "line 1 has a missing value, 'NA'"),
        ("0.5x\n" + table("{x}\n"), "line 1: '0.5x' is not a number"),
        ("x\nabout 0.5\n" + table("{x}\n"), "line 2: 'about 0.5' is not a number"),
        ("n,x\n1,oops\n" + table("{j},{x}\n"), "2 columns of numbers"),
        (table("{x}\n") + "nan\n", "line 61 has a missing value"),
        (table("{x}\n") + '""\n1.5\n', "line 61 has a missing value"),
        (table("{x}\n") + "#N/A\n", "line 61 has a missing value"),
        (table("{x}\n") + "1_000\n", "line 61: '1_000' is not a number"),
        (table("{x}\n") * 50 + "Total\n", "line 3,001: 'Total' is not a number"),
        (table("{x}\n") * 50 + "0,5\n", "line 3,001: '0,5' is not a number: the decimal mark"),
        (table("{j},{x}\n") + "61,\n", "line 61 has a missing value"),
        (table("{j},{x}\n") + "61,0,5\n", "line 61 has 3 cell(s), and not 2"),
        (table("{j} {x}\n") + "0.5\n", "line 61 has 1 cell(s), and not 2"),
        (table("0.5,{x}\n", "u,x\n"), "2 columns of numbers: 1 ('u'), 2 ('x')"),
        (table("{x}\n", "0\n"), "line 1: '0' may be a header or a value"),
        (table("{j},{x}\n", "60\n"), "line 1 has 1 value(s), and later lines have 2"),
        ("4,5\n1,7\n3,2\n", "line 1: '4,5' may be one number or two"),
        ("a;1,234\nb;5,678\n", "line 1: in '1,234' the mark may be a decimal one"),
        ("1" * 1_000_010, "line 1 has over 1,000,000 characters"),
        (b"PK\x03\x04", "a workbook"),
        (bytes(range(256)), "neither text nor .npy"),
        (saved(np.r_[1, np.nan]), "row 2 (index 1) has a missing value"),
        (saved(VALUES)[:-8], "cut short"),
        (saved(VALUES)[:20], "header is damaged"),
        (saved(VALUES) * 2, "more than one array"),
        (saved(np.array([{}]), allow_pickle=True), "not real numbers"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value[-30:],
)
def test_nothing_is_dropped_in_silence(read, content, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        read(content)


def test_the_report_says_how_the_file_was_read(tmp_path):
    (path := tmp_path / "r.csv").write_text(SPELLINGS["R write.csv2"])
    assert check(path, "norm()").require().notes == (
        "Line 1 is taken for a title or a header.",
        "The values are column 2 ('x').",
        "The decimal mark is a comma.",
        "The values are rounded to 6 decimals, which is allowed for.",
    )


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_CELLS_AT_ONCE", 1000)
    monkeypatch.setattr(text, "HEAD_LINES", 100)

    def peak(lines):
        (path := tmp_path / "long.txt").write_text("0.25\n" * lines)
        tracemalloc.start()
        with read_values(path, Options()) as found:
            assert len(found.rows) == lines
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(6000)  # the first reading in a process also loads codecs and compiles patterns
    assert peak(24_000) < 1.1 * peak(6000)

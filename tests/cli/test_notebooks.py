import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_book_is_copied_with_links_that_work(variates):
    assert variates("notebooks", "my/book").status == 0
    copies = sorted(Path("my/book").glob("*.ipynb"))
    assert [p.name for p in copies] == sorted(p.name for p in ROOT.glob("notebooks/*.ipynb"))
    for path in [*copies, *Path("my/book/docs").glob("*.md")]:
        for link in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb|png))", path.read_text("utf-8")):
            assert (path.parent / link).is_file(), f"{path} links to {link}"


def test_a_readers_edits_are_never_overwritten(variates):
    variates("notebooks", "book")
    edited, lost, link = sorted(Path("book").glob("*.ipynb"))[:3]
    edited.write_text("mine")
    lost.unlink()
    link.unlink()
    link.symlink_to("elsewhere")
    out = variates("notebooks", "book").out
    assert "Copied 1 file " in out and f"Kept your own {edited.name}, {link.name}." in out
    assert edited.read_text() == "mine" and lost.is_file() and not link.exists()


def test_a_file_is_no_folder(variates):
    done = variates("notebooks", "mine.py")
    assert done.status == 2 and "cannot use mine.py: a file has that name" in done.err

"""Python shares nodes such as `Load` among all syntax trees, and other tools write on them."""

import ast

from sampling.program import read_text

SOURCE = "def f(rng, n):\n    return sum(rng.random() for _ in range(n))"


def test_a_sum_is_still_read_after_ipython_has_shown_a_traceback(monkeypatch):
    before = read_text(SOURCE, "f")
    name = ast.parse("x", mode="eval").body
    monkeypatch.setattr(name.ctx, "parent", name, raising=False)
    assert read_text(SOURCE, "f") == before

"""The reader against CPython, on generated modules. `make exhaustive` tries 100,000 of them.

A module runs in CPython, and its Program runs in fractions on the same scripted draws, for several
calls in a row. They must agree on failure or success, on the values and on the number of draws,
unless the reader declines with Unsupported. Two differences are allowed:

- The Program may stop where NumPy goes on with a NaN or an infinity. If it reaches a Raise whose
  cause is "unread" anywhere else, it has said nothing, and the module counts as declined.
- Rounding may decide a near tie of continuous values. That is taken to have happened only if
  one side changes its own answer when the draws move by a part in 10^13, or if the Program has
  parameters and agrees when it is run in floats.

A module whose import raises is not a case.
"""

import random
from collections import Counter
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from .generated import comparing, many, modules
from .generated.comparing import FAULTS
from .generated.modules import Case, with_imports
from .generated.regressions import MODULES

FAMILIES = pytest.mark.parametrize(
    ("generate", "compare", "count", "least_read"),
    [(modules.generate, comparing.compare, 500, 0.75), (many.generate, many.compare, 40, 0.3)],
    ids=["modules", "many"],
)


@pytest.mark.slow
@FAMILIES
def test_a_slice_of_the_long_run(generate, compare, count, least_read):
    kinds = Counter()
    for seed in range(count):
        verdict = compare(case := generate(random.Random(seed)))
        assert verdict.kind not in FAULTS, f"seed {seed}: {verdict.detail}\n{case.text}"
        kinds[verdict.kind] += 1
    assert kinds["agrees"] >= least_read * (count - kinds["no case"])


@pytest.mark.slow
@settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.randoms(use_true_random=False).map(modules.generate))
def test_modules_that_hypothesis_chooses(case):
    verdict = comparing.compare(case)
    assert verdict.kind not in FAULTS, f"{verdict.detail}\n{case.text}"


def source(text):
    return with_imports(dedent(text).strip())


@pytest.mark.parametrize("defaults", [True, False])
@pytest.mark.parametrize("name", MODULES)
def test_a_module_that_was_misread(name, defaults):
    verdict = comparing.compare(Case(source(MODULES[name]), defaults))
    assert verdict.kind in ("agrees", "declined"), verdict.detail


PLAIN = """
    a, b = random.Random(1), random.Random(2)
    table = [1, 2]
    def sampler():
        own = list(table)
        own[0] += int(0.3 / 0.1)
        return own[0] + a.random() - b.random()
"""


@pytest.mark.parametrize(
    ("read", "run"),
    [
        ("Random(2)", "Random(1)"),
        ("list(table)", "table"),
        ("int(0.3 / 0.1)", "3"),
        ("own = ", "b.seed(3); own = "),
        ("b.random()", "b.random() + 0 * b.random()"),
        ("b.random()", "b.random() + 0 * own[int(4 * a.random())]"),
    ],
    ids=["one seed", "lasting state", "a constant", "seeding", "one more draw", "an error"],
)
def test_a_planted_fault_is_caught(read, run):
    """The reader is shown one module, and CPython runs another."""
    shown = Case(source(PLAIN))
    assert comparing.compare(shown).kind == "agrees"
    real = Case(shown.text.replace(read, run))
    assert comparing.compare(real, lambda _: comparing.read(shown)).kind == "disagrees"


def test_only_unsupported_counts_as_declining():
    assert comparing.compare(Case(source(PLAIN)), lambda _: {}["key"]).kind == "crashes"


@pytest.mark.parametrize(
    ("result", "kind"),
    [
        ("x[::-1]", "agrees"),
        ("np.sort(x)", "disagrees"),
        ("np.repeat(x[::2], 2)", "disagrees"),
        ("np.concatenate([x, 1 - x])", "disagrees"),
        ("np.concatenate([x[x < 0.5], x[x >= 0.5]])", "disagrees"),
        ("x * x[0]", "disagrees"),
    ],
)
def test_a_planted_dependence_is_caught(result, kind):
    template = "def sampler(rng, n):\n    x = rng.random(n)\n    return "
    shown, real = (many.Case(source(template + each)) for each in ("x", result))
    assert many.compare(real, lambda _: many.read(shown)).kind == kind

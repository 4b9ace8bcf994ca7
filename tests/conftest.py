import gc
import random

import pytest

# SymPy keeps very many small objects, and to look through them often costs a tenth of the time.
gc.set_threshold(100_000, 50, 100)


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="every mutant, claim and page")
    parser.addoption("--points", type=int, default=5, help="to try in each sampler's range")


def pytest_configure(config):
    config.addinivalue_line("markers", "sampled(share): only this share runs, unless --exhaustive")


def pytest_collection_modifyitems(config, items):
    """The choice goes by a test's name, so it does not change when others are added."""
    if config.getoption("--exhaustive"):
        return
    left_out = {
        item
        for item in items
        if (mark := item.get_closest_marker("sampled"))
        and random.Random(item.name).random() >= mark.args[0]
    }
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture(autouse=True, scope="session")
def own_cache(tmp_path_factory):
    """Compiled code stays out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VARIATES_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield

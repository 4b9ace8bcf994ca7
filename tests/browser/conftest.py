import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        yield (found := playwright.chromium.launch(executable_path=path, args=QUIET))
        found.close()


@pytest.fixture
def page(browser):
    yield (opened := browser.new_page(viewport={"width": 1280, "height": 900}))
    opened.close()

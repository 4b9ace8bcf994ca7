"""A slider redraws its figure in a real JupyterLab."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

CELL = """\
import matplotlib.pyplot as plt
from derivations.render import explore

def line(slope):
    figure, axes = plt.subplots()
    axes.plot([0, 1], [0, slope])
    return figure

explore(line, slope=(0, 2, 1))"""
PATIENCE = 120_000


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook that holds the cell, on a server of this machine alone."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "one.ipynb")
    homes = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"]
    token = secrets.token_hex()
    settings = {**dict.fromkeys(homes, str(tmp_path / "home")), "JUPYTER_TOKEN": token}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--LabApp.news_url=None"]
    options.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    options.append("--LabApp.extension_manager=readonly")
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env={**os.environ, **settings}) as server:
        try:
            for _ in range(PATIENCE // 200):
                time.sleep(0.2)
                if started := list(tmp_path.glob("home/jpserver-*.json")):
                    break
            time.sleep(0.2)  # the file may be half written
            port = json.loads(started[0].read_text())["port"]
            yield f"http://127.0.0.1:{port}/lab/tree/one.ipynb?token={token}"
        finally:
            server.terminate()


def test_moving_a_slider_redraws_the_figure(lab, page):
    page.set_default_timeout(PATIENCE)
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+Enter")
    picture = page.locator("img.widget-image")
    expect(picture).not_to_have_js_property("naturalWidth", 0, timeout=PATIENCE)
    before = picture.get_attribute("src")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".widget-readout")).to_have_text("1.02")
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE)
    assert page.locator(".jp-OutputArea img").count() == 1

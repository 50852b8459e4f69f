"""JupyterLab and the book, in real Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect, sync_playwright

from mkoa.files import NOTEBOOKS

pytestmark = pytest.mark.full
PATIENCE = 240_000  # milliseconds; a cold compile on a busy machine is slow


@pytest.fixture
def page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(PATIENCE)
        yield page


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab on loopback, with lesson 2 in its folder."""
    shutil.copy(NOTEBOOKS / "02_gravity.ipynb", tmp_path)
    settings = tmp_path / "settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    folders = {"JUPYTER_RUNTIME_DIR": "runtime", "JUPYTER_CONFIG_DIR": "config"}
    folders |= {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()}
    server = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL)
    try:
        while not list(tmp_path.glob("runtime/jpserver-*-open.html")):
            assert server.poll() is None, "JupyterLab did not start"
            time.sleep(0.2)
        time.sleep(1)
        card = json.loads(next(tmp_path.glob("runtime/jpserver-*.json")).read_text())
        yield f"{card['url']}lab/tree/02_gravity.ipynb?token={card['token']}"
    finally:
        server.terminate()
        server.wait()


def test_a_slider_changes_its_picture_in_jupyterlab(lab, page):
    page.goto(lab)
    # The toolbar's indicator says "idle" even before there is a kernel; the status bar does not.
    page.get_by_role("button", name="Python 3 (ipykernel) | Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text("Run All Cells", exact=True).click()
    box = page.locator(".widget-vbox").first
    picture = box.locator("img")
    expect(picture).to_have_attribute("src", re.compile("^blob:"), timeout=PATIENCE)
    page.locator(".jp-InputPrompt", has_text="*").last.wait_for(state="detached")
    source, before = picture.get_attribute("src"), picture.screenshot()

    box.locator(".noUi-base").first.click(position={"x": 120, "y": 1})
    expect(picture).not_to_have_attribute("src", source, timeout=PATIENCE)
    assert picture.screenshot() != before
    assert not page.locator("[data-mime-type='application/vnd.jupyter.error']").count()


def test_the_book_works_offline(page, tmp_path):
    build = NOTEBOOKS.parent / "tools" / "book" / "build.py"
    subprocess.run([sys.executable, build, tmp_path], check=True)
    pages = [tmp_path / "index.html", tmp_path / "reference.html", *tmp_path.glob("docs/*.html")]
    pages += [tmp_path / "notebooks" / f"{path.stem}.html" for path in NOTEBOOKS.glob("*.ipynb")]
    faults, formulas, animations = [], 0, 0
    page.route("http*://**", lambda route: (faults.append(route.request.url), route.abort()))
    page.on("requestfailed", lambda request: faults.append(request.url))

    for path in pages:
        page.goto(path.as_uri())
        if count := page.locator("article .math").count():
            expect(page.locator("article .math mjx-container")).to_have_count(
                count, timeout=PATIENCE
            )
            formulas += count
        assert not page.locator("mjx-merror").count(), path.name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path.name
        animations += page.locator("img[src^='data:image/gif']").count()
        for link in set(page.evaluate("[...document.links].map(link => link.href)")):
            address = urlsplit(link)
            if address.scheme == "file":
                target = Path(url2pathname(address.path))
                assert target.is_file(), f"{path.name}: {link}"
                if address.fragment:
                    assert f'id="{unquote(address.fragment)}"' in target.read_text("utf-8"), link
    assert formulas > 47 and animations and not faults

    page.goto((tmp_path / "search.html").as_uri() + "?q=opposition")
    expect(page.locator("#search-results a[href*='06_opposition']").first).to_be_visible(
        timeout=PATIENCE
    )
